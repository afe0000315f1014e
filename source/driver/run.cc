#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/checkpoint/folder.h>
#include <tercet/checkpoint/reader.h>
#include <tercet/checkpoint/remap.h>
#include <tercet/driver/descriptions.h>
#include <tercet/driver/notes.h>
#include <tercet/driver/run.h>
#include <tercet/driver/steady_doubts.h>
#include <tercet/driver/summarise.h>
#include <tercet/problem/schedule.h>

#include <algorithm>
#include <iostream>
#include <utility>

namespace tercet::internal
{
  StartingPoint choose_start(const Settings &settings,
                             const Catalogue &catalogue,
                             const Communicator &communicator,
                             const RunOptions &options)
  {
    if (options.resume && options.overwrite)
      throw InputError("A run can resume or overwrite, but not both.");
    if (options.resume && settings.output.directory.empty())
      throw InputError("A run without an Output/Directory has no checkpoint to resume.");
    if (options.resume)
      {
        StartingPoint point = find_newest_checkpoint(settings, communicator);
        point.report += take_up(point, catalogue);
        return point;
      }
    if (!options.overwrite)
      require_no_unfinished_run(settings, communicator);
    return StartingPoint(settings);
  }

  Run::Run(const Case &input,
           const Catalogue &catalogue,
           const Communicator &communicator,
           const RunOptions &options)
    : Run(FolderLock(input.settings, communicator), input, catalogue, communicator, options)
  {}

  Run::Run(FolderLock &&lock,
           const Case &input,
           const Catalogue &catalogue,
           const Communicator &communicator,
           const RunOptions &options)
    : Run(std::move(lock),
          choose_start(input.settings, catalogue, communicator, options),
          input.parameters,
          catalogue,
          communicator,
          options)
  {}

  Run::Run(FolderLock &&lock,
           const StartingPoint &start,
           const std::string &parameters,
           const Catalogue &catalogue,
           const Communicator &communicator,
           const RunOptions &options)
    : solver(start.settings, catalogue, communicator)
    , watch(solver)
    , folder_lock(std::move(lock))
    , options(options)
    , log(communicator.is_root() ? options.log : nullptr,
          options.log == &std::cout && output_is_terminal())
  {
    if (options.catch_signals)
      signals.emplace();

    const Settings &settings = solver.settings();
    if (start.saved)
      restore_checkpoint(
        checkpoint_path(settings.output.directory, start.step), *start.saved, solver);
    else if (const std::string origin = start_solver(solver);
             !origin.empty() && !options.progress_only)
      log.say(log_line("Starting", origin));
    log.say(start.report); // Only now is it known that the changes are allowed.
    solver.doubt_steady_state(start.has_other_sides);
    forget_steady_result(solver);
    if (start.needs_regrid)
      solver.request_regrid();
    first_cell_steps = solver.progress().cell_steps;
    warn_of_setup(solver);
    n_told_warnings = solver.progress().warnings.size();

    if (!settings.output.directory.empty())
      open_folder(parameters, start);
    const bool has_report = recorder && settings.output.png;
    if (options.progress_only && !has_report)
      return;
    const std::string remarks = notes(solver) + describe_unused_keys(start.unused_keys);
    if (!options.progress_only)
      log.say(describe_case(solver) + describe_warnings(solver.progress().warnings) + remarks);
    if (has_report)
      {
        const std::string setup =
          start.report + recorder->describe_changes() + describe_case(solver) + remarks;
        reporter.emplace(solver, folder_lock, setup, parameters);
        reporter->follow(recorder->frames().times());
      }
  }

  void Run::open_folder(const std::string &parameters, const StartingPoint &start)
  {
    if (const std::string note = folder_lock.claim(); !note.empty())
      log.say(log_line("Note", note));

    // Checkpoints go first, so that a kill leaves none whose frames are gone.
    checkpointer.emplace(solver, start.step);
    recorder.emplace(solver,
                     folder_lock,
                     parameters,
                     start.saved ? start.saved->frame_times : std::vector<double>(),
                     start.measurements);
    log.say(recorder->describe_changes());

    // End time may have come down to the very time of the checkpoint, or be 0.
    if (solver.at_end() &&
        (start.saved ? !start.saved->is_finished() : solver.settings().checkpoint.at_end))
      save_checkpoint();
  }

  void Run::step(const double stop)
  {
    try
      {
        advance(stop);
      }
    catch (const Error &error)
      {
        report_failure(error.what());
        throw;
      }
    if (reporter)
      reporter->follow(recorder->frames().times());
  }

  void Run::advance(const double stop)
  {
    const double start_time = solver.progress().time;
    const long long start_step = solver.progress().step;
    const double before = seconds_now();
    try
      {
        for (const std::string &note : watch.step(stop))
          log.say(log_line("Note", note));
      }
    catch (const RunError &error)
      {
        n_told_warnings = solver.progress().warnings.size();
        const std::string frame = rescue_frame(solver.progress().step < start_step);
        const bool can_resume = dynamic_cast<const LawError *>(&error) == nullptr;
        throw RunError(error.what() + frame + rescue_checkpoint(can_resume));
      }
    step_seconds += seconds_now() - before;
    const std::vector<Warning> &warnings = solver.progress().warnings;
    if (n_told_warnings < warnings.size())
      log.say(describe_warnings(warnings, std::exchange(n_told_warnings, warnings.size())));

    try
      {
        if (recorder)
          recorder->record(solver.at_end() ||
                           reaches_frame(solver.settings(), start_time, solver.progress().time));
      }
    catch (const RunError &error)
      {
        throw RunError(error.what() + rescue_checkpoint());
      }
    if (!has_told_of_short_steps && !solver.cause_of_short_steps().empty())
      {
        log.say(log_line("Note", solver.cause_of_short_steps()));
        has_told_of_short_steps = true;
      }
    if (is_steady(solver.settings()) &&
        solver.progress().steady.round_start == solver.progress().step)
      if (const std::string line = describe_round(solver); !options.progress_only)
        log.say(line);
    log.show_progress(solver);
    // The last checkpoint, and a program that takes the steps itself, get these warnings too.
    if (solver.at_end())
      judge_result();
    poll();
  }

  void Run::judge_result()
  {
    if (std::exchange(judged_step, solver.progress().step) != solver.progress().step)
      warn_of_result(solver);
  }

  void Run::poll()
  {
    const CheckpointSettings &limits = solver.settings().checkpoint;
    const double minutes = (seconds_now() - options.started_at) / 60.;
    std::array<double, 4> wishes = {
      double(recorder && recorder->wants_flush()),
      double(checkpointer && checkpointer->is_due()),
      double(signals ? StopSignals::received() : 0),
      double(limits.stop_after_minutes > 0. && minutes >= limits.stop_after_minutes)};
    solver.mesh().communicator().max(wishes.data(), wishes.size());
    const auto [flush, checkpoint, signal, out_of_time] = wishes;

    stop_cause = nullptr;
    if (!solver.at_end())
      {
        if (signal > 0.)
          stop_cause = StopSignals::name_of(static_cast<int>(signal));
        else if (out_of_time > 0.)
          stop_cause = "Checkpoint/Stop after minutes";
        else if (solver.progress().step == limits.stop_after_steps)
          stop_cause = "Checkpoint/Stop after steps";
      }

    if (checkpointer && (checkpoint > 0. || stopped_early()))
      save_checkpoint();
    else if (flush > 0.)
      recorder->flush();
  }

  void Run::save_checkpoint()
  {
    // A resumed run cannot make up for rows that history.csv lacks.
    recorder->flush();
    checkpointer->save(recorder->frames().times());
  }

  void Run::discard_later_output()
  {
    recorder->flush();
    std::vector<double> times = recorder->frames().times();
    times.erase(std::upper_bound(times.begin(), times.end(), solver.progress().time), times.end());
    checkpointer->forget_later_ones();
    recorder.emplace(solver, folder_lock, "", times, ChangedMeasurements());
  }

  std::string Run::rescue_frame(const bool has_gone_back)
  {
    if (!recorder)
      return "";
    try
      {
        if (has_gone_back)
          discard_later_output();
        recorder->record(true);
        return "\nThe last sound state" +
               (has_gone_back ? ", at t = " + to_text(solver.progress().time) + "," : "") +
               " is frame " + std::to_string(recorder->frames().times().size() - 1) + " in " +
               solver.settings().output.directory + ".";
      }
    catch (const RunError &error)
      {
        return std::string("\nThe last sound state could not be saved as a frame. ") + error.what();
      }
  }

  std::string Run::rescue_checkpoint(const bool can_resume)
  {
    if (!recorder || solver.progress().step == 0)
      return "";
    try
      {
        if (!checkpointer->is_current())
          save_checkpoint();
        if (!can_resume)
          return "\nIt is also in " + checkpointer->newest_path() + ".";
        return "\nOnce the cause is mended, --resume goes on from " + checkpointer->newest_path() +
               ".";
      }
    catch (const RunError &error)
      {
        return std::string("\nNo checkpoint of this step could be saved. ") + error.what();
      }
  }

  void Run::report_failure(const std::string &message)
  {
    if (!reporter || !recorder)
      return;
    Reporter::Ending ending{"Failed. " + message, "", {}};
    try
      {
        ending.plots = recorder->plot_series();
        ending.figures = describe_result(summary(), solver.settings().output.timings);
      }
    catch (const Error &error)
      {
        ending.figures = error.what();
      }
    reporter->conclude(recorder->frames().times(), ending);
  }

  std::string Run::describe_stop() const
  {
    return std::string("by ") + stop_cause + " after step " +
           std::to_string(solver.progress().step) + "\n" +
           (checkpointer ? "--resume goes on from " + checkpointer->newest_path()
                         : "Without an output folder there is no checkpoint.");
  }

  Summary Run::finish()
  {
    while (!solver.at_end() && !stopped_early())
      step();

    judge_result();
    Summary result = summary();
    std::string figures = describe_result(result, solver.settings().output.timings);
    if (!options.progress_only || reporter)
      figures += closing_notes(solver);
    std::string files;
    if (recorder)
      {
        recorder->write_summary(result);
        files = log_line("Results", solver.settings().output.directory);
        const std::vector<std::string> plots = recorder->plot_series();
        if (reporter)
          files += reporter->conclude(recorder->frames().times(),
                                      {stopped_early() ? "Stopped " + describe_stop() : "",
                                       figures + recorder->describe_pictures(),
                                       plots});
        for (const std::string &plot : plots)
          files += log_line("Plot", plot);
        if (const std::string picture = recorder->frames().last_picture();
            !picture.empty() && !stopped_early())
          files += log_line("Picture", picture);
        files += recorder->describe_pictures();
      }
    if (!options.progress_only)
      log.say(figures + files + describe_warnings(result.progress.warnings));
    if (stopped_early())
      log.say(log_line("Stopped", describe_stop()));
    return result;
  }

  Summary Run::summary()
  {
    Summary result = summarise(solver);
    result.own_cell_steps = solver.progress().cell_steps - first_cell_steps;
    result.step_seconds = solver.mesh().communicator().max(step_seconds);
    return result;
  }
} // namespace tercet::internal
