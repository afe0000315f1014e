#include <tercet/measurements/point_reconstruction.h>
#include <tercet/numerics/limited_slope.h>
#include <tercet/water/shallow_water.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Three values along each axis, with x running fastest.
    using Cube = std::array<double, 27>;
    constexpr Index cube_strides = {1, 3, 9};

    Cube cube_around(const ConstView values,
                     const int component,
                     const PointInCell &point,
                     const int dimension)
    {
      const Index middle = {
        point.parabolas[0].middle(), point.parabolas[1].middle(), point.parabolas[2].middle()};
      Cube cube;
      double *next = cube.data();
      for_each_index(neighbourhood(dimension),
                     [&](const Index &offset) { *next++ = values(middle + offset, component); });
      return cube;
    }

    /// Reduces the cube an axis at a time to its value at the point, or to its slope along `axis`.
    double at_point(Cube cube, const PointInCell &point, const int dimension, const int axis = -1)
    {
      for (int d = 0; d < dimension; ++d)
        {
          const Parabola &parabola = point.parabolas[d];
          const Parabola::Weights weights =
            d == axis ? parabola.slope(point.distance[d]) : parabola.rise(point.distance[d]);
          for (int i = 0; i < cube_strides[dimension - 1 - d]; ++i)
            cube[i] = (d == axis ? 0. : cube[3 * i + 1]) +
                      weights(cube[3 * i], cube[3 * i + 1], cube[3 * i + 2]);
        }
      return cube[0];
    }

    /// Turns averages into values at the cell's lower face, centre and upper face along each axis.
    void to_samples(Cube &cube, const PointInCell &point, const int dimension)
    {
      for (int d = 0; d < dimension; ++d)
        {
          const Parabola &parabola = point.parabolas[d];
          const double half = 0.5 * parabola.width();
          const std::array rises = {parabola.rise(-half), parabola.rise(0.), parabola.rise(half)};
          const int step = cube_strides[d];
          for_each_index(
            box_of(on_axes(dimension, 3, 1)).with_range(d, 0, 1), [&](const Index &start) {
              double *q = &cube[start[0] + 3 * start[1] + 9 * start[2]];
              const std::array averages = {q[0], q[step], q[2 * step]};
              for (int i = 0; i < 3; ++i)
                q[i * step] = averages[1] + rises[i](averages[0], averages[1], averages[2]);
            });
        }
    }

    /// How far smooth data may overshoot the averages within a cell at a side; positive is upwards.
    /// The averages `q[i * step]` lead inwards over `n` more cells. Beside a jump this is 0.
    double excess_at_side(const double *q,
                          const std::ptrdiff_t step,
                          const int n,
                          const Point &inverse_gaps)
    {
      Point falls = {};
      for (int i = 0; i < 3; ++i)
        falls[i] =
          i < n ? (q[i * step] - q[(i + 1) * step]) * inverse_gaps[i] : falls[std::max(i - 1, 0)];

      // (5 falls[0] - 2 falls[1]) / 3 is twice the parabola's value at the side less the average.
      const double fall = minmod_of(falls[0], falls[1], falls[2]);
      const double excess = minmod_of(fall, fall, (5. * falls[0] - 2. * falls[1]) / 3.);
      const double roughness = n < 3 ? 0. : std::abs(falls[0] - 2. * falls[1] + falls[2]);
      return std::copysign(std::max(0., std::abs(excess) - roughness), excess);
    }

    /// The same within any other cell, with averages that are known from `first` to `last`.
    double
    excess_at_extremum(const double *q, const std::ptrdiff_t step, const int first, const int last)
    {
      const auto rise = [&](const int i) { return q[(i + 1) * step] - q[i * step]; };
      const auto curvature = [&](const int i) { return rise(i) - rise(i - 1); };
      const bool has_extremum = (rise(first) < 0.) != (rise(last - 1) < 0.);
      return has_extremum
               ? -0.5 * minmod_of(curvature(first + 1), curvature(0), curvature(last - 1))
               : 0.;
    }
  } // namespace

  PointInCell::PointInCell(const BlockMesh &mesh,
                           const BlockId &block,
                           const Index &global,
                           const Point &position)
    : cell(global - mesh.first_cell(block))
    , stencil(box_at({}))
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        parabolas[d] = Parabola(axis, block.level, global[d]);
        distance[d] = position[d] - axis.centre(block.level, global[d]);

        const int below = axis.is_periodic() ? 2 : global[d];
        const int above = axis.is_periodic() ? 2 : axis.n_cells(block.level) - 1 - global[d];
        stencil = stencil.with_range(
          d, -std::min(below, above == 0 ? 3 : 2), std::min(above, below == 0 ? 3 : 2) + 1);

        const int inwards = below == 0 ? 1 : -1;
        for (int i = 0; i < stencil.size(d) - 1 && std::min(below, above) == 0; ++i)
          inverse_gaps[d][i] = 2. * parabolas[d].width() /
                               (axis.width(block.level, global[d] + i * inwards) +
                                axis.width(block.level, global[d] + (i + 1) * inwards));
      }
  }

  PointReconstruction::PointReconstruction(const Physics &physics)
    : physics(physics)
    , dimension(physics.dimension())
    , sample_row(box_of({3 * cube_strides[dimension - 1] + 1, 1, 1}))
    , samples(sample_row, physics.n_components())
    , primitive(box_at({}).grown(on_axes(dimension, 3)), physics.n_components())
    , biases(physics.n_components())
    , pair(box_of({2, 1, 1}), physics.n_components())
    , flattened(box_at({}).grown(on_axes(dimension, 3)), physics.n_components())
  {}

  void
  PointReconstruction::operator()(const ConstView block, const PointInCell &point, double *inputs)
  {
    const ConstView conserved = block.shifted(Index{} - point.cell);
    find_variables(conserved, point, physics.n_stored(), inputs);
    if (physics.info.has_bed)
      find_bed(conserved, point, inputs);
  }

  // The bed is what the depth leaves of the surface, so that still water is level at any point.
  // Beside dry land all values are the cell's own.
  void
  PointReconstruction::find_bed(const ConstView conserved, const PointInCell &point, double *inputs)
  {
    const int n = physics.n_components();
    const auto rise_to = [&](const Index &cell) {
      return (*conserved(cell) - *conserved({})) + (conserved(cell, n) - conserved({}, n));
    };
    double depth = *conserved({});
    for_each_index(point.stencil,
                   [&](const Index &cell) { depth = std::max(depth, -2. * rise_to(cell)); });
    for_each_index(point.stencil,
                   [&](const Index &cell) { *flattened.view()(cell) = depth + rise_to(cell); });

    std::array<double, 9> level = {};
    find_variables(flattened.view(), point, n, level.data());
    inputs[n] = conserved({}, n) + ((level[0] - depth) - (inputs[0] - *conserved({})));
    for (int d = 1; d <= dimension; ++d)
      inputs[d * (n + 1) + n] = level[d * n] - inputs[d * (n + 1)];

    bool is_at_shore = false;
    const Index middle = {point.parabolas[0].middle(), point.parabolas[1].middle(), 0};
    for_each_index(neighbourhood(dimension).shifted(middle),
                   [&](const Index &cell) { is_at_shore |= *conserved(cell) <= dry_depth; });
    if (!is_at_shore)
      return;
    physics.to_primitive(conserved, box_at({}), dense_view(inputs, box_at({})));
    inputs[n] = conserved({}, n);
  }

  void PointReconstruction::find_variables(const ConstView conserved,
                                           const PointInCell &point,
                                           const int stride,
                                           double *inputs)
  {
    const int n = physics.n_components();
    physics.to_primitive(conserved, point.stencil, primitive.view());
    for (int k = 0; k < n; ++k)
      {
        const Cube cube = cube_around(primitive.view(), k, point, dimension);
        for (int d = 0; d < dimension; ++d)
          inputs[(1 + d) * stride + k] = at_point(cube, point, dimension, d);
      }

    const Box one = box_at({});
    sample(conserved, point);
    if (physics.admissible(samples.view(), sample_row))
      {
        physics.to_primitive(samples.view(), sample_row, samples.view());
        find_biases(conserved, point);
        for (int k = 0; k < n; ++k)
          inputs[k] = limited(k, point);
        physics.to_conserved(dense_view(inputs, one), one, pair.view());
        if (physics.admissible(pair.view(), one))
          return;
      }
    copy_cells(primitive.view(), one, n, dense_view(inputs, one));
  }

  void PointReconstruction::sample(const ConstView conserved, const PointInCell &point)
  {
    const int n_samples = sample_row.size(0) - 1;
    for (int c = 0; c < physics.n_components(); ++c)
      {
        Cube cube = cube_around(conserved, c, point, dimension);
        double *values = &samples.view()({}, c);
        values[n_samples] = at_point(cube, point, dimension);
        to_samples(cube, point, dimension);
        std::copy_n(cube.begin(), n_samples, values);
      }
  }

  // In a shear flow, say, the pressure of every average is too high by the same second-order
  // amount. The mean over two states on the cell's slope shows three times that.
  void PointReconstruction::find_biases(const ConstView conserved, const PointInCell &point)
  {
    const Box both = box_of({2, 1, 1});
    std::fill(biases.begin(), biases.end(), 0.);
    for (int d = 0; d < dimension; ++d)
      {
        if (point.stencil.size(d) < 3)
          continue;
        const Index middle = moved({}, d, point.parabolas[d].middle());
        for (int c = 0; c < physics.n_components(); ++c)
          {
            const double behind = conserved(middle, c) - conserved(moved(middle, d, -1), c);
            const double ahead = conserved(moved(middle, d, 1), c) - conserved(middle, c);
            const double rise = 0.5 * minmod_of(behind, ahead, ahead);
            pair.view()({}, c) = conserved({}, c) - rise;
            pair.view()({1, 0, 0}, c) = conserved({}, c) + rise;
          }
        if (!physics.admissible(pair.view(), both))
          continue;

        physics.to_primitive(pair.view(), both, pair.view());
        for (int k = 0; k < physics.n_components(); ++k)
          biases[k] += std::abs(0.5 * (pair.view()({}, k) + pair.view()({1, 0, 0}, k)) -
                                primitive.view()({}, k));
      }
  }

  ValueRange PointReconstruction::bounds(const int variable, const PointInCell &point) const
  {
    const ConstView cells = primitive.view();
    ValueRange range = ValueRange::empty();
    for_each_index(intersection(neighbourhood(dimension), point.stencil),
                   [&](const Index &cell) { range.include(cells(cell, variable)); });

    if (variable >= physics.n_components() - physics.info.n_tracers)
      return range; // A mass fraction must not leave it, even where it looks smooth.

    range = {range.least - biases[variable], range.greatest + biases[variable]};
    for (int d = 0; d < dimension; ++d)
      {
        const double *q = &cells({}, variable);
        const std::ptrdiff_t step = cells.offset(moved(cells.first, d, 1));
        const int first = point.stencil.begin[d];
        const int last = point.stencil.end[d] - 1;
        const double excess =
          first < 0 && last > 0
            ? excess_at_extremum(q, step, first, last)
            : excess_at_side(q, first == 0 ? step : -step, last - first, point.inverse_gaps[d]);
        (excess > 0. ? range.greatest : range.least) += excess;
      }
    return range;
  }

  double PointReconstruction::limited(const int variable, const PointInCell &point) const
  {
    const double own = primitive.view()({}, variable);
    const double *values = &samples.view()({}, variable);
    const int last = sample_row.size(0) - 1;
    const ValueRange range = bounds(variable, point);

    double share = 1.;
    for (int i = 0; i < last; ++i)
      if (const double kept = std::clamp(values[i], range.least, range.greatest); kept != values[i])
        share = std::min(share, (kept - own) / (values[i] - own));
    return std::clamp(own + share * (values[last] - own), range.least, range.greatest);
  }
} // namespace tercet::internal
