#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/symmetric_sum.h>
#include <tercet/base/text.h>
#include <tercet/formulas/function.h>
#include <tercet/media/media.h>
#include <tercet/numerics/gauss.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/sampling/state_averager.h>
#include <tercet/scheme/cell_line.h>
#include <tercet/solid/solid.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {

    constexpr int most_subdivisions = CellPart::most_halvings;

    /// The mean of the first 2, 4 or 8 values. That of equal values keeps their bits.
    double symmetric_mean(const double *q, const int count)
    {
      // Opposite parts are added first: every mirror image has the same pairs.
      const auto pair = [&](const int i) { return q[i] + q[count - 1 - i]; };
      if (count == 8)
        return symmetric_sum(std::array{pair(0), pair(1), pair(2), pair(3)}) / count;
      return (count == 4 ? pair(0) + pair(1) : pair(0)) / count;
    }

    Index halves_along(const int axes)
    {
      return child_offset(axes) + Index{1, 1, 1};
    }
  } // namespace

  Point StateAverager::Part::corner(const int k) const
  {
    Point position = {};
    for (int d = 0; d < 3; ++d)
      position[d] = centre[d] + (2 * child_offset(k)[d] - 1) * ((0.5 - inset) * widths[d]);
    return position;
  }

  StateAverager::Part
  StateAverager::part_of(const BlockMesh &mesh, const int level, const Index &cell, const int side)
  {
    Part part = {mesh.centre(level, cell), mesh.widths(level, cell)};
    if (side >= 0)
      {
        const Axis &axis = mesh.axis(side / 2);
        part.centre[side / 2] = side % 2 == 0 ? axis.lower() : axis.upper();
        part.widths[side / 2] = 0.;
      }
    return part;
  }

  StateAverager::StateAverager(const Problem &problem,
                               const StateFunction &state,
                               std::string section,
                               const bool must_be_admissible)
    : problem(problem)
    , state(state)
    , section(std::move(section))
    , must_be_admissible(must_be_admissible)
    , n_watched(problem.physics.n_components())
    , detector(problem.mesh.dimension())
    , jump_averager(problem, state, must_be_admissible)
    , points(box_of({static_cast<int>(neighbourhood(problem.mesh.dimension()).count()), 1, 1}))
    , corners(points.with_range(0, points.end[0], points.end[0] + (1 << problem.mesh.dimension())))
    , positions(corners.end[0])
    , at_point(problem.physics.n_components())
    , primitive(box_of(corners.end), problem.physics.n_components())
    , conserved(box_of(corners.end), problem.physics.n_components())
    , part_averages(box_of({corners.size(0), most_subdivisions, 1}), problem.physics.n_components())
  {
    const int dim = problem.mesh.dimension();
    for_each_index(neighbourhood(dim), [&](const Index &offset) { offsets.push_back(offset); });
    for (int p = 0; p < points.size(0) / 2; ++p)
      pairs[std::abs(offsets[p][0]) + std::abs(offsets[p][1]) + std::abs(offsets[p][2]) - 1]
        .push_back(p);
    for (int k = 0; k < dim; ++k)
      weights[k] = std::pow(gauss_3::weight(1), k + 1) * std::pow(gauss_3::weight(0), dim - k - 1) /
                   std::pow(gauss_3::total_weight, dim);
  }

  bool StateAverager::average(const int level,
                              const Index &cell,
                              const double time,
                              double *result,
                              const std::ptrdiff_t stride)
  {
    last_time = time;
    if (const std::optional<bool> is_sound = average_at_solid(level, cell, result, stride))
      return *is_sound;
    if (problem.media != nullptr && problem.media->is_rough(level, cell))
      return read_point(problem.mesh.centre(level, cell), result, stride);
    return average_part(part_of(problem.mesh, level, cell), result, stride);
  }

  bool StateAverager::average_on_side(
    const int side, const int level, const Index &cell, const double time, double *result)
  {
    last_time = time;
    if (const std::optional<bool> is_sound = average_at_solid(level, cell, result, 1))
      return *is_sound;
    return average_part(part_of(problem.mesh, level, cell, side), result, 1);
  }

  std::optional<bool> StateAverager::average_at_solid(const int level,
                                                      const Index &cell,
                                                      double *result,
                                                      const std::ptrdiff_t stride)
  {
    if (problem.solid == nullptr)
      return std::nullopt;
    const Solid::Reading reading = problem.solid->reading(level, cell);
    if (reading.phase == ShapeLattice::Phase::gas)
      return std::nullopt;

    if (reading.phase == ShapeLattice::Phase::mixed)
      return read_point(reading.position, result, stride);
    problem.solid->fill({result, {}, stride}, box_at({}));
    return true;
  }

  bool StateAverager::read_point(const Point &position, double *result, const std::ptrdiff_t stride)
  {
    const Box one = box_at({});
    const View target = {result, {}, stride};
    sample(0, position);
    problem.physics.to_conserved(primitive.view(), one, conserved.view());
    copy_cells(conserved.view(), one, problem.physics.n_components(), target);
    return is_sound(one);
  }

  bool StateAverager::average_part(const Part &whole, double *result, const std::ptrdiff_t stride)
  {
    sample_corners(whole);

    // Most cells on a prescribed side are constant.
    if (state.depends_on_time)
      {
        const Index middle = {points.size(0) / 2, 0, 0};
        sample(middle[0], whole.centre);
        if (is_constant(corners))
          {
            problem.physics.to_conserved(primitive.view(), box_at(middle), conserved.view());
            for (int c = 0; c < problem.physics.n_components(); ++c)
              result[c * stride] = conserved.view()(middle, c);
            if (is_sound(box_at(middle)))
              return true;
          }
      }

    if (!apply_rule(whole, result, stride))
      return false;
    problem.physics.to_conserved(primitive.view(), corners, conserved.view());
    const int budget = state.depends_on_time ? most_parts_in_a_stage : most_parts;
    refine(whole, budget, result, stride);
    return true;
  }

  void StateAverager::sample(const int point, const Point &position)
  {
    positions[point] = position;
    state.evaluate(position, last_time, at_point.data());
    const View &samples = primitive.view();
    for (std::size_t c = 0; c < at_point.size(); ++c)
      samples.data[c * samples.component_stride + point] = at_point[c];
  }

  void StateAverager::sample_corners(const Part &part)
  {
    for (int k = 0; k < corners.size(0); ++k)
      sample(corners.begin[0] + k, part.corner(k));
  }

  bool StateAverager::is_constant(const Box &some_points) const
  {
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        const double *q = &primitive.view()({}, c);
        for (int p = some_points.begin[0]; p < some_points.end[0]; ++p)
          if (q[p] != q[points.size(0) / 2])
            return false;
      }
    return true;
  }

  double StateAverager::radial_rule(const Part &part, const double *values) const
  {
    const int d = problem.mesh.radial_direction();
    const double middle = values[points.size(0) / 2];
    double sum = 0.;
    double total = 0.;
    for (int k = 0; k < 3; ++k)
      {
        const double *q = values + (d == 0 ? k : 3 * k);
        const double ring = d == 0 ? q[0] - middle
                                   : (gauss_3::weight(1) * ((q[0] - middle) + (q[2] - middle)) +
                                      gauss_3::weight(0) * (q[1] - middle)) /
                                       gauss_3::total_weight;
        const double r = std::abs(part.centre[d] + (k - 1) * (gauss_3::point * part.widths[d]));
        const double weight =
          gauss_3::weight(k - 1) * (problem.mesh.axis(d).power() == 1 ? r : r * r);
        sum += weight * ring;
        total += weight;
      }
    return middle + sum / total;
  }

  bool StateAverager::apply_rule(const Part &part, double *result, const std::ptrdiff_t stride)
  {
    const int last = points.size(0) - 1;
    for (int p = 0; p <= last; ++p)
      {
        Point position = {};
        for (int d = 0; d < 3; ++d)
          position[d] = part.centre[d] + offsets[p][d] * (gauss_3::point * part.widths[d]);
        sample(p, position);
      }

    const bool is_flat = is_constant(points);
    const Box distinct = is_flat ? box_at({}) : points;
    problem.physics.to_conserved(primitive.view(), distinct, conserved.view());

    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        double *q = &conserved.view()({}, c);
        if (is_flat)
          std::fill(q + 1, q + last + 1, q[0]);
        const int d = problem.mesh.radial_direction();
        result[c * stride] = d >= 0 && part.widths[d] > 0.
                               ? radial_rule(part, q)
                               : plain_rule([q](const int p) { return q[p]; });
      }
    return is_sound(distinct);
  }

  int StateAverager::axes_to_halve()
  {
    std::vector<double> &scales = at_point;
    std::fill(scales.begin(), scales.end(), least_scale);
    problem.physics.raise_scales(
      conserved.view(), box_at({points.size(0) / 2, 0, 0}), scales.data());

    int axes = 0;
    for (int c = 0; c < n_watched; ++c)
      axes |= detector.axes_to_halve(&conserved.view()({}, c), noise_share * scales[c]);
    return axes;
  }

  void StateAverager::refine(const Part &whole,
                             const int budget,
                             double *result,
                             const std::ptrdiff_t stride)
  {
    const int n = problem.physics.n_components();
    const int n_gas = n - problem.physics.info.n_tracers;
    n_watched = n_gas;
    const int gas_axes = axes_to_halve();
    n_watched = n;
    const int all_axes = n_gas < n ? axes_to_halve() : 0;

    // Tracers must not change the gas's average. So they are averaged separately, and their mass
    // fractions are applied to its density.
    std::array<double, 5 + limits::variables> with_tracers = {};
    for (int c = 0; c < n && all_axes != 0; ++c)
      with_tracers[c] = result[c * stride];
    subdivide(whole, all_axes, budget, 0, with_tracers.data(), 1);

    n_watched = n_gas;
    subdivide(whole, gas_axes, budget, 0, result, stride);
    n_watched = n;
    for (int c = n_gas; c < n && all_axes != 0; ++c)
      result[c * stride] = with_tracers[c] / with_tracers[0] * result[0];
  }

  void StateAverager::subdivide(const Part &part,
                                const int axes,
                                const int budget,
                                const int depth,
                                double *result,
                                const std::ptrdiff_t stride)
  {
    const Box halves = box_of(halves_along(axes));
    const auto count = static_cast<int>(halves.count());
    if (axes == 0 || count > budget || depth == most_subdivisions)
      return;

    const View averages = part_averages.view().shifted({0, -depth, 0});
    std::array<Part, 8> parts{};
    std::array<int, 8> their_axes{};
    int k = 0;
    bool are_sound = true;
    for_each_index(halves, [&](const Index &half) {
      for (int d = 0; d < 3; ++d)
        {
          parts[k].widths[d] = part.widths[d] / halves.end[d];
          parts[k].centre[d] =
            part.centre[d] + (2 * half[d] + 1 - halves.end[d]) * (0.25 * part.widths[d]);
        }
      are_sound &= apply_rule(parts[k], averages({k, 0, 0}), averages.component_stride);
      sample_corners(parts[k]);
      problem.physics.to_conserved(primitive.view(), corners, conserved.view());
      their_axes[k++] = axes_to_halve();
    });

    // If the function is singular at one of the new points, keep the coarser result.
    if (!are_sound)
      return;

    const auto n_cut = static_cast<int>(their_axes.size()) -
                       static_cast<int>(std::count(their_axes.begin(), their_axes.end(), 0));
    for (k = 0; k < count && n_cut > 0; ++k)
      subdivide(parts[k],
                their_axes[k],
                (budget - count) / n_cut,
                depth + 1,
                averages({k, 0, 0}),
                averages.component_stride);
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        const double *q = &averages({}, c);
        result[c * stride] = symmetric_mean(q, count);
        if (const int d = problem.mesh.radial_direction();
            d >= 0 && halves.end[d] == 2 && part.widths[d] > 0.)
          {
            const CellLine line({parts[0].widths[d], parts[0].widths[d]},
                                1,
                                part.centre[d],
                                problem.mesh.axis(d).power());
            const double inner = 0.5 * (q[0] + q[count / 2 - 1]);
            const double outer = 0.5 * (q[count / 2] + q[count - 1]);
            result[c * stride] =
              inner + line.volume(0) / (line.volume(-1) + line.volume(0)) * (outer - inner);
          }
      }
  }

  bool StateAverager::is_sound(const Box &some_points) const
  {
    if (must_be_admissible)
      return problem.physics.admissible(conserved.view(), some_points);
    bool finite = true;
    for (int c = 0; c < problem.physics.n_components(); ++c)
      for_each_index(some_points,
                     [&](const Index &p) { finite &= std::isfinite(conserved.view()(p, c)); });
    return finite;
  }

  std::string StateAverager::complaint() const
  {
    Index point = {};
    while (is_sound(box_at(point)))
      ++point[0];
    const EquationInfo &info = problem.physics.info;
    const ConstView values = primitive.view();
    const std::string where = " at " + position_text(positions[point[0]], info.dimension) +
                              (last_time > 0. ? ", t = " + to_text(last_time) : "");
    const auto key = [&](const int c) {
      return locate(problem.settings,
                    section + "/" +
                      (c == 0 && state.gives_surface ? surface_name : info.primitive[c]));
    };

    for (int c = 0; c < problem.physics.n_components(); ++c)
      if (!std::isfinite(values(point, c)))
        return key(c) + " is " + (std::isnan(values(point, c)) ? "not a number" : "infinite") +
               where + ".\nIts formula must give a finite value wherever and whenever it is used." +
               cause_of_nan(state, c, positions[point[0]], last_time);

    const std::string rule = "\nThe state there is " + state_text(info.primitive, values, point) +
                             ", but " + problem.physics.admissibility_rule;
    for (int c = 0; c < problem.physics.n_components(); ++c)
      if (values(point, c) <= 0. &&
          std::count(info.zero_by_default.begin(), info.zero_by_default.end(), info.primitive[c]) ==
            0)
        return key(c) + " is " + to_text(values(point, c)) + where + "." + rule + ".";
    return locate(problem.settings, section) + " is not admissible" + where + "." + rule +
           ", also after rounding to conserved variables.";
  }

  std::string
  state_text(const std::vector<std::string> &names, const ConstView values, const Index &cell)
  {
    std::vector<std::string> parts;
    for (std::size_t c = 0; c < names.size(); ++c)
      parts.push_back(names[c] + " = " + to_text(values(cell, static_cast<int>(c))));
    return join(parts, ", ");
  }
} // namespace tercet::internal
