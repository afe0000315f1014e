#pragma once

#include <tercet/driver/changed_measurements.h>
#include <tercet/driver/folder_lock.h>
#include <tercet/measurements/integral_meter.h>
#include <tercet/output/frame_series.h>
#include <tercet/output/history.h>
#include <tercet/output/probe_log.h>
#include <tercet/output/summary.h>
#include <tercet/solver/solver.h>

namespace tercet::internal
{
  /// Keeps a run's output folder: parameters, frames, lines, history, probes and summary.
  /// Collective.
  class Recorder
  {
  public:
    /// Takes over a claimed folder. A resumed run gives the times of the frames that it had
    /// written, and the folder is cut back to its step; without any, the folder starts anew.
    /// `parameters` is the text of parameters.prm, if there is one.
    Recorder(Solver &solver,
             const FolderLock &lock,
             const std::string &parameters,
             const std::vector<double> &earlier_frames,
             const ChangedMeasurements &changes);

    /// The log's lines on what a resumed run has changed in the tables. On the root rank only.
    std::string describe_changes() const;

    /// The log's lines on pictures that are missing or narrower than was asked.
    std::string describe_pictures() const;

    /// Writes whatever is due for the solver's present state.
    void record(bool is_frame);

    /// Whether this rank has rows that have waited long enough. Not collective.
    bool wants_flush() const;

    /// Comes before every frame and checkpoint, and so also checks that the folder is still ours.
    void flush();

    void write_summary(const Summary &summary) const;

    /// Draws the integrals and the probes up to now, and returns the pictures' paths.
    std::vector<std::string> plot_series();

    const FrameSeries &frames() const { return *series; }

  private:
    void set_aside(const ChangedMeasurements &changes);
    void add_history_row();
    std::string path_of(const std::string &name) const;

    Solver &solver;
    const FolderLock &lock;
    std::optional<FrameSeries> series;

    /// On the root rank only.
    std::optional<History> history;
    std::vector<std::string> moved_columns;

    long long last_row = -1;

    /// If the case asks for them.
    std::optional<IntegralMeter> integrals;
    std::optional<ProbeLog> probes;
  };
} // namespace tercet::internal
