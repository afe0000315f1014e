#include <tercet/base/errors.h>
#include <tercet/base/sweep.h>
#include <tercet/base/text.h>
#include <tercet/formulas/function.h>
#include <tercet/solid/shape.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A point counts as solid within this share of the largest coordinate, which is 8 times the
    /// machine epsilon.
    constexpr double surface_round_off = 0x1p-49;

    /// A crossing is bisected to this share of its edge, which is nearly round-off. Within
    /// `snap_to_end` of the solid end it moves there, so that a surface on a face leaves its cell
    /// whole.
    constexpr double crossing_tolerance = 0x1p-50;
    constexpr double snap_to_end = 0x1p-42;

    /// The search for a thin part halves its steps in each round, and so ends at 2⁻³² of the first.
    constexpr int most_search_rounds = 32;
  } // namespace

  Shape::Shape(const Settings &settings, const BlockMesh &mesh)
    : mesh(mesh)
    , settings(settings)
    , rows({formula_of(settings.solid.shape)}, longest_stretch)
  {}

  double Shape::value_at(const Point &point) const
  {
    const double value = settings.solid.shape.evaluate(point, 0.);
    if (std::isnan(value))
      throw InputError(locate(settings, "Solid/Shape") + " is not a number at " +
                       position_text(point, mesh.dimension()) +
                       ".\nIts formula must have a value in the whole domain.");
    return value;
  }

  bool Shape::is_on_seam(const Point &point, const int direction) const
  {
    const Axis &axis = mesh.axis(direction);
    return axis.is_periodic() &&
           (point[direction] == axis.lower() || point[direction] == axis.upper());
  }

  template <typename Visitor>
  void Shape::for_each_image(const Point &point, const Visitor &visit) const
  {
    Index n_ends = {1, 1, 1};
    for (int d = 0; d < mesh.dimension(); ++d)
      n_ends[d] = is_on_seam(point, d) ? 2 : 1;
    for_each_index(box_of(n_ends), [&](const Index &end) {
      Point image = point;
      for (int d = 0; d < mesh.dimension(); ++d)
        if (n_ends[d] == 2)
          image[d] = end[d] == 0 ? mesh.axis(d).lower() : mesh.axis(d).upper();
      visit(image);
    });
  }

  double Shape::operator()(const Point &point) const
  {
    double least = HUGE_VAL;
    for_each_image(point, [&](const Point &image) { least = std::min(least, value_at(image)); });
    return least;
  }

  void Shape::along(const double *x, const int count, Point point, double *values) const
  {
    for (int first = 0; first < count; first += longest_stretch)
      {
        const int length = std::min(longest_stretch, count - first);
        rows({length, x + first, point[1], point[2]});
        std::copy_n(rows[0], length, values + first);
      }

    const bool runs_on_seam =
      is_on_seam(point, 1) || (mesh.dimension() == 3 && is_on_seam(point, 2));
    for (int i = 0; i < count; ++i)
      {
        point[0] = x[i];
        if (runs_on_seam || std::isnan(values[i]) || is_on_seam(point, 0))
          values[i] = (*this)(point);
      }
  }

  Point Shape::clamped(Point point) const
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      point[d] = std::clamp(point[d], mesh.axis(d).lower(), mesh.axis(d).upper());
    return point;
  }

  bool Shape::is_gas(const Point &point) const
  {
    bool result = true;
    for_each_image(point, [&](const Point &image) {
      result = result && value_at(image) > 0.;
      for (int side = 0; side < 2 * mesh.dimension() && result; ++side)
        {
          const Axis &axis = mesh.axis(side / 2);
          Point beside = image;
          beside[side / 2] += (side % 2 == 0 ? -surface_round_off : surface_round_off) *
                              std::max(std::abs(axis.lower()), std::abs(axis.upper()));
          result = value_at(clamped(beside)) > 0.;
        }
    });
    return result;
  }

  double Shape::crossing(const Point &gas, const Point &solid) const
  {
    double in_gas = 0.;
    double in_solid = 1.;
    while (in_solid - in_gas > crossing_tolerance)
      {
        const double share = 0.5 * (in_gas + in_solid);
        Point point = {};
        for (int d = 0; d < 3; ++d)
          point[d] = gas[d] + share * (solid[d] - gas[d]);
        ((*this)(point) > 0. ? in_gas : in_solid) = share;
      }
    return in_solid > 1. - snap_to_end ? 1. : in_solid;
  }

  bool Shape::hides_other_phase(Point point, Point steps, const bool starts_in_gas) const
  {
    const Box moves =
      box_at({}).grown({steps[0] > 0. ? 1 : 0, steps[1] > 0. ? 1 : 0, steps[2] > 0. ? 1 : 0});
    const double sign = starts_in_gas ? 1. : -1.;
    double least = sign * (*this)(point);
    for (int round = 0; round < most_search_rounds && least >= 0.; ++round)
      {
        const Point from = point;
        for_each_index(moves, [&](const Index &move) {
          const Point to = clamped({from[0] + move[0] * steps[0],
                                    from[1] + move[1] * steps[1],
                                    from[2] + move[2] * steps[2]});
          if (const double value = sign * (*this)(to); value < least)
            {
              least = value;
              point = to;
            }
        });
        for (double &step : steps)
          step *= 0.5;
      }
    return is_gas(point) != starts_in_gas;
  }

  bool Shape::is_cut_off(const Point &point) const
  {
    double greatest = -HUGE_VAL;
    double least = HUGE_VAL;
    for_each_image(point, [&](const Point &image) {
      greatest = std::max(greatest, value_at(image));
      least = std::min(least, value_at(image));
    });
    if (least > 0. || greatest <= 0.)
      return false;

    // Where the surface itself meets the seam, the two ends may differ by round-off. The scale for
    // that is the shape at a typical point.
    constexpr double round_off_share = 1e-9;
    return greatest - least > round_off_share * std::abs(value_at(mesh.typical_point()));
  }
} // namespace tercet::internal
