#include <tercet/base/config.h>
#include <tercet/base/text.h>
#include <tercet/driver/log.h>
#include <tercet/driver/recorder.h>
#include <tercet/files/files.h>
#include <tercet/output/lines.h>
#include <tercet/output/output_folder.h>
#include <tercet/output/series_plots.h>
#include <tercet/output/solver_frame.h>
#include <tercet/output/surface_files.h>
#include <tercet/problem/schedule.h>

#include <filesystem>

namespace tercet::internal
{
  namespace
  {
    /// A row costs about a fifth of a step, so meshes with more cells get one only so often.
    constexpr long long most_cells_for_every_row = 20'000;
    constexpr int steps_between_rows = 10;

    /// Whoever asks for more than the whole load must not miss a blast's peak.
    bool needs_every_row(const Solver &solver)
    {
      const Settings &settings = solver.settings();
      return !is_steady(settings) && (solver.mesh().n_global_cells() <= most_cells_for_every_row ||
                                      settings.output.surface || !settings.solid.parts.empty());
    }
  } // namespace

  Recorder::Recorder(Solver &solver,
                     const FolderLock &lock,
                     const std::string &parameters,
                     const std::vector<double> &earlier_frames,
                     const ChangedMeasurements &changes)
    : solver(solver)
    , lock(lock)
  {
    const Settings &settings = solver.settings();
    const Communicator &communicator = solver.mesh().communicator();
    const Progress &progress = solver.progress();
    const bool is_fresh = earlier_frames.empty();
    communicator.on_root([&] {
      remove_stale_results(settings.output.directory, static_cast<int>(earlier_frames.size()));
      set_aside(changes);
      if (!parameters.empty())
        write_file(path_of("parameters.prm"), parameters);
      else if (is_fresh)
        std::filesystem::remove(path_of("parameters.prm"));
      history.emplace(
        path_of("history.csv"), solver.physics().info, settings, is_fresh ? -1 : progress.step);
    });
    last_row = communicator.sum(history ? static_cast<long long>(history->last_kept_key()) : 0);
    if (!settings.output.integrals.empty())
      integrals.emplace(
        settings, solver.mesh(), solver.physics(), solver.solid(), solver.problem().media);
    if (!settings.output.probes.empty())
      probes.emplace(solver, path_of("probes.csv"), is_fresh);
    series.emplace(settings.output, settings.name, communicator, earlier_frames);

    // A checkpoint that was saved because a frame could not be written still owes that frame.
    record(is_fresh || (is_steady(settings) && solver.at_end()) ||
           reaches_frame(settings, progress.time - 0.5 * progress.dt, progress.time));
  }

  void Recorder::set_aside(const ChangedMeasurements &changes)
  {
    const std::string suffix = "_until_" + std::to_string(solver.progress().step);
    const auto rename = [&](const char *table, const std::vector<std::string> &columns) {
      for (const auto &[from, to] : set_columns_aside(
             path_of(table), columns, suffix, names_in(solver.settings().output.fields)))
        moved_columns.push_back(table + (" keeps the earlier values of " + from) + " as " + to +
                                ".");
    };
    std::vector<std::string> integral_columns = changes.integrals;
    for (std::string &name : integral_columns)
      name += "_integral";
    integral_columns.insert(integral_columns.end(), changes.loads.begin(), changes.loads.end());
    rename("history.csv", integral_columns);
    if (csv_header(path_of("probes.csv")).front() == "time")
      rename("probes.csv", changes.fields);
  }

  std::string Recorder::describe_changes() const
  {
    std::vector<std::string> sentences = moved_columns;
    if (probes)
      for (const std::string &sentence : probes->numbering.sentences)
        sentences.push_back(sentence);
    return sentences.empty() ? "" : log_line("Changed", join(sentences, "\n"));
  }

  std::string Recorder::describe_pictures() const
  {
    std::string text;
    for (const std::string &note : series->pictures.notes())
      text += log_line("Note", note);
    return text;
  }

  void Recorder::record(const bool is_frame)
  {
    const Timings::Scope scope(solver.problem().timings, Timings::output);
    const Progress &progress = solver.progress();
    if (progress.step != last_row &&
        (is_frame || needs_every_row(solver) || progress.step % steps_between_rows == 0))
      add_history_row();
    if (probes)
      probes->record();
    if (is_frame && (series->times().empty() || series->times().back() != progress.time))
      {
        flush();
        write_lines(solver, "", "-" + frame_digits(series->times().size()), series->pictures);
        write_surface(solver, "surface-" + frame_digits(series->times().size()), series->pictures);
        series->write(frame_of(solver), solver.settings().mesh.geometry);
      }
  }

  void Recorder::add_history_row()
  {
    const Progress &progress = solver.progress();
    const std::vector<double> none;
    const std::vector<double> &measured =
      integrals ? integrals->measure(solver.state_with_ghosts(), progress.time) : none;
    const std::vector<double> loads = solver.loads();
    const std::array<double, 6> rates = solver.outflow_rates();
    const Statistics &statistics = solver.statistics();
    if (history)
      history->add_row(
        progress, solver.mesh().n_global_cells(), statistics, measured, loads, rates);
    last_row = progress.step;
  }

  bool Recorder::wants_flush() const
  {
    return history &&
           (history->wants_flush() || (probes && probes->table && probes->table->wants_flush()));
  }

  void Recorder::flush()
  {
    const Timings::Scope scope(solver.problem().timings, Timings::output);
    solver.mesh().communicator().on_root([&] {
      lock.require_claim();
      history->flush();
      if (probes && probes->table)
        probes->table->flush();
    });
  }

  void Recorder::write_summary(const Summary &summary) const
  {
    solver.mesh().communicator().on_root([&] {
      lock.require_claim();
      write_file(path_of("summary.json"), summary_json(summary));
    });
  }

  std::vector<std::string> Recorder::plot_series()
  {
    std::vector<std::string> paths;
#if TERCET_WITH_CAIRO
    const Settings &settings = solver.settings();
    const double end = solver.progress().time;
    const double last = is_steady(settings) ? static_cast<double>(solver.progress().step) : end;
    const auto plot = [&](const char *picture, const auto &draw) {
      flush();
      const std::string path = path_of(picture);
      const auto draw_on_root = [&] {
        std::string remark;
        solver.mesh().communicator().on_root([&] { remark = draw(path); });
        return remark;
      };
      if (series->pictures.attempt(path, draw_on_root))
        paths.push_back(path);
    };
    if (settings.output.png && integrals)
      plot("integrals.png", [&](const std::string &path) {
        return plot_integrals(path_of("history.csv"), path, settings, last);
      });
    if (settings.output.png && settings.solid.shape)
      plot("forces.png", [&](const std::string &path) {
        return plot_loads(path_of("history.csv"), path, settings, last);
      });
    if (settings.output.png && is_steady(settings))
      plot("residual.png", [&](const std::string &path) {
        return plot_residual(path_of("history.csv"), path, settings, last);
      });
    if (settings.output.png && probes)
      plot("probes.png", [&](const std::string &path) {
        const EquationInfo &equation = solver.physics().info;
        std::vector<std::string> names = frame_variables(settings.output, equation);
        if (contains(own_field_names(settings.output, equation), bed_name))
          names[equation.primitive.size()].clear();
        return plot_probes(
          path_of("probes.csv"), path, settings, end, probes->numbering.numbers, names);
      });
#endif
    return paths;
  }

  std::string Recorder::path_of(const std::string &name) const
  {
    return solver.settings().output.directory + "/" + name;
  }
} // namespace tercet::internal
