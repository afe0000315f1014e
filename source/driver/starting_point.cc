#include <tercet/base/errors.h>
#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/checkpoint/folder.h>
#include <tercet/checkpoint/reader.h>
#include <tercet/checkpoint/seal.h>
#include <tercet/driver/log.h>
#include <tercet/driver/starting_point.h>
#include <tercet/keys/states.h>
#include <tercet/problem/alpha.h>

namespace tercet::internal
{
  namespace
  {
    std::string moment_text(const Progress &progress)
    {
      return "step " + std::to_string(progress.step) + ", t = " + to_text(progress.time);
    }

    void require_same_case(const std::string &path,
                           const CheckpointHeader &saved,
                           const CaseRecord &present,
                           const Settings &settings)
    {
      std::vector<std::string> sentences = conflicts(saved.record, present, settings);
      if (settings.refinement.levels < saved.finest_level)
        sentences.push_back(locate(settings, "Refinement/Levels") + " = " +
                            std::to_string(settings.refinement.levels) +
                            ", but the checkpoint has blocks of level " +
                            std::to_string(saved.finest_level) + ".");
      if (!is_steady(settings) && !was_steady(saved.record) &&
          settings.end_time < saved.progress.time)
        sentences.push_back(
          locate(settings, "End time") + " = " + to_exact_text(settings.end_time) +
          ", but the checkpoint has reached t = " + to_exact_text(saved.progress.time) + ".");
      if (!sentences.empty())
        throw InputError(
          "This case cannot go on from " + path + ".\n" + join(sentences, "\n") +
          "\nSet these as they were; the folder's parameters.prm has them. To run this case from "
          "the beginning instead, use --overwrite alone or another Output/Directory. Start/From "
          "carries the checkpoint's state into that.");
    }

    /// Puts an α that the case sets in place of the saved one, and notes a change.
    void adopt_alpha(const Settings &settings, Progress &progress, std::vector<std::string> &notes)
    {
      const auto text = [](const std::vector<double> &alpha) {
        std::string list;
        for (const double value : alpha)
          list += (list.empty() ? "" : ", ") + to_text(value);
        return list;
      };
      const std::vector<double> alpha = given_alpha(settings, progress.alpha.size());
      if (settings.scheme.alpha.empty() || alpha == progress.alpha)
        return;
      notes.push_back("Scheme/Alpha = " + text(alpha) + ", but the checkpoint has " +
                      text(progress.alpha) + ".");
      progress.alpha = alpha;
    }

    /// `auto` keeps the paper's variant. Neither variant has a use for the other's constants.
    void adopt_variant(const std::string &path,
                       CheckpointHeader &saved,
                       Settings &settings,
                       const Vocabulary &vocabulary)
    {
      SchemeSettings &scheme = settings.scheme;
      if (!was_local(saved.record) && scheme.variant == SchemeVariant::automatic)
        {
          scheme.variant = SchemeVariant::paper;
          const std::vector<std::string> &wide = vocabulary.wide_reconstructions;
          if (std::count(wide.begin(), wide.end(), scheme.reconstruction) > 0)
            throw InputError(locate(settings, "Scheme/Reconstruction") + " = " +
                             scheme.reconstruction + " is not part of the paper's variant, which " +
                             path + " has.\nSet Scheme/Variant = local to go on with it.");
        }
      if (is_local(scheme))
        std::fill(saved.progress.alpha.begin(), saved.progress.alpha.end(), 0.);
      else if (was_local(saved.record))
        {
          saved.progress.ranges.clear();
          saved.progress.alpha = scheme.alpha.empty()
                                   ? scheme.alpha
                                   : given_alpha(settings, saved.progress.alpha.size());
        }
    }
  } // namespace

  StartingPoint find_newest_checkpoint(const Settings &settings, const Communicator &communicator)
  {
    const std::string &directory = settings.output.directory;
    const std::vector<long long> steps = checkpoint_steps(directory, communicator);
    StartingPoint point(settings);
    std::vector<std::string> damaged;
    for (auto step = steps.rbegin(); step != steps.rend(); ++step)
      {
        const std::string path = checkpoint_path(directory, *step);
        if (const std::string damage = find_damage(path, communicator); !damage.empty())
          {
            damaged.push_back(path + " is damaged: " + damage + ".");
            continue;
          }
        if (!damaged.empty())
          point.report = log_line("Note", join(damaged, "\n") + "\nAn older one takes its place.");
        point.step = *step;
        point.saved = read_checkpoint_header(path, communicator);
        return point;
      }

    if (!damaged.empty())
      throw InputError("There is no sound checkpoint to resume.\n" + join(damaged, "\n") +
                       "\nPut back a sound copy, or start afresh with --overwrite.");
    return point;
  }

  std::string take_up(StartingPoint &point, const Catalogue &catalogue)
  {
    Settings &settings = point.settings;
    const std::string &directory = settings.output.directory;
    if (!point.saved)
      return log_line("Note",
                      "There is no checkpoint in " + directory +
                        ", so the run starts from the beginning.");

    CheckpointHeader &saved = *point.saved;
    const std::string path = checkpoint_path(directory, point.step);
    adopt_block_size(saved.record, settings);
    adopt_variant(path, saved, settings, catalogue.vocabulary());
    const CaseRecord present = record_of(settings, catalogue.make_physics(settings)->info);
    require_same_case(path, saved, present, settings);
    std::vector<std::string> notes = adjustments(saved.record, present);
    const auto has_changed = [&](const char *section) {
      return std::any_of(notes.begin(), notes.end(), [&](const std::string &note) {
        return note.rfind(section, 0) == 0;
      });
    };
    point.needs_regrid = has_changed("Refinement/") || has_changed("Boundaries/");
    point.has_other_sides =
      has_changed("Boundaries/") || has_changed(boundary_section) || has_changed(initial_section);
    adopt_alpha(settings, saved.progress, notes);
    point.measurements = changed_measurements(saved.record, settings, catalogue);
    notes.insert(
      notes.end(), point.measurements.sentences.begin(), point.measurements.sentences.end());

    std::string report =
      log_line("Resuming", "from " + path + ", at " + moment_text(saved.progress));
    if (!notes.empty())
      report += log_line("Changed", join(notes, "\n") + "\nThe new values hold from here on.");
    return report;
  }

  void require_no_unfinished_run(const Settings &settings, const Communicator &communicator)
  {
    const std::string &directory = settings.output.directory;
    const std::vector<long long> steps = checkpoint_steps(directory, communicator);
    if (steps.empty())
      return;

    const std::string path = checkpoint_path(directory, steps.back());
    std::string finding = " may hold an unfinished run: " + path + " is damaged.";
    if (find_damage(path, communicator).empty())
      {
        const CheckpointHeader saved = read_checkpoint_header(path, communicator);
        if (saved.is_finished())
          return;
        finding = " holds an unfinished run: " + path + " is at " + moment_text(saved.progress) +
                  (was_steady(saved.record) ? "" : " of " + to_text(saved.end_time)) + ".";
      }
    throw InputError(
      locate(settings, "Output/Directory") + " = " + directory + finding +
      "\nUse --resume to go on with it, --overwrite to discard it, or another folder.");
  }
} // namespace tercet::internal
