#pragma once

#include <tercet/formulas/formula_tree.h>
#include <tercet/mesh/block_mesh.h>

namespace tercet::internal
{
  /// `Solid/Shape` within the domain. Its functions throw an InputError where it is not a number.
  class Shape
  {
  public:
    Shape(const Settings &settings, const BlockMesh &mesh);

    /// On a periodic seam this is the lesser of the two ends' values.
    double operator()(const Point &point) const;

    /// 1 if this box surely holds only gas, -1 if only solid, and else 0.
    int sign_in(Point lower, Point upper) const;

    /// A point within round-off of the solid belongs to it, so that no film of gas is left where
    /// bodies meet each other or a side.
    bool is_gas(const Point &point) const;

    /// The share of the way from one point to the other at which the solid begins.
    double crossing(const Point &gas, const Point &solid) const
    {
      return crossing(gas, solid, {(*this)(gas), (*this)(solid)});
    }

    /// The same, given the shape's values at the two.
    double crossing(const Point &gas, const Point &solid, std::array<double, 2> values) const;

    /// Whether a search downhill, with first steps of `steps` and within twice that distance,
    /// leads from the gas into the solid, or uphill from the solid into the gas.
    bool hides_other_phase(Point point, Point steps, bool starts_in_gas) const;

    /// Whether the solid is on only one of the two sides of a periodic seam at this point.
    bool is_cut_off(const Point &point) const;

    const BlockMesh &mesh;

  private:
    Point clamped(Point point) const;
    bool is_on_seam(const Point &point, int direction) const;

    /// Calls `visit` with the point and, on a seam, with its images.
    template <typename Visitor>
    void for_each_image(const Point &point, const Visitor &visit) const;

    double value_at(const Point &point) const;

    const Settings &settings;
    mutable FormulaTree formula;
  };
} // namespace tercet::internal
