#include <tercet/base/limits.h>
#include <tercet/formulas/coefficients.h>
#include <tercet/numerics/jacobian.h>
#include <tercet/numerics/limited_slope.h>
#include <tercet/numerics/linear_solve.h>
#include <tercet/scheme/numerical_fluxes.h>
#include <tercet/sources/source_formulas.h>
#include <tercet/sources/steady_slopes.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// How many cells on either side of a face are searched for a jump, and how many make up its
    /// values. The search goes further, since a jump may lie anywhere between two centres.
    constexpr int searched_cells = 3;
    constexpr int stencil_cells = 2;

    Box cells_around(const Box &faces, const int d, const int count)
    {
      return faces.with_range(d, faces.begin[d] - count, faces.end[d] + count - 1);
    }

    /// Whether one of the three steps between four values outweighs the others by far.
    template <typename Number>
    auto has_lone_step(const std::array<Number, 4> &values)
    {
      constexpr double least_ratio = 3.;
      constexpr double round_off = 1e-11;
      const Number below = abs(values[1] - values[0]);
      const Number middle = abs(values[2] - values[1]);
      const Number above = abs(values[3] - values[2]);
      const Number largest = max(max(below, above), middle);
      return largest > least_ratio * (((below + above) + middle) - largest) +
                         round_off * (abs(values[1]) + abs(values[2]));
    }

    /// At the faces near a jump of the source, reconstructs the deviation from the slope A⁻¹S that
    /// a steady state has in each cell. doc/method.md has the formulas.
    class SteadySlopes : public Term
    {
    public:
      SteadySlopes(const Settings &settings,
                   const FormulaLaw &law,
                   const SourceFormulas &source,
                   const std::vector<Formula> &jumping)
        : physics(source.physics)
        , n(physics.n_components())
        , axes(settings.mesh.axes)
        , components(source.components)
        , n_coefficients(static_cast<int>(jumping.size()))
        , coefficients(jumping, longest_stencil)
        , source_rows(source.formulas, physics)
        , readings(around_stretch(), n_coefficients)
        , is_near_jump(longest_stretch)
        , states(box_of({longest_stencil, 1, 1}), n)
        , increments(box_of({longest_stencil, 1, 1}), n)
        , sources(box_of({longest_stencil, 1, 1}), n)
        , speeds(longest_stencil)
        , jacobians(box_of({longest_stencil, n + 1, 1}), n)
        , steady_rises(around_stretch(), n)
        , square(1UL * n * n)
      {
        for (int d = 0; d < physics.dimension(); ++d)
          {
            laws.emplace_back(law.along(d), physics);
            may_jump_along[d] = std::any_of(jumping.begin(), jumping.end(), [=](const Formula &f) {
              return may_jump_across(f, d);
            });
          }
      }

      void adjust_faces(const BlockStage &stage, const FaceRows &rows) override
      {
        // A stiff source would carry its stiffness into the fluxes, which are explicit.
        if (!may_jump_along[rows.direction] || stage.solves_source_by_cell)
          return;
        for_each_stretch(rows.faces, [&](const Index &first, const int count) {
          if (!find_jumps(stage.place, rows.direction, first, count))
            return;
          const auto counts = [&](const int i) {
            return is_near_jump[i] > 0. &&
                   is_inside(stage.place, rows.direction, moved(first, 0, i));
          };
          for (int begin = 0, end = 0; begin < count; begin = end + 1)
            {
              for (end = begin; end < count && counts(end);)
                ++end;
              if (end > begin)
                adjust_run(stage, rows, stretch_of(moved(first, 0, begin), end - begin));
            }
        });
      }

    private:
      static constexpr int longest_stencil = longest_stretch + 2 * searched_cells;

      Box around_stretch() const
      {
        return box_of({longest_stretch, 1, 1}).grown(on_axes(physics.dimension(), searched_cells));
      }

      /// Fills `is_near_jump` for a stretch of faces, and returns whether any is.
      bool find_jumps(const Place &place, const int d, const Index &first, const int count)
      {
        const View values = readings.view().shifted(first);
        const Box cells = cells_around(stretch_of(first, count), d, searched_cells);
        for_each_row(cells, [&](Index row) {
          row[0] = cells.begin[0];
          coefficients(points_of(place.centres, place.time, row, cells.size(0), nullptr, 0));
          for (int k = 0; k < n_coefficients; ++k)
            std::copy_n(coefficients[k], cells.size(0), &values(row, k));
        });

        bool has_any = false;
        std::fill_n(is_near_jump.begin(), count, 0.);
        const std::ptrdiff_t step = &values(moved(first, d, 1), 0) - &values(first, 0);
        for (int k = 0; k < n_coefficients; ++k)
          for_each_once(count, [&, own = &values(first, k)](auto number, const int i) {
            using Number = decltype(number);
            const auto at = [&](const int j) { return load<Number>(own + i + j * step); };
            if (const auto jumps = has_lone_step<Number>({at(-3), at(-2), at(-1), at(0)}) ||
                                   has_lone_step<Number>({at(-1), at(0), at(1), at(2)});
                any(jumps))
              {
                store<Number>(select(jumps, Number(1.), load<Number>(&is_near_jump[i])),
                              &is_near_jump[i]);
                has_any = true;
              }
          });
        return has_any;
      }

      /// Ghost cells beyond a side obey its rule, and not the source there.
      bool is_inside(const Place &place, const int d, const Index &face) const
      {
        return place.centres[d][face[d] - stencil_cells] > axes[d].lower &&
               place.centres[d][face[d] + stencil_cells - 1] < axes[d].upper;
      }

      void adjust_run(const BlockStage &stage, const FaceRows &rows, const Box &faces)
      {
        const int d = rows.direction;
        const View rises = steady_rises.view().shifted(faces.begin);
        const Box cells = cells_around(faces, d, stencil_cells);
        for_each_row(cells, [&](Index row) {
          row[0] = cells.begin[0];
          read_sources(stage, d, row, cells.size(0));
          read_jacobians(stage, d, row, cells.size(0));
          for (int i = 0; i < cells.size(0); ++i)
            {
              const Index cell = moved(row, 0, i);
              const double half_width = 0.5 / stage.widths[d]->column(WidthTable::inverse)[cell[d]];
              const Values slope = steady_slope(i);
              for (int c = 0; c < n; ++c)
                rises(cell, c) = half_width * slope[c];
            }
        });

        const View tried = states.view().shifted(faces.begin);
        for (int side = 0; side < 2; ++side)
          {
            const View &values = side == 0 ? rows.below : rows.above;
            for_each_index(faces, [&](const Index &face) {
              for (int c = 0; c < n; ++c)
                tried(face, c) = face_value(stage, rises, d, face, side, c, values(face, c));
            });
            replace_inadmissible(physics, tried, faces, values);
            copy_cells(tried, faces, n, values);
          }
      }

      /// The mean of the two Gauss points along d, as the source's own term has it.
      void read_sources(const BlockStage &stage, const int d, const Index &first, const int count)
      {
        fill_cells(0., box_of({count, 1, 1}), n, sources.view());
        for (const Place::Lists &gauss : stage.place.gauss)
          {
            Place::Lists lists = stage.place.centres;
            lists[d] = gauss[d];
            source_rows.try_out(points_of(lists,
                                          stage.place.time,
                                          first,
                                          count,
                                          stage.state(first),
                                          stage.state.component_stride));
            for (std::size_t k = 0; k < components.size(); ++k)
              for (int i = 0; i < count; ++i)
                sources.view()({i, 0, 0}, components[k]) +=
                  0.5 * source_rows[static_cast<int>(k)][i];
          }
      }

      void read_jacobians(const BlockStage &stage, const int d, const Index &first, const int count)
      {
        const View moving = states.view();
        LawRows &law = laws[d];
        const auto evaluate = [&](const int j, const double sign) {
          copy_cells(stage.state, box_of({count, 1, 1}), n, moving, first);
          for (int i = 0; i < count && j >= 0; ++i)
            moving({i, 0, 0}, j) += sign * increments.view()({i, 0, 0}, j);
          law.try_out(points_of(stage.place.centres,
                                stage.place.time,
                                first,
                                count,
                                moving({}),
                                moving.component_stride));
          for (int i = 0; i < count && j < 0; ++i)
            {
              speeds[i] = magnitude_of<double>({law[n][i], law[n + 1][i]});
              for (int c = 0; c < n; ++c)
                increments.view()({i, 0, 0}, c) =
                  increment_for_flux(moving({i, 0, 0}, c), law[c][i], speeds[i]);
            }
          return [&law](const int k) { return law[k]; };
        };
        find_jacobian(
          Differences::central,
          count,
          n,
          evaluate,
          [&](const int j) { return &increments.view()({}, j); },
          jacobians.view());
      }

      using Values = std::array<double, limits::variables>;

      /// (A² + ε²)⁻¹ A S, which is A⁻¹S without the waves that stand still.
      Values steady_slope(const int i)
      {
        constexpr double least_speed_share = 0.01;
        const double least_speed = least_speed_share * speeds[i];
        const auto a = [&](const int k, const int j) { return jacobians.view()({i, j, 0}, k); };
        Values slope = {};
        for (int k = 0; k < n; ++k)
          for (int c = 0; c < n; ++c)
            {
              slope[k] += a(k, c) * sources.view()({i, 0, 0}, c);
              double &entry = square[k * n + c] = k == c ? least_speed * least_speed : 0.;
              for (int j = 0; j < n; ++j)
                entry += a(k, j) * a(j, c);
            }
        solve_in_place(square.data(), n, slope.data());
        return slope;
      }

      /// The steady slope counts in full if it explains half of the cell's differences to its
      /// neighbours. If it explains none, or is not finite, the `plain` value stays.
      static double face_value(const BlockStage &stage,
                               const ConstView &rises,
                               const int d,
                               const Index &face,
                               const int side,
                               const int c,
                               const double plain)
      {
        const Index cell = moved(face, d, side - 1);
        const auto state = [&](const int k) { return stage.state(moved(cell, d, k), c); };
        const auto rise = [&](const int k) { return rises(moved(cell, d, k), c); };
        const double below = (state(0) - state(-1)) - (rise(0) + rise(-1));
        const double above = (state(1) - state(0)) - (rise(0) + rise(1));
        const double variation = std::abs(state(0) - state(-1)) + std::abs(state(1) - state(0));
        const double unexplained = std::abs(below) + std::abs(above);
        if (!(unexplained < variation))
          return plain;

        const auto weight = [&](const int k) {
          return stage.widths[d]->column(WidthTable::half_change + k)[cell[d]];
        };
        const double to_face = std::clamp(
          rise(0) + limited_rise(below, above, weight(0), weight(1)), -variation, variation);
        const double share = std::min(2. * (1. - unexplained / variation), 1.);
        return plain + share * ((state(0) + (side == 0 ? to_face : -to_face)) - plain);
      }

      const Physics &physics;
      int n;
      std::array<AxisSettings, 3> axes;
      std::vector<int> components;
      std::array<bool, 3> may_jump_along = {};
      /// The parts of the source that depend on position alone, and may jump.
      int n_coefficients;
      RowEvaluator coefficients;
      LawRows source_rows;
      std::vector<LawRows> laws;

      // Scratch for a stretch of faces, and for rows of the cells around those.
      CellArray readings;
      std::vector<double> is_near_jump;
      CellArray states;
      CellArray increments;
      CellArray sources;
      std::vector<double> speeds;
      CellArray jacobians;
      CellArray steady_rises;
      std::vector<double> square;
    };
  } // namespace

  void add_steady_slopes(const Settings &settings, const FormulaLaw &law, Physics &physics)
  {
    // A scalar's faces must stay within its range. Media and a background have their own faces.
    if (physics.n_components() == 1 || !is_local(settings.scheme) || physics.flux.medium ||
        settings.background_state)
      return;
    const SourceFormulas source(settings, physics);
    std::vector<Formula> jumping;
    for (const Formula &coefficient :
         separate_coefficients(without_keys(source.formulas), physics.n_components()).coefficients)
      for (int d = 0; d < physics.dimension(); ++d)
        if (may_jump_across(coefficient, d))
          {
            jumping.push_back(coefficient);
            break;
          }
    if (!jumping.empty())
      physics.terms.add(std::make_unique<SteadySlopes>(settings, law, source, jumping));
  }
} // namespace tercet::internal
