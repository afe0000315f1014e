#pragma once

#include <tercet/scheme/interpolator.h>

namespace tercet::internal
{
  /// Splits cells with the α and the waves of the faces. The stencil has two cells each way along
  /// the axes, and the neighbours over the edges.
  class LocalInterpolator : public Interpolator
  {
  public:
    /// Keeps references to the physics, and to the range of each variable.
    LocalInterpolator(const Physics &physics, const std::vector<ValueRange> &ranges)
      : Interpolator(physics)
      , ranges(ranges)
    {}

  private:
    void split_pack(const ConstView coarse,
                    const ConstView deviations,
                    const Index *parents,
                    const BlockWidths &widths,
                    const View families) override
    {
      physics.local_passes->split({coarse, parents, widths, ranges.front(), families, deviations});
    }

    void split_tracers(ConstView coarse,
                       const Index &parent,
                       const BlockWidths &widths,
                       View family,
                       double outer_share) override;

    const std::vector<ValueRange> &ranges;
  };
} // namespace tercet::internal
