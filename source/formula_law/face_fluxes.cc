#include <tercet/base/limits.h>
#include <tercet/formula_law/face_fluxes.h>
#include <tercet/scheme/interface_marks.h>
#include <tercet/scheme/local/limiters.h>
#include <tercet/scheme/numerical_fluxes.h>

#include <algorithm>

namespace tercet::internal
{
  FaceFluxes::FaceFluxes(const FormulaLaw &law, const Physics &physics)
    : physics(physics)
    , gauss(physics)
    , x(2UL * longest_stretch)
    , mixture(longest_stretch)
    , speeds(box_of({2 * longest_stretch, 1, 1}), 2)
    , point_fluxes(box_of({longest_stretch, 4, 1}), physics.n_components())
  {
    bool is_nonlinear = false;
    for (int d = 0; d < physics.dimension(); ++d)
      {
        for (int point = 0; point < 1 << (physics.dimension() - 1); ++point)
          rows[d].emplace_back(law.along(d), physics);
        for (const KeyedFormula &speed : law.speeds[d])
          is_nonlinear |= speed.formula.depends_on(first_variable);
      }
    for (int d = 0; d < physics.dimension() && is_nonlinear && physics.n_components() == 1; ++d)
      inner_speeds.emplace_back(law.speeds[d], physics);
    if (physics.n_components() == 1 && !law.speeds_are_exact)
      guard.emplace(law, physics);
    if (physics.n_components() > 1 && is_nonlinear)
      speed_guard.emplace(law, physics);
    if (physics.flux.medium)
      interface_flux.emplace(law, physics);
  }

  void FaceFluxes::averages(const LocalFluxPass &pass)
  {
    const int d = pass.direction;
    const auto axes = GaussStates::Axes::except(pass.order_fix ? physics.dimension() : 0, d);
    for_each_stretch(pass.faces, [&](const Index &first, const int count) {
      gauss.spread(*pass.stage, axes, pass.upper_faces, moved(first, d, -1), count, 0);
      gauss.spread(*pass.stage, axes, pass.lower_faces, first, count, count);
      from_gauss_states(pass, axes, first, count);
      if (pass.stage->place.interfaces)
        mend_at_interfaces(pass, first, count);
    });
  }

  void FaceFluxes::from_gauss_states(const LocalFluxPass &pass,
                                     const GaussStates::Axes &axes,
                                     const Index &first,
                                     const int count)
  {
    const BlockStage &stage = *pass.stage;
    const int d = pass.direction;
    if (guard)
      guard->apply(stage.state,
                   stage.front.deviations,
                   stage.place,
                   d,
                   first,
                   count,
                   axes.n_points(),
                   gauss.states());
    between_points({d, first, count, stage.place, pass.widths, stage.term_rates, stage.state},
                   axes,
                   physics.flux.kind,
                   pass.fluxes);
  }

  void
  FaceFluxes::mend_at_interfaces(const LocalFluxPass &pass, const Index &first, const int count)
  {
    const Place &place = pass.stage->place;
    const int d = pass.direction;
    const auto has = [&](const int i, const int mark) {
      return (InterfaceMarks::of(place, moved(first, 0, i), d) & mark) != 0;
    };
    const auto load_faces = [&](const int begin, const int end) {
      for (int i = begin; i < end; ++i)
        for (int side = 0; side < 2; ++side)
          find_face_value(pass, moved(first, 0, i), side, {i - begin + side * (end - begin), 0, 0});
    };
    for (int begin = 0, end = 0; begin < count; begin = end + 1)
      {
        for (end = begin; end < count && has(end, InterfaceMarks::is_near) &&
                          !has(end, InterfaceMarks::is_interface);)
          ++end;
        load_faces(begin, end);
        if (end > begin)
          from_gauss_states(pass, {}, moved(first, 0, begin), end - begin);
        if (end == count || !has(end, InterfaceMarks::is_interface))
          continue;
        load_faces(end, end + 1);
        (*interface_flux)(gauss.states(), moved(first, 0, end), d, place, false, pass.fluxes);
      }
  }

  /// In a linear system, a cell at a jump has the gentler of the next two differences in its own
  /// medium as its slope. That could take a scalar out of its range, or drain supersonic flow.
  void FaceFluxes::find_face_value(const LocalFluxPass &pass,
                                   const Index &face,
                                   const int side,
                                   const Index &point)
  {
    const int n = physics.n_components();
    const int d = pass.direction;
    const int marks = InterfaceMarks::of(pass.stage->place, face, d);
    const Index cell = moved(face, d, side - 1);
    const ConstView &state = pass.stage->state;
    const View values = gauss.states();
    const ConstView &plain = (marks & InterfaceMarks::is_at_jump[side]) != 0 ? state
                             : side == 0                                     ? pass.upper_faces
                                                                             : pass.lower_faces;
    const int away = (marks & InterfaceMarks::has_room_above[side]) != 0   ? 1
                     : (marks & InterfaceMarks::has_room_below[side]) != 0 ? -1
                                                                           : 0;
    for (int c = 0; c < n; ++c)
      values(point, c) = plain(cell, c);
    if (away == 0 || n == 1 || speed_guard)
      return;

    for (int c = 0; c < n; ++c)
      {
        const auto at = [&](const int k) { return state(moved(cell, d, k * away), c); };
        values(point, c) += (0.5 - side) * away * minmod(at(1) - at(0), at(2) - at(1));
      }
    replace_inadmissible(physics, values, box_at(point), state.shifted(point - cell));
  }

  void FaceFluxes::at_centres(const FluxPass &pass)
  {
    const int d = pass.direction;
    for_each_stretch(pass.faces, [&](const Index &first, const int count) {
      centre_states(pass, pass.upper_faces, moved(first, d, -1), count, 0);
      centre_states(pass, pass.lower_faces, first, count, count);
      if (guard)
        guard->apply(pass.averages, {}, pass.stage->place, d, first, count, 1, gauss.states());
      between_points({d, first, count, pass.stage->place, pass.widths[d], pass.stage->term_rates},
                     {},
                     physics.flux.kind,
                     pass.fluxes);
    });
  }

  /// An inadmissible centre value gives way to its face's average, and that to its cell's.
  void FaceFluxes::centre_states(const FluxPass &pass,
                                 const ConstView faces,
                                 const Index &first,
                                 const int count,
                                 const int offset)
  {
    const auto axes =
      GaussStates::Axes::except(pass.order_fix ? physics.dimension() : 0, pass.direction);
    const Box stretch = box_of({count, 1, 1}).shifted(first);
    const View centres = gauss.states().shifted(moved(first, 0, -offset));

    for (int c = 0; c < physics.n_components(); ++c)
      for_each_once(count, [&](auto number, const int i) {
        using Number = decltype(number);
        const Index cell = moved(first, 0, i);
        const auto own = load<Number>(&faces(cell, c));
        Number change(0.);
        for (int t = 0; t < axes.count; ++t)
          {
            const int d = axes.directions[t];
            const auto term = [&](const int side) {
              const double *weights = pass.widths[d]->column(WidthTable::to_centre + side);
              return load_along<Number>(d, weights, cell, cell[0]) *
                     (load<Number>(&faces(moved(cell, d, 2 * side - 1), c)) - own);
            };
            change += term(0) + term(1);
          }
        store<Number>(own + change, &centres(cell, c));
      });

    replace_inadmissible(physics, centres, stretch, faces);
    replace_inadmissible(physics, centres, stretch, pass.averages);
  }

  void FaceFluxes::first_order(const ConstView averages,
                               const Index &face,
                               const int direction,
                               const Place &place,
                               const View fluxes)
  {
    for (int c = 0; c < physics.n_components(); ++c)
      for (int side = 0; side < 2; ++side)
        gauss.states()({side, 0, 0}, c) = averages(moved(face, direction, side - 1), c);

    if ((InterfaceMarks::of(place, face, direction) & InterfaceMarks::is_interface) != 0)
      return (*interface_flux)(gauss.states(), face, direction, place, true, fluxes);
    constexpr int rusanov = 1;
    static_assert(std::is_same_v<GeneralFlux<rusanov>, Rusanov>);
    between_points({direction, face, 1, place, nullptr, nullptr}, {}, rusanov, fluxes);
  }

  void FaceFluxes::between_points(const Stretch &stretch,
                                  const GaussStates::Axes &axes,
                                  const int kind,
                                  const View fluxes)
  {
    const int d = stretch.direction;
    const int n = physics.n_components();
    const int count = stretch.count;
    const View states = gauss.states();
    Place::Lists on_faces = stretch.place.centres;
    on_faces[d] = stretch.place.faces[d];

    for (int p = 0; p < axes.n_points(); ++p)
      {
        PointRow row = points_of(axes.at(p, stretch.place, on_faces),
                                 stretch.place.time,
                                 stretch.first,
                                 2 * count,
                                 states({0, p, 0}),
                                 states.component_stride);
        if (physics.flux.varies_in_space || physics.faults.is_searching)
          std::copy_n(row.x, count, std::copy_n(row.x, count, x.begin()));
        row.x = x.data();
        LawRows &law = rows[d][p];
        law(row);
        if (speed_guard && stretch.averages &&
            speed_guard->apply(
              stretch.averages, d, stretch.first, row, law, states.shifted({0, -p, 0})))
          law(row);

        std::array<const double *, 2> bounds = {law[n], law[n + 1]};
        if (n == 1)
          {
            for (int k = 0; k < 2; ++k)
              bounds[k] = std::copy_n(bounds[k], 2 * count, &speeds.view()({}, k)) - 2 * count;
            widen_speeds(stretch, row);
            report_speeds(stretch);
          }

        std::array<const double *, limits::variables> exact{};
        for (int c = 0; c < n; ++c)
          exact[c] = law[c];
        const View result = axes.count == 0 ? fluxes.shifted(Index{} - stretch.first)
                                            : point_fluxes.view().shifted({0, -p, 0});
        with_constant<0, own_flux - 1>(kind, [&](auto constant) {
          for_each_once(count, [=, q = row.variables, f = result({})](auto number, const int i) {
            using Number = decltype(number);
            const auto at = [](const double *values) { return load<Number>(values); };
            const WaveSpeeds<Number> left = {at(bounds[0] + i), at(bounds[1] + i)};
            const WaveSpeeds<Number> right = {at(bounds[0] + count + i), at(bounds[1] + count + i)};
            const auto flux = GeneralFlux<decltype(constant)::value>::between(left, right);
            // A minimum would hide a speed that is not a number.
            const Number fault =
              0. * ((left.slowest + left.fastest) + (right.slowest + right.fastest));
            for (int c = 0; c < n; ++c)
              {
                const double *values = q + c * states.component_stride + i;
                store<Number>(
                  flux(at(values), at(values + count), at(exact[c] + i), at(exact[c] + count + i)) +
                    fault,
                  f + c * result.component_stride + i);
              }
          });
        });
      }

    const std::ptrdiff_t next = point_fluxes.view().y_stride;
    for (int c = 0; c < n && axes.count > 0; ++c)
      for_each_once(count,
                    [=, from = &point_fluxes.view()({}, c), to = &fluxes(stretch.first, c)](
                      auto number, const int i) {
                      const auto read = [=](const int p) {
                        return load<decltype(number)>(from + p * next + i);
                      };
                      store(mean_over_points(axes.n_points(), read), to + i);
                    });
  }

  /// A flux that is not convex has faster waves between two states than at either.
  void FaceFluxes::widen_speeds(const Stretch &stretch, PointRow row)
  {
    if (inner_speeds.empty())
      return;

    const int count = stretch.count;
    const double *sides = row.variables;
    row.count = count;
    row.variables = mixture.data();
    LawRows &law = inner_speeds[stretch.direction];
    for (const double share : {0.25, 0.5, 0.75})
      {
        for (int i = 0; i < count; ++i)
          mixture[i] = (1. - share) * sides[i] + share * sides[count + i];
        law.try_out(row);
        for_each_once(
          count,
          [&, slowest = &speeds.view()({}, 0), fastest = &speeds.view()({}, 1)](auto number,
                                                                                const int i) {
            using Number = decltype(number);
            store(min(load<Number>(law[0] + i), load<Number>(slowest + i)), slowest + i);
            store(max(load<Number>(law[1] + i), load<Number>(fastest + i)), fastest + i);
          });
      }
  }

  void FaceFluxes::report_speeds(const Stretch &stretch)
  {
    if (stretch.rates == nullptr)
      return;

    const int d = stretch.direction;
    const double *inverse = stretch.widths->column(WidthTable::inverse);
    Pack largest(stretch.rates->at_faces);
    for_each_once(
      stretch.count,
      [&, slowest = &speeds.view()({}, 0), fastest = &speeds.view()({}, 1)](auto number,
                                                                            const int i) {
        using Number = decltype(number);
        const auto speed = [&](const int at) {
          return magnitude_of<Number>({load<Number>(slowest + at), load<Number>(fastest + at)});
        };
        const auto of_cell = [&](const int shift) {
          return load_along<Number>(d, inverse + shift, stretch.first, stretch.first[0] + i);
        };
        largest = max(Pack(max(speed(i), speed(stretch.count + i)) * max(of_cell(-1), of_cell(0))),
                      largest);
      });
    stretch.rates->at_faces = largest_lane(largest);
  }
} // namespace tercet::internal
