#pragma once

#include <tercet/scheme/physics.h>

#include <functional>

namespace tercet::internal
{
  /// What some cases add to an interpolation.
  struct SplitExtras
  {
    /// With a background: the coarse cells' deviations in their own layout, which are what is
    /// split, and the background in the fine cells.
    ConstView deviations = {};
    ConstView background = {};

    /// Along a radius: its direction, and a fine cell's share in its parent's volume.
    int radial_direction = -1;
    std::function<double(const Index &)> share = {};
  };

  /// Splits cells into their children by a limited, conservative parabola, which a variant
  /// supplies. Children that are inadmissible are drawn towards their parent, all by one factor.
  class Interpolator
  {
  public:
    virtual ~Interpolator() = default;

    /// Writes the cells `children` of `fine`. Its cells 2 i and 2 i + 1 are the children of cell i
    /// of `coarse`, which must hold the variant's stencil around each, and has the tables `widths`.
    void split(ConstView coarse,
               const std::vector<Box> &children,
               const BlockWidths &widths,
               View fine,
               const SplitExtras &extras = {});

  protected:
    explicit Interpolator(const Physics &physics);

    /// Takes a parent for each lane of a pack. In `families`, x counts the parents and y the
    /// children of each.
    virtual void split_pack(ConstView coarse,
                            ConstView deviations,
                            const Index *parents,
                            const BlockWidths &widths,
                            View families) = 0;

    /// Comes once the other variables of a family are final. The upper children along the last axis
    /// have `outer_share` of the volume.
    virtual void split_tracers(ConstView /*coarse*/,
                               const Index & /*parent*/,
                               const BlockWidths &,
                               View /*family*/,
                               double /*outer_share*/)
    {}

    const Physics &physics;

  private:
    void tilt(const Index &parent, int lane, ConstView parents, const SplitExtras &extras);
    void add_background(ConstView coarse,
                        const Index &parent,
                        const Box &wanted,
                        int lane,
                        const SplitExtras &extras);
    void make_admissible(ConstView coarse, const Index &parent, int lane);
    /// For the parents that `is_chosen(parent)`.
    template <typename Choice>
    void split_some(ConstView coarse,
                    const std::vector<Box> &children,
                    const BlockWidths &widths,
                    View fine,
                    const SplitExtras &extras,
                    const Choice &is_chosen);

    void hand_out(int lane, const Index &parent, const Box &wanted, View fine);

    CellArray families;
  };
} // namespace tercet::internal
