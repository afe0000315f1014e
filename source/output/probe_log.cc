#include <tercet/base/text.h>
#include <tercet/output/probe_log.h>

namespace tercet::internal
{
  const std::vector<double> &sample_state(PointSampler &sampler, Solver &solver)
  {
    return sampler.sample(sampler.needs_ghosts()
                            ? solver.state_with_ghosts(sampler.blocks_with_ghosts())
                            : solver.state(),
                          solver.progress().time);
  }

  ProbeLog::ProbeLog(Solver &solver, const std::string &path, const bool is_fresh)
    : solver(solver)
    , sampler(solver.problem(), solver.settings().output.probes)
  {
    std::vector<std::string> columns = {"time", "probe"};
    for (int d = 0; d < solver.mesh().dimension(); ++d)
      columns.push_back(axis_name(d));
    columns.insert(columns.end(), sampler.names().begin(), sampler.names().end());

    const Communicator &communicator = solver.mesh().communicator();
    communicator.on_root([&] {
      table.emplace(path, columns, is_fresh ? -1. : solver.progress().time);
      numbering = number_probes(path, solver.settings());
    });
    last_time = communicator.max(table ? table->last_kept_key() : -1.);
  }

  void ProbeLog::record()
  {
    const Progress &progress = solver.progress();
    if (progress.time == last_time)
      return;
    if (solver.mesh().version() != located_on)
      sampler.locate();
    located_on = solver.mesh().version();

    const double *value = sample_state(sampler, solver).data();
    last_time = progress.time;
    for (std::size_t p = 0; table && p < sampler.points().size(); ++p)
      {
        table->add(progress.time);
        table->add(numbering.numbers[p]);
        for (int d = 0; d < solver.mesh().dimension(); ++d)
          table->add(sampler.points()[p][d]);
        for (std::size_t k = 0; k < sampler.names().size(); ++k)
          table->add(*value++);
        table->end_row();
      }
  }
} // namespace tercet::internal
