#include <tercet/base/text.h>
#include <tercet/scheme/cut_block.h>
#include <tercet/scheme/term_pass.h>
#include <tercet/terms/coefficient.h>

#include <cmath>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    /// Stands for K in a ghost cell where the formula has no valid value, as it may beyond the
    /// domain. It makes the faces there rough, and they then take the value inside.
    constexpr double no_value = -1e100;

    /// The c of a formula that is c times its first variable.
    std::optional<double> factor_of_first(const Graph &graph, const int number)
    {
      const Node &node = graph[number];
      if (node.operation == Operation::input && node.value == first_variable)
        return 1.;
      const bool divides = node.operation == Operation::divide;
      for (int k = divides ? 1 : 0; k < 2 && (divides || node.operation == Operation::multiply);
           ++k)
        if (const Node &constant = graph[node.arguments[k]];
            constant.operation == Operation::constant)
          if (const auto rest = factor_of_first(graph, node.arguments[1 - k]))
            return divides ? *rest / constant.value : *rest * constant.value;
      return std::nullopt;
    }
  } // namespace

  Coefficient::Coefficient(const KeyedFormula &formula,
                           const Kind kind,
                           const Gas *gas,
                           Physics &physics)
    : physics(physics)
    , gas(gas != nullptr ? std::optional(*gas) : std::nullopt)
    , kind(kind)
    , key(formula.key)
    , depends_on_state(formula.formula.depends_on(first_variable))
    , formula({formula}, physics)
    , inputs(box_of({longest_stretch, 1, 1}), physics.n_components())
    , centroids(longest_stretch)
    , values{centroids, centroids, centroids}
  {
    (kind == Kind::of_tracers ? per_density : own.constant) = formula.formula.constant();
    if (kind == Kind::viscosity)
      per_density = factor_of_first(*formula.formula.graph, formula.formula.node);
    for (std::optional<double> *factor : {&own.constant, &per_density})
      if (*factor && !is_valid(**factor))
        factor->reset(); // The formula will be blamed where it is read.
    if (own.constant)
      return;

    FieldCounts &counts = physics.terms.fields;
    own.plain = counts.wide++;
    own.shift = std::exchange(counts.near, counts.near + 2);
    own.on_faces = physics.n_components() + counts.on_faces++;
  }

  /// Round-off may take a quantity out of its range, where a formula such as sqrt(u) would fail.
  void Coefficient::load_cells(const BlockStage &stage, const Index &first, const int count)
  {
    const int n = physics.n_components();
    for (int c = 0; c < n && (depends_on_state || c == 0); ++c)
      {
        const double *from = c == 0 ? stage.state(first)
                                    : &stage.front.primitives(first, c < gas->energy() ? c - 1 : c);
        for_each_once(
          count,
          [=, to = &inputs.view()({}, c), range = stage.ranges[c]](auto number, const int i) {
            using Number = decltype(number);
            store<Number>(
              min(Number(range.greatest), max(Number(range.least), load<Number>(from + i))),
              to + i);
          });
      }
  }

  /// Along a radius, a cell's average belongs to its centroid.
  PointRow Coefficient::points(const BlockStage &stage, const Index &first, const int count)
  {
    const Place &place = stage.place;
    PointRow row = points_of(
      place.centres, place.time, first, count, inputs.view()({}), inputs.view().component_stride);
    const int d = physics.dimension() - 1;
    if (stage.widths[d]->power() == 0)
      return row;
    for (int i = 0; i < (d == 0 ? count : 1); ++i)
      centroids[i] = centroid(place, d, first[d] + i);
    if (d == 0)
      row.x = centroids.data();
    else
      row.y = centroids[0];
    return row;
  }

  /// Writes K for the inputs.
  void
  Coefficient::read(const BlockStage &stage, const Index &first, const int count, double *result)
  {
    formula.try_out(points(stage, first, count));
    for_each_once(
      count,
      [=, given = formula[0], rho = inputs.view()({}), is_specific = kind == Kind::of_tracers](
        auto number, const int i) {
        using Number = decltype(number);
        store<Number>(is_specific ? load<Number>(rho + i) * load<Number>(given + i)
                                  : load<Number>(given + i),
                      result + i);
      });
  }

  void
  Coefficient::reject(const BlockStage &stage, const Index &first, const int count, double *result)
  {
    const PointRow row = points(stage, first, count);
    for (int i = 0; i < count; ++i)
      if (!is_valid(result[i]))
        {
          result[i] = no_value;
          const Index cell = moved(first, 0, i);
          if (!stage.front.cells.contains(cell) ||
              (stage.cut != nullptr && !stage.cut->has_gas(cell)))
            continue;
          failed_cell = failed_cell.value_or(cell);
          formula({1, row.x + i, row.y, row.z, row.time, row.variables + i, row.stride});
          if (*formula[0] < 0.)
            physics.faults.first = key + " is " + to_text(*formula[0]) + " at " +
                                   position_text({row.x[i], row.y, row.z}, physics.dimension()) +
                                   ", t = " + to_text(row.time) + ".\nIt must not be negative.";
        }
  }

  void Coefficient::evaluate(const BlockStage &stage, const Box &wide)
  {
    if (own.constant)
      return;
    View plain = stage.front.wide;
    plain.data += own.plain * plain.component_stride;
    if (per_density)
      return sweep(
        wide, physics.vectorize, [=, state = stage.state, factor = *per_density](auto number) {
          using Number = decltype(number);
          for_each_row(wide, [&](const Index &row) {
            for_each_pack<Number>(
              wide, [factor, rho = state(row), to = plain(row)](const std::ptrdiff_t i) {
                store<Number>(factor * load<Number>(rho + i), to + i);
              });
          });
        });

    for_each_stretch(wide, [&](const Index &first, const int count) {
      load_cells(stage, first, count);
      read(stage, first, count, plain(first));
      bool are_valid = true;
      for_each_once(count, [&are_valid, found = plain(first)](auto number, const int i) {
        are_valid &= all(is_valid(load<decltype(number)>(found + i)));
      });
      if (!are_valid)
        reject(stage, first, count, plain(first));
    });
  }

  /// Into the first row of values.
  void Coefficient::read_state(const BlockStage &stage, const Index &first, const int count)
  {
    physics.to_primitive(
      stage.state.shifted(Index{} - first), box_of({count, 1, 1}), inputs.view());
    read(stage, first, count, values[0].data());
    for (int i = 0; i < count; ++i)
      values[0][i] = is_valid(values[0][i]) ? values[0][i] : 0.;
  }

  void Coefficient::read_diffusivity(const BlockStage &stage, const Box &cells, const View &result)
  {
    for_each_stretch(cells, [&](const Index &first, const int count) {
      read_state(stage, first, count);
      for (int i = 0; i < count; ++i)
        result(first)[i] = gas ? values[0][i] / stage.state(first)[i] : values[0][i];
    });
  }
} // namespace tercet::internal
