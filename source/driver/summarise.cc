#include <tercet/base/text.h>
#include <tercet/driver/summarise.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/measurements/integral_meter.h>
#include <tercet/measurements/loads.h>
#include <tercet/problem/sides.h>
#include <tercet/solver/checksum.h>
#include <tercet/solver/error_norms.h>

#include <sys/resource.h>

namespace tercet::internal
{
  namespace
  {
    long long peak_resident_bytes()
    {
      rusage usage{};
      getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
      return usage.ru_maxrss;
#else
      return 1024LL * usage.ru_maxrss;
#endif
    }

    void measure_integrals(Solver &solver, Summary &summary)
    {
      IntegralMeter meter(
        solver.settings(), solver.mesh(), solver.physics(), solver.solid(), solver.problem().media);
      const std::vector<double> &values =
        meter.measure(solver.state_with_ghosts(), solver.progress().time);
      for (std::size_t k = 0; k < values.size(); ++k)
        summary.measured_integrals.emplace_back(solver.settings().output.integrals[k].name,
                                                values[k]);
    }

    /// A probe that has come with a resume has no records.
    void list_probe_records(const Solver &solver, Summary &summary)
    {
      const Settings &settings = solver.settings();
      const std::vector<std::string> names = record_names(settings.output);
      for (const Point &point : settings.output.probes)
        {
          const double *records = solver.records()->of_probe(point);
          auto &entries = summary.probes.emplace_back();
          for (int d = 0; d < settings.dimension; ++d)
            entries.emplace_back(axis_name(d), point[d]);
          for (int k = 0; k < solver.records()->size() && records != nullptr; ++k)
            entries.emplace_back(names[k], records[k]);
        }
    }
  } // namespace

  Summary summarise(Solver &solver)
  {
    const SolverParts &problem = solver.problem();
    const Communicator &communicator = solver.mesh().communicator();
    Summary result;
    {
      const Timings::Scope scope(problem.timings, Timings::other);
      result.checksum = checksum(problem, solver.state());
      result.statistics = solver.statistics();
      result.loads = solver.loads();
      result.load_names = load_names(solver.settings());
      for (const SolidPart &part : solver.settings().solid.parts)
        result.parts.push_back(part.name);
      if (!solver.settings().output.integrals.empty())
        measure_integrals(solver, result);
      if (solver.records() != nullptr)
        list_probe_records(solver, result);
      if (solver.exact_solution())
        result.errors =
          error_norms(problem, solver.state(), solver.exact_solution(), solver.progress().time);
    }
    result.equation = solver.physics().info;
    result.variant = variant_name(solver.settings().scheme);
    result.ranks = communicator.size();
    result.progress = solver.total_progress();
    if (is_steady(solver.settings()))
      result.is_steady = solver.has_settled();
    result.sides = outer_sides(solver.settings());
    result.cells = solver.mesh().n_global_cells();
    result.blocks = solver.mesh().n_global_blocks();
    result.wall_seconds = communicator.max(problem.timings.total_seconds());

    for (int a = 0; a < Timings::n_activities; ++a)
      result.seconds[a] = problem.timings.seconds(Timings::Activity(a)) / communicator.size();
    MPI_Allreduce(MPI_IN_PLACE,
                  result.seconds.data(),
                  Timings::n_activities,
                  MPI_DOUBLE,
                  MPI_SUM,
                  communicator.handle());
    result.peak_bytes = static_cast<double>(communicator.sum(peak_resident_bytes()));
    return result;
  }
} // namespace tercet::internal
