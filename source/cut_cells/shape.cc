#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/cut_cells/shape.h>
#include <tercet/formulas/function.h>
#include <tercet/numerics/vectors.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A point counts as solid within this share of the largest coordinate, which is 8 times the
    /// machine epsilon.
    constexpr double surface_round_off = 0x1p-49;

    /// A box is sure of its sign only if that holds this share of the largest coordinate around it.
    /// Any closer call is left to is_gas(), so that the two never disagree.
    constexpr double sure_margin = 0x1p-40;

    /// A crossing is bracketed to this share of its edge, and interpolated within that. Within
    /// `snap_to_end` of the solid end it moves there, so that a surface on a face leaves its cell
    /// whole.
    constexpr double crossing_tolerance = 0x1p-44;
    constexpr double snap_to_end = 0x1p-42;

    /// The search for a thin part halves its steps in each round, and so ends at 2⁻³² of the first.
    constexpr int most_search_rounds = 32;

    double largest_coordinate_of(const Axis &axis)
    {
      return std::max(std::abs(axis.lower()), std::abs(axis.upper()));
    }

    /// A region of the formula that is smaller than a cell would cost more than it saves.
    Point least_region(const BlockMesh &mesh)
    {
      Point widths = {};
      for (int d = 0; d < mesh.dimension(); ++d)
        widths[d] = mesh.axis(d).mean_width(mesh.max_level());
      return widths;
    }
  } // namespace

  Shape::Shape(const Settings &settings, const BlockMesh &mesh)
    : mesh(mesh)
    , settings(settings)
    , formula(formula_of(settings.solid.shape), mesh.corner(0), mesh.corner(1), least_region(mesh))
  {}

  double Shape::value_at(const Point &point) const
  {
    // Where it fails, the function itself may throw a better reason.
    const double value = formula(point);
    if (std::isnan(value) && std::isnan(settings.solid.shape.evaluate(point, 0.)))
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

  int Shape::sign_in(Point lower, Point upper) const
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        const bool has_images = is_on_seam(lower, d) || is_on_seam(upper, d);
        lower[d] = has_images ? axis.lower() : lower[d] - sure_margin * largest_coordinate_of(axis);
        upper[d] = has_images ? axis.upper() : upper[d] + sure_margin * largest_coordinate_of(axis);
      }
    return formula.sign_in(lower, upper);
  }

  Point Shape::clamped(Point point) const
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      point[d] = std::clamp(point[d], mesh.axis(d).lower(), mesh.axis(d).upper());
    return point;
  }

  bool Shape::is_gas(const Point &point) const
  {
    if (const int sign = sign_in(point, point); sign != 0)
      return sign > 0;
    bool result = true;
    for_each_image(point, [&](const Point &image) {
      result = result && value_at(image) > 0.;
      for (int side = 0; side < 2 * mesh.dimension() && result; ++side)
        {
          Point beside = image;
          beside[side / 2] += (side % 2 == 0 ? -surface_round_off : surface_round_off) *
                              largest_coordinate_of(mesh.axis(side / 2));
          result = value_at(clamped(beside)) > 0.;
        }
    });
    return result;
  }

  /// Secants through the last two points, within a bracket. A guess that would hardly narrow that
  /// is pushed further in each time, until it halves it.
  double Shape::crossing(const Point &gas, const Point &solid, std::array<double, 2> values) const
  {
    constexpr int most_secants = 12;
    constexpr double push_growth = 8.;
    std::array<double, 2> ends = {0., 1.};
    values[1] = std::min(values[1], 0.);
    std::array<double, 2> last = ends;
    std::array<double, 2> last_values = values;
    const auto secant = [](const std::array<double, 2> &at, const std::array<double, 2> &of) {
      return at[1] - (at[1] - at[0]) * (of[1] / (of[1] - of[0]));
    };

    double push = 0.5 * crossing_tolerance;
    for (int round = 0; ends[1] - ends[0] > crossing_tolerance; ++round)
      {
        double share = secant(last, last_values);
        if (round >= most_secants || 2. * push >= ends[1] - ends[0] ||
            !(share > ends[0] - push && share < ends[1] + push))
          share = 0.5 * (ends[0] + ends[1]);
        else if (share < ends[0] + push || share > ends[1] - push)
          {
            share = std::clamp(share, ends[0] + push, ends[1] - push);
            push *= push_growth;
          }
        const double value = (*this)(plus_multiple(gas, share, difference(solid, gas)));
        ends[value > 0. ? 0 : 1] = share;
        values[value > 0. ? 0 : 1] = value;
        last = {last[1], share};
        last_values = {last_values[1], value};
      }
    const double share = secant(ends, values);
    return ends[1] > 1. - snap_to_end ? 1. : share > ends[0] && share < ends[1] ? share : ends[1];
  }

  bool Shape::hides_other_phase(Point point, Point steps, const bool starts_in_gas) const
  {
    const Box moves =
      box_at({}).grown({steps[0] > 0. ? 1 : 0, steps[1] > 0. ? 1 : 0, steps[2] > 0. ? 1 : 0});
    const double sign = starts_in_gas ? 1. : -1.;
    double least = sign * (*this)(point);
    for (int round = 0; round < most_search_rounds && least >= 0.; ++round)
      {
        // All further steps together are as long as the next. Most searches end here, and soon.
        constexpr int last_round_to_bound = 8;
        if (round <= last_round_to_bound && round % 2 == 0 &&
            sign * sign_in(clamped(plus_multiple(point, -2., steps)),
                           clamped(plus_multiple(point, 2., steps))) >
              0.)
          return false;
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
