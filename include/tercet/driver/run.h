#pragma once

#include <tercet/case_file/case_file.h>
#include <tercet/driver/checkpointer.h>
#include <tercet/driver/folder_lock.h>
#include <tercet/driver/log.h>
#include <tercet/driver/recorder.h>
#include <tercet/driver/reporter.h>
#include <tercet/driver/starting_point.h>
#include <tercet/driver/stop_signals.h>
#include <tercet/watch/watch.h>

namespace tercet::internal
{
  struct RunOptions
  {
    /// Where the root rank reports; nowhere if null.
    std::ostream *log = nullptr;

    /// Leaves the setup and the result out of the log.
    bool progress_only = false;

    /// Goes on from the newest sound checkpoint, if there is any.
    bool resume = false;

    /// Allows a fresh start in the folder of an unfinished run.
    bool overwrite = false;

    /// Turns SIGUSR1, SIGTERM and a first SIGINT into a stop with a checkpoint.
    bool catch_signals = false;

    /// The moment from which Checkpoint/Stop after minutes counts.
    double started_at = seconds_now();
  };

  /// Where a run with these options starts. Throws an InputError if the output folder forbids the
  /// start. Collective, and changes nothing.
  StartingPoint
  choose_start(const Settings &, const Catalogue &, const Communicator &, const RunOptions &);

  /// One run of a case: the solver, with its output folder and its log. All functions are
  /// collective, and throw the same error on every rank.
  class Run
  {
  public:
    /// Sets up the initial state and writes the first frame, or takes up a checkpoint.
    Run(const Case &input,
        const Catalogue &catalogue,
        const Communicator &communicator,
        const RunOptions &options = {});

    /// Takes one step, to `stop` at the latest, and writes what is due. If the run cannot go on,
    /// this saves its last sound state and throws a RunError.
    void step(double stop = HUGE_VAL);

    /// Steps to the end or to an early stop, and writes and reports the summary.
    Summary finish();

    /// Whether a signal or a limit in Checkpoint/… asked to stop after the last step. If the run
    /// has an output folder, that step has its checkpoint. step() goes on regardless.
    bool stopped_early() const { return stop_cause != nullptr; }

    Summary summary();

    /// How many frames the output folder has.
    std::size_t n_frames() const { return recorder ? recorder->frames().times().size() : 0; }

    Solver solver;

  private:
    /// The folder is locked before the start is chosen from what it holds.
    Run(FolderLock &&, const Case &, const Catalogue &, const Communicator &, const RunOptions &);

    Run(FolderLock &&,
        const StartingPoint &,
        const std::string &parameters,
        const Catalogue &,
        const Communicator &,
        const RunOptions &);

    void open_folder(const std::string &parameters, const StartingPoint &start);

    /// All of step() but the report.
    void advance(double stop);

    /// Does what one rank's clock or signals ask for, on all ranks.
    void poll();

    void save_checkpoint();

    /// Cuts the output folder back to the solver's step, to which it has gone back.
    void discard_later_output();

    /// Gives the warnings that concern the state at the end, once for each state.
    void judge_result();

    /// These return a line that says where the last sound state is, or why it is not.
    std::string rescue_frame(bool has_gone_back);
    std::string rescue_checkpoint(bool can_resume = true);

    /// Puts the failure in the report, with what can still be measured and drawn.
    void report_failure(const std::string &message);

    /// What follows "Stopped".
    std::string describe_stop() const;

    Watch watch;
    FolderLock folder_lock;
    RunOptions options;
    Log log;
    std::optional<StopSignals> signals;

    /// A run with an output folder has both.
    std::optional<Recorder> recorder;
    std::optional<Checkpointer> checkpointer;

    /// For a run with pictures.
    std::optional<Reporter> reporter;

    const char *stop_cause = nullptr;
    bool has_told_of_short_steps = false;
    std::size_t n_told_warnings = 0;
    long long judged_step = -1;
    double step_seconds = 0.;
    long long first_cell_steps = 0;
  };
} // namespace tercet::internal
