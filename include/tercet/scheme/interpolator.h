#pragma once

#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  /// Splits cells into their children by a limited, conservative parabola, which a variant
  /// supplies. Children that are inadmissible are drawn towards their parent, all by one factor.
  class Interpolator
  {
  public:
    virtual ~Interpolator() = default;

    /// Writes the cells `children` of `fine`. Its cells 2 i and 2 i + 1 are the children of cell i
    /// of `coarse`, which must hold the variant's stencil around each, and has the tables `widths`.
    void
    split(ConstView coarse, const std::vector<Box> &children, const BlockWidths &widths, View fine);

  protected:
    explicit Interpolator(const Physics &physics);

    /// Takes a parent for each lane of a pack. In `families`, x counts the parents and y the
    /// children of each.
    virtual void split_pack(ConstView coarse,
                            const Index *parents,
                            const BlockWidths &widths,
                            View families) = 0;

    const Physics &physics;

  private:
    void make_admissible(ConstView coarse, const Index &parent, int lane);
    void hand_out(int lane, const Index &parent, const Box &wanted, View fine);

    CellArray families;
  };
} // namespace tercet::internal
