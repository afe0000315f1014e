#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/checkpoint/folder.h>
#include <tercet/checkpoint/reader.h>
#include <tercet/checkpoint/remap.h>
#include <tercet/checkpoint/saved_projection.h>
#include <tercet/checkpoint/seal.h>
#include <tercet/formulas/function.h>

#include <filesystem>

namespace tercet::internal
{
  namespace
  {
    // The messages that these throw begin with a space: start_solver() puts "Start/From = …" first.

    std::string find_checkpoint(const Settings &settings, const Communicator &communicator)
    {
      namespace fs = std::filesystem;
      const std::string &given = settings.start.from;
      std::error_code error;
      const bool is_folder = communicator.any(fs::is_directory(given, error));
      if (!communicator.any(fs::exists(given, error)))
        throw InputError(
          " does not exist.\nName a checkpoint or a run's folder, relative to the case file.");
      const fs::path folder = is_folder ? fs::path(given) : fs::absolute(given).parent_path();
      if (communicator.any(fs::equivalent(folder, settings.output.directory, error)))
        throw InputError(
          " lies in this run's own Output/Directory, whose checkpoints a new run removes.\n"
          "Use another folder for this run, or --resume to go on in that one.");

      std::string path = given;
      if (is_folder)
        {
          const std::vector<long long> steps = checkpoint_steps(given, communicator);
          if (steps.empty())
            throw InputError(
              " holds no checkpoint.\nRun its case with Checkpoint/At end = true first.");
          path = checkpoint_path(given, steps.back());
        }
      if (const std::string damage = find_damage(path, communicator); !damage.empty())
        throw InputError(" cannot be used. " + path + " is damaged: " + damage +
                         ".\nName a sound checkpoint.");
      return path;
    }

    void require_same_gas(const CaseRecord &saved, const CaseRecord &present)
    {
      constexpr const char *key = "Equation/Gamma";
      if (saved.fixed.count(key) > 0 && present.fixed.count(key) > 0 &&
          saved.fixed.at(key) != present.fixed.at(key))
        throw InputError(std::string(" has ") + key + " = " + saved.fixed.at(key) +
                         ", and this case " + present.fixed.at(key) +
                         ".\nIts energy would give another pressure here. Give both the same.");
    }

    /// Conserved variables mean something else over another bed, or in another medium.
    void
    warn_of_other_ground(Solver &solver, const CheckpointHeader &header, const std::string &key)
    {
      const CaseRecord &saved = header.record;
      const Settings &settings = solver.settings();
      const CaseRecord present = record_of(settings, solver.physics().info);
      const auto differs = [&](const char *name) {
        return saved.fixed.count(name) == 0 || saved.fixed.at(name) != present.fixed.at(name);
      };
      const bool has_other_cells = differs("Mesh/Cells") || differs("Mesh/Lower corner") ||
                                   differs("Mesh/Upper corner") || saved.faces != present.faces ||
                                   settings.start.centre != Point{} ||
                                   settings.refinement.levels > 0 || header.finest_level > 0;

      if (solver.physics().info.has_bed &&
          (differs("Equation/Bed") ||
           (has_other_cells && !is_constant(settings.equation.water.bed))))
        solver.warn("beds",
                    key + " gives its depths to cells whose beds may be other than theirs "
                          "were.\nThe volume is kept, but a level surface starts rough. Let that "
                          "settle, or use the same Bed and an unrefined mesh of the same cells.");

      bool has_interface = false;
      for (const BlockId &id : solver.mesh().forest().owned)
        if (Media *media = solver.problem().media; media != nullptr && media->marks(id))
          has_interface = true;
      if (has_other_cells && solver.mesh().communicator().any(has_interface))
        solver.warn(
          "media",
          key + " carries a state onto other cells, in a medium that jumps.\nA cell at a jump may "
                "get the other medium's state, which is off by their whole contrast. Look at the "
                "first frame, and keep the jumps on faces of both meshes.");
    }

    double starting_time(const CheckpointHeader &header, const Settings &settings)
    {
      if (is_steady(settings) || was_steady(header.record))
        return 0.;
      if (settings.end_time < header.progress.time)
        throw InputError(" has reached t = " + to_exact_text(header.progress.time) +
                         ", which is after End time = " + to_exact_text(settings.end_time) +
                         ".\nThe clock goes on from there, so set a later one.");
      return header.progress.time;
    }
  } // namespace

  std::string start_solver(Solver &solver)
  {
    const Settings &settings = solver.settings();
    const Communicator &communicator = solver.mesh().communicator();
    if (settings.start.from.empty())
      {
        solver.start();
        return "";
      }

    const std::string key = locate(settings, "Start/From") + " = " + settings.start.from;
    std::string path;
    CheckpointHeader header;
    std::optional<SavedCells> saved;
    std::optional<SavedProjection> projection;
    double time = 0.;
    try
      {
        path = find_checkpoint(settings, communicator);
        header = read_checkpoint_header(path, communicator);
        saved.emplace(path, header, communicator);
        projection.emplace(*saved, solver.problem());
        if (saved->is_gas)
          require_same_gas(header.record, record_of(settings, solver.physics().info));
        time = starting_time(header, settings);
      }
    catch (const InputError &error)
      {
        throw InputError(key + (*error.what() == ' ' ? "" : ": ") + error.what());
      }

    solver.start(time,
                 {[&](const BlockId &id, const View cells) { projection->overlay(id, cells); },
                  [&](const BlockId &id) { return projection->hides_detail(id); }});
    if (const std::string name = projection->lost_variable(); !name.empty())
      solver.warn(
        "lost detail",
        key + " has a feature that these cells miss: they show under 5 % of the range of its " +
          name +
          ".\nIt is far smaller than a cell, and so is spread thin. Use more cells, or "
          "Refinement/Levels.");
    if (!communicator.any(projection->has_met_gas))
      throw InputError(key + " has no gas within this case's domain.\nCheck the corners, their "
                             "units, and Start/Centre.");
    warn_of_other_ground(solver, header, key);
    // A steady run may start from any state.
    for (const Warning &warning : header.progress.warnings)
      if (warning.topic != unsettled_topic || !is_steady(settings))
        solver.warn("start", "The run that this one starts from had a warning:\n" + warning.text);
    return "from " + path +
           (was_steady(header.record) ? ", a steady run's"
                                      : ", at t = " + to_text(header.progress.time)) +
           (header.is_finished() ? "" : "\nThat run is not finished.");
  }
} // namespace tercet::internal
