#pragma once

#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  /// All the sources of states at the cells' centres.
  inline void find_point_sources(const Physics &physics,
                                 const ConstView states,
                                 const Box &cells,
                                 const Place &place,
                                 const View sources)
  {
    if (physics.has_own_source)
      physics.sources(states, cells, {}, false, sources);
    else
      fill_cells(0., cells, physics.n_components(), sources);
    for (const auto &term : physics.terms)
      term->add_point_sources(states, cells, place, sources);
  }
} // namespace tercet::internal
