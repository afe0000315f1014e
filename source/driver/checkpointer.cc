#include <tercet/checkpoint/folder.h>
#include <tercet/checkpoint/writer.h>
#include <tercet/driver/checkpointer.h>

#include <utility>

namespace tercet::internal
{
  Checkpointer::Checkpointer(const Solver &solver, const long long resumed_step)
    : solver(solver)
    , newest_step(resumed_step)
  {
    prune_checkpoints(
      solver.settings().output.directory,
      [&](const long long step) { return step <= resumed_step; },
      solver.mesh().communicator());
  }

  bool Checkpointer::is_due() const
  {
    const CheckpointSettings &settings = solver.settings().checkpoint;
    return (settings.steps > 0 && solver.progress().step % settings.steps == 0) ||
           (settings.minutes > 0. && seconds_now() >= saved_at + 60. * settings.minutes) ||
           (solver.at_end() &&
            (settings.at_end || newest_step >= 0 || is_steady(solver.settings())));
  }

  void Checkpointer::save(const std::vector<double> &frame_times)
  {
    const Timings::Scope scope(solver.problem().timings, Timings::output);
    const std::string &directory = solver.settings().output.directory;
    write_checkpoint(checkpoint_path(directory, solver.progress().step), solver, frame_times);

    // The one before is the last that this run has read whole, and so is known to be sound.
    const long long before = std::exchange(newest_step, solver.progress().step);
    prune_checkpoints(
      directory,
      [&](const long long step) { return step == newest_step || step == before; },
      solver.mesh().communicator());
    saved_at = seconds_now();
  }

  void Checkpointer::forget_later_ones()
  {
    const std::string &directory = solver.settings().output.directory;
    const Communicator &communicator = solver.mesh().communicator();
    prune_checkpoints(
      directory,
      [&](const long long step) { return step <= solver.progress().step; },
      communicator);
    const std::vector<long long> steps = checkpoint_steps(directory, communicator);
    newest_step = steps.empty() ? -1 : steps.back();
  }

  std::string Checkpointer::newest_path() const
  {
    return checkpoint_path(solver.settings().output.directory, newest_step);
  }
} // namespace tercet::internal
