#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>

#include <cmath>
#include <vector>

namespace tercet::internal
{
  /// Which cells of shallow water a picture shows as land.
  struct Shoreline
  {
    /// Water that is no deeper is a film, and its cell is dry.
    double film_depth = 0.;

    /// For each variable, the size from which its value is shown in a dry cell too. So a record
    /// over time marks the land from which the water has gone again.
    std::vector<double> least_shown;

    bool is_land(const double depth, const int variable, const double value) const
    {
      return depth <= film_depth && !(std::abs(value) >= least_shown[variable]);
    }
  };

  /// For a frame with a bed. `output` names the records among its variables. Collective.
  Shoreline find_shoreline(const Frame &, const OutputSettings &output, const Communicator &);
} // namespace tercet::internal
