#pragma once

#include <tercet/driver/folder_lock.h>
#include <tercet/output/report.h>
#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Keeps a run's report.html up to date. A page that cannot be written does not end the run.
  /// Collective.
  class Reporter
  {
  public:
    /// `setup` is the log's text on the case, and `parameters` that of parameters.prm.
    Reporter(const Solver &solver,
             const FolderLock &lock,
             const std::string &setup,
             const std::string &parameters);

    /// Writes the page of a run that goes on, if there is a new frame.
    void follow(const std::vector<double> &frame_times);

    struct Ending
    {
      /// Empty for a run that has come to its end.
      std::string interruption;

      /// The log's text on the result, and the paths of the plots over time.
      std::string figures;
      std::vector<std::string> plots;
    };

    /// Writes the page of a run that is over, and returns the log's line on it.
    std::string conclude(const std::vector<double> &frame_times, const Ending &ending);

  private:
    /// Returns why that has failed, if it has.
    std::string write(const std::vector<double> &frame_times, Report page, bool is_last);

    const Solver &solver;
    const FolderLock &lock;

    /// What every page of this run has.
    Report common;

    std::size_t n_frames = 0;
    double last_written = 0.;
  };
} // namespace tercet::internal
