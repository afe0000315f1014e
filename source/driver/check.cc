#include <tercet/base/text.h>
#include <tercet/checkpoint/remap.h>
#include <tercet/driver/check.h>
#include <tercet/driver/descriptions.h>
#include <tercet/driver/log.h>
#include <tercet/driver/notes.h>

namespace tercet::internal
{
  std::string
  check(const Settings &settings, const Catalogue &catalogue, const Communicator &communicator)
  {
    Solver solver(settings, catalogue, communicator);
    const std::string origin = start_solver(solver);
    warn_of_setup(solver);
    const double bytes =
      solver.memory().bytes_for(static_cast<double>(solver.mesh().n_global_blocks()),
                                count_band_cells(solver.mesh(), solver.solid()));
    const double dt = solver.stable_step();
    const std::string steps =
      is_steady(settings)
        ? "until the flow has settled, and at most " + std::to_string(settings.steady.most_steps)
      : std::isinf(dt)
        ? "nothing moves at the start"
        : "about " + amount_text(std::ceil((settings.end_time - solver.progress().time) / dt)) +
            " at the first step's length, " + to_text(dt, 3);
    return (origin.empty() ? "" : log_line("Starting", origin)) + describe_setup(solver) +
           log_line("Steps", steps) +
           log_line("Memory",
                    bytes_text(bytes) + " for the mesh" +
                      (solver.mesh().max_level() > 0 ? " at the start" : "") +
                      ", and about 180 MB a rank for the libraries") +
           "The case is valid. Nothing was written.\n";
  }
} // namespace tercet::internal
