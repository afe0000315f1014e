#include <tercet/formulas/coefficients.h>
#include <tercet/gas/gas.h>
#include <tercet/scheme/interface_marks.h>
#include <tercet/sources/cell_rates.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// The state, one later, and two beside it for each unknown.
    int slots_length(const SourceFormulas &source)
    {
      return (2 + 2 * source.size()) * lanes<Pack>;
    }

    SeparatedFormulas separated(const SourceFormulas &source)
    {
      return separate_coefficients(without_keys(source.formulas), source.physics.n_components());
    }
  } // namespace

  CellRates::CellRates(const SourceFormulas &source)
    : source(source)
    , start(source.physics.n_components())
    , push(start)
    , is_frozen(source.size())
    , n(source.physics.n_components())
    , rows(separated(source).rest, slots_length(source))
    , forcing(source.size())
    , steady(source.size())
  {
    const std::vector<Formula> of_position = separated(source).coefficients;
    n_coefficients = static_cast<int>(of_position.size());
    n_points = n_coefficients > 0 ? source.axes.n_points() : 1;
    for (int p = 0; p <= n_points && n_coefficients > 0; ++p)
      coefficient_rows.emplace_back(of_position, longest_stretch);
    inputs = CellArray(box_of({slots_length(source), 1, 1}), n + 1 + n_coefficients);
    coefficients =
      CellArray(box_of({longest_stretch + lanes<Pack>, n_points, 1}), n_coefficients + 1);
    values = CellArray(box_of({slots_length(source), n_points, 1}), source.size());
  }

  void CellRates::locate(const Place &place, const Index &first, const int count)
  {
    if (n_coefficients == 0)
      return;
    // A cell at an interface is read at its centre.
    const double *rough = InterfaceMarks::rough_cells(place, first);
    RowEvaluator &centres = coefficient_rows.back();
    if (rough != nullptr)
      centres(points_of(place.centres, 0., first, count, nullptr, 0));
    for (int p = 0; p < n_points; ++p)
      {
        coefficient_rows[p](
          points_of(source.axes.at(p, place, place.centres), 0., first, count, nullptr, 0));
        for (int k = 0; k < n_coefficients; ++k)
          {
            double *row = &coefficients.view()({0, p, 0}, k);
            std::copy_n(coefficient_rows[p][k], count, row);
            for (int i = 0; i < count && rough != nullptr; ++i)
              row[i] = rough[i] > 0. ? centres[k][i] : row[i];
            std::fill_n(
              row + count, lanes<Pack>, +row[count - 1]); // For the lanes beyond the stretch.
          }
      }
  }

  void CellRates::begin(const int i, const Packs *background)
  {
    offset = i;
    for (int k = 0; k < source.size(); ++k)
      {
        forcing[k] = push[source.components[k]] / span;
        steady[k] = Pack(0.);
      }
    if (background == nullptr)
      return;

    for (int c = 0; c <= n; ++c)
      store(c < n ? (*background)[c] : Pack(0.), &inputs.view()({}, c));
    evaluate(1);
    // A background has no tracers, and so keeps none from their sources.
    for (int k = 0; k < source.size() && source.components[k] < n - source.physics.info.n_tracers;
         ++k)
      steady[k] = read(0, k);
  }

  void CellRates::put(const int slot, const Packs &y, const Pack &time)
  {
    const View own = inputs.view().shifted({-slot * lanes<Pack>, 0, 0});
    const Pack share = time * (1. / span);
    for (int c = 0; c < n; ++c)
      store<Pack>(start[c] + share * push[c], &own({}, c));
    for (int k = 0; k < source.size(); ++k)
      store(y[k], &own({}, source.components[k]));
    store<Pack>(start_time + time, &own({}, n));
  }

  void CellRates::evaluate(const int n_slots)
  {
    const int count = n_slots * lanes<Pack>;
    const View own = inputs.view();
    source.to_primitive(own, box_of({count, 1, 1}));
    for (int p = 0; p < n_points; ++p)
      {
        for (int k = 0; k < n_coefficients; ++k)
          for (int i = 0; i < count; i += lanes<Pack>)
            store(load<Pack>(&coefficients.view()({offset, p, 0}, k)), &own({i, 0, 0}, n + 1 + k));
        rows({count, nullptr, 0., 0., 0., own({}), own.component_stride});
        for (int k = 0; k < source.size() && n_points > 1; ++k)
          std::copy_n(rows[k], count, &values.view()({0, p, 0}, k));
      }
  }

  Pack CellRates::read(const int slot, const int k) const
  {
    if (n_points == 1)
      return load<Pack>(rows[k] + slot * lanes<Pack>);
    return mean_over_points(n_points, [&](const int p) {
      return load<Pack>(&values.view()({slot * lanes<Pack>, p, 0}, k));
    });
  }

  Lanes CellRates::are_admissible(const Packs &y, const Pack &time)
  {
    put(0, y, time);
    const auto holds = [&](const int begin, const int end) {
      return source.physics.admissible(inputs.view(), {{begin, 0, 0}, {end, 1, 1}});
    };
    if (holds(0, lanes<Pack>))
      return all_lanes();
    return gather<Pack>([&](const int lane) { return holds(lane, lane + 1) ? 1. : 0.; }) > Pack(0.);
  }

  void CellRates::find_sizes(const Packs &y, const Pack &time, Packs &sizes)
  {
    for (int k = 0; k < source.size(); ++k)
      {
        sizes[k] = abs(y[k]);
        const Gas gas(source.physics.dimension(), source.gas.gamma);
        if (!source.physics.info.is_fluid || source.components[k] != gas.energy())
          continue;
        // Less than this share of the energy is lost in round-off.
        constexpr double least_internal_share = 1e-7;
        put(0, y, time);
        const Pack kinetic =
          0.5 * gas.twice_kinetic<Pack>(inputs.view()({}), inputs.view().component_stride);
        sizes[k] = max(y[k] - kinetic, least_internal_share * sizes[k]);
      }
  }
} // namespace tercet::internal
