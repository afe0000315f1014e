#pragma once

#include <tercet/scheme/interpolator.h>

namespace tercet::internal
{
  /// Along one direction the halves of a cell get q ± (upper face − lower face)/4, with H3Lc's
  /// face values. One direction after the other gives the cross terms, and the mean over the
  /// orders of the directions keeps symmetry. The stencil is a cell and all its neighbours.
  class PaperInterpolator : public Interpolator
  {
  public:
    PaperInterpolator(const Physics &physics, std::vector<double> alpha);

  private:
    void split_pack(ConstView coarse,
                    ConstView deviations,
                    const Index *parents,
                    const BlockWidths &widths,
                    View families) override;

    std::vector<double> alpha;
  };
} // namespace tercet::internal
