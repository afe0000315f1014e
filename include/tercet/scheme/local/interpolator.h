#pragma once

#include <tercet/scheme/interpolator.h>

namespace tercet::internal
{
  /// Splits cells with the α and the waves of the faces. The stencil has two cells each way along
  /// the axes, and the neighbours over the edges.
  class LocalInterpolator : public Interpolator
  {
  public:
    /// Keeps references to both.
    LocalInterpolator(const Physics &physics, const ValueRange &range)
      : Interpolator(physics)
      , range(range)
    {}

  private:
    void split_pack(const ConstView coarse,
                    const Index *parents,
                    const BlockWidths &widths,
                    const View families) override
    {
      physics.local_passes->split({coarse, parents, widths, range, families});
    }

    const ValueRange &range;
  };
} // namespace tercet::internal
