#pragma once

#include <tercet/sources/cell_integrator.h>

namespace tercet::internal
{
  /// Tells whether the source is too quick for the cells at a front. Between burnt and fresh gas
  /// the scheme makes mixtures. If one of them runs away within the time in which a wave crosses a
  /// cell, it is the mixing that moves the front (LeVeque and Yee, J. Comput. Phys. 86, 1990). A
  /// source that only relaxes or turns the state never runs away, however quick it is.
  class FrontTest
  {
  public:
    FrontTest(const Settings &settings, const Physics &physics);

    /// For a cell on either side of a front. Returns the key of the source that runs away within
    /// `span`, or null.
    const std::string *runaway(ConstView state,
                               const std::array<Index, 2> &cells,
                               const Place &place,
                               double span,
                               const double *scales);

    const SourceFormulas source;

  private:
    /// From the integrator's start, with no push.
    Lanes relax(const Lanes &wanted, const double *scales);
    const std::string *runaway_of_mixtures(const double *scales);
    const std::string *
    runaway_of_trace(ConstView state, const std::array<Index, 2> &cells, const double *scales);

    Packs mixture;
    Packs change;
    Packs earlier;
    CellIntegrator integrator;
  };
} // namespace tercet::internal
