#include <tercet/base/errors.h>
#include <tercet/base/features.h>
#include <tercet/driver/log.h>
#include <tercet/driver/reporter.h>
#include <tercet/files/files.h>
#include <tercet/pictures/ticks.h>

#include <filesystem>

namespace tercet::internal
{
  namespace
  {
    /// A page costs time in proportion to its frames. With more of them, it waits so many seconds.
    constexpr std::size_t most_frames_for_every_page = 100;
    constexpr double seconds_between_pages = 5.;

    std::string moment_of(const Solver &solver)
    {
      const Progress &progress = solver.progress();
      return typeset_moment(progress.time, progress.step, is_steady(solver.settings()));
    }

    std::vector<Report::Still> film_of(const Settings &settings, const std::vector<double> &times)
    {
      std::vector<Report::Still> film;
      const auto pictures = pictures_of_frames(settings.output.directory, times.size());
      for (std::size_t n = 0; n < times.size(); ++n)
        if (!pictures[n].empty())
          film.push_back({"frame " + std::to_string(n) +
                            (is_steady(settings) ? "" : ", t = " + typeset(times[n])),
                          pictures[n]});
      return film;
    }
  } // namespace

  Reporter::Reporter(const Solver &solver,
                     const FolderLock &lock,
                     const std::string &setup,
                     const std::string &parameters)
    : solver(solver)
    , lock(lock)
  {
    const std::string &name = solver.settings().name;
    common.title = name.empty() ? solver.physics().info.name : name;
    common.setup = setup;
    common.parameters = parameters;
  }

  void Reporter::follow(const std::vector<double> &frame_times)
  {
    if (frame_times.size() == n_frames)
      return;
    if (solver.at_end()) // A program that takes its own steps may never ask for more.
      conclude(frame_times, {});
    else
      {
        Report page = common;
        page.status =
          "Not finished. The run was at " + moment_of(solver) + " when it wrote this page.";
        write(frame_times, std::move(page), false);
      }
  }

  std::string Reporter::conclude(const std::vector<double> &frame_times, const Ending &ending)
  {
    Report page = common;
    const bool is_unsettled = is_steady(solver.settings()) && !solver.has_settled();
    page.is_finished = ending.interruption.empty() && !is_unsettled;
    page.status = !ending.interruption.empty() ? ending.interruption
                  : is_unsettled ? "Ended at " + moment_of(solver) + " without a steady state."
                                 : "Finished at " + moment_of(solver) + ".";
    page.figures = ending.figures;
    for (const std::string &path : ending.plots)
      page.plots.push_back(std::filesystem::path(path).filename());

    const std::string failure = write(frame_times, std::move(page), true);
    return failure.empty()
             ? log_line("Report", solver.settings().output.directory + "/" + report_name)
             : log_line("Note", "The report is missing or out of date. " + failure);
  }

  std::string
  Reporter::write(const std::vector<double> &frame_times, Report page, const bool is_last)
  try
    {
      const Timings::Scope scope(solver.problem().timings, Timings::output);
      n_frames = frame_times.size();
      solver.mesh().communicator().on_root([&] {
        if (!is_last && n_frames > most_frames_for_every_page &&
            seconds_now() < last_written + seconds_between_pages)
          return;
        lock.require_claim();
        const std::string folder = solver.settings().output.directory + "/";
        for (const Warning &warning : solver.progress().warnings)
          page.warnings.push_back(warning.text);
        page.film = film_of(solver.settings(), frame_times);
        for (const char *file :
             {"summary.json", "history.csv", "probes.csv", "parameters.prm", "solution.pvd"})
          if (std::filesystem::exists(folder + file))
            page.links.push_back({file, file});
        write_file(folder + report_name, report_html(page));
        last_written = seconds_now();
      });
      return "";
    }
  catch (const Error &error)
    {
      return error.what();
    }
} // namespace tercet::internal
