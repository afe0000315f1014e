#pragma once

#include <tercet/measurements/point_sampler.h>
#include <tercet/output/growing_table.h>
#include <tercet/output/probe_numbers.h>
#include <tercet/solver/solver.h>

#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Keeps probes.csv, with a row for each probe at each step.
  class ProbeLog
  {
  public:
    /// A resumed run keeps the rows up to its time. Collective.
    ProbeLog(Solver &solver, const std::string &path, bool is_fresh);

    /// Adds the rows of the present time, unless they are there. Collective.
    void record();

    /// On the root rank only.
    std::optional<GrowingTable> table;
    ProbeNumbers numbering;

  private:
    Solver &solver;
    PointSampler sampler;
    double last_time = -1.;

    /// The version of the mesh on which the probes were located.
    long long located_on = -1;
  };

  /// Samples the solver's present state, on a mesh on which the sampler has located its points.
  const std::vector<double> &sample_state(PointSampler &sampler, Solver &solver);
} // namespace tercet::internal
