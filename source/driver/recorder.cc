#include <tercet/base/config.h>
#include <tercet/driver/recorder.h>
#include <tercet/files/files.h>
#include <tercet/output/lines.h>
#include <tercet/output/output_folder.h>
#include <tercet/output/series_plots.h>
#include <tercet/output/solver_frame.h>
#include <tercet/solver/schedule.h>

#include <filesystem>

namespace tercet::internal
{
  namespace
  {
    /// A row costs about a fifth of a step, so meshes with more cells get one every tenth step.
    constexpr long long most_cells_for_every_row = 20'000;
  } // namespace

  Recorder::Recorder(Solver &solver,
                     const FolderLock &lock,
                     const std::string &parameters,
                     const std::vector<double> &earlier_frames)
    : solver(solver)
    , lock(lock)
  {
    const Settings &settings = solver.settings();
    const Communicator &communicator = solver.mesh().communicator();
    const Progress &progress = solver.progress();
    const bool is_fresh = earlier_frames.empty();
    communicator.on_root([&] {
      remove_stale_results(settings.output.directory, static_cast<int>(earlier_frames.size()));
      if (!parameters.empty())
        write_file(path_of("parameters.prm"), parameters);
      else if (is_fresh)
        std::filesystem::remove(path_of("parameters.prm"));
      history.emplace(
        path_of("history.csv"), solver.physics().info, settings, is_fresh ? -1 : progress.step);
    });
    last_row = communicator.sum(history ? static_cast<long long>(history->last_kept_key()) : 0);
    if (!settings.output.integrals.empty())
      integrals.emplace(settings, solver.mesh(), solver.physics(), solver.solid());
    if (!settings.output.probes.empty())
      probes.emplace(solver, path_of("probes.csv"), is_fresh);
    series.emplace(settings.output, settings.name, communicator, earlier_frames);

    // A checkpoint that was saved because a frame could not be written still owes that frame.
    record(is_fresh || reaches_frame(settings, progress.time - 0.5 * progress.dt, progress.time));
  }

  void Recorder::record(const bool is_frame)
  {
    const Timings::Scope scope(solver.problem().timings, Timings::output);
    const Progress &progress = solver.progress();
    const long long cells = solver.mesh().n_global_cells();
    if (progress.step != last_row &&
        (is_frame || cells <= most_cells_for_every_row || progress.step % 10 == 0))
      add_history_row();
    if (probes)
      probes->record();
    if (is_frame && (series->times().empty() || series->times().back() != progress.time))
      {
        flush();
        write_lines(solver, "", "-" + frame_digits(series->times().size()));
        series->write(frame_of(solver));
      }
  }

  void Recorder::add_history_row()
  {
    const Progress &progress = solver.progress();
    const std::vector<double> none;
    const std::vector<double> &measured =
      integrals ? integrals->measure(solver.state_with_ghosts(), progress.time) : none;
    const std::vector<double> force = solver.force();
    const std::array<double, 6> rates = solver.outflow_rates();
    const Statistics &statistics = solver.statistics();
    if (history)
      history->add_row(
        progress, solver.mesh().n_global_cells(), statistics, measured, force, rates);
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
    const auto plot = [&](const auto &draw, const char *table, const char *picture) {
      flush();
      paths.push_back(path_of(picture));
      solver.mesh().communicator().on_root(
        [&] { draw(path_of(table), paths.back(), settings, solver.progress().time); });
    };
    if (settings.output.png && integrals)
      plot(plot_integrals, "history.csv", "integrals.png");
    if (settings.output.png && probes)
      plot(plot_probes, "probes.csv", "probes.png");
#endif
    return paths;
  }

  std::string Recorder::path_of(const std::string &name) const
  {
    return solver.settings().output.directory + "/" + name;
  }
} // namespace tercet::internal
