#include <tercet/formula_law/gauss_states.h>
#include <tercet/formula_law/law_rows.h>
#include <tercet/formulas/function.h>
#include <tercet/numerics/jacobian.h>
#include <tercet/terms/terms.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// Turns a gas's states into primitive ones. Unlike Physics::to_primitive(), whose results are
    /// shown to the user, this takes one division for the velocity and the pressure.
    template <int dim>
    void
    make_primitive(const Physics &physics, const IdealGas &gas, const View &states, const Box &box)
    {
      sweep(box, physics.vectorize, [=, n = physics.n_components()](auto number) {
        using Number = decltype(number);
        const std::ptrdiff_t stride = states.component_stride;
        for_each_row(box, [&](const Index &row) {
          for_each_pack_once<Number>(
            box, [&, q = states(row)](const std::ptrdiff_t i, const auto &out) {
              const Number volume = 1. / load<Number>(q + i);
              std::array<Number, dim> twice_kinetic;
              TERCET_UNROLL
              for (int a = 0; a < dim; ++a)
                {
                  const auto momentum = load<Number>(q + i + (1 + a) * stride);
                  twice_kinetic[a] = momentum * (momentum * volume);
                  out.put(momentum * volume, q + i + (1 + a) * stride);
                }
              double *energy = q + i + (dim + 1) * stride;
              out.put(
                gas.pressure_of<Number>(load<Number>(energy) - 0.5 * symmetric_sum(twice_kinetic)),
                energy);
              for (int c = dim + 2; c < n; ++c)
                out.put(load<Number>(q + i + c * stride) / load<Number>(q + i), q + i + c * stride);
            });
        });
      });
    }

    /// Averages by Gauss's rule, and watches how stiff the source is.
    class SourceTerm : public Term
    {
    public:
      SourceTerm(const std::vector<KeyedFormula> &formulas,
                 std::vector<int> components,
                 const Physics &physics,
                 const Settings &settings)
        : physics(physics)
        , gas{settings.equation.gamma}
        , formulas(formulas)
        , components(std::move(components))
        , axes(GaussStates::Axes::except(settings.scheme.order_fix ? physics.dimension() : 0, -1))
        , at_centres(formulas, physics)
        , gauss(physics)
        , primitive(box_of({longest_stretch, 1, 1}), physics.n_components())
        , slopes(box_of({longest_stretch, size() + 1, 1}), size())
        , nudges(longest_stretch)
        , square(formulas.size() * formulas.size() * lanes<Pack>)
      {
        has_source = true;
        for (int point = 0; point < axes.n_points(); ++point)
          at_points.emplace_back(formulas, physics);
        for (const KeyedFormula &source : formulas)
          limits_steps |= source.formula.depends_on(first_variable);
      }

      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> &,
                       const View sources) override
      {
        const View states = gauss.states();
        for_each_stretch(cells, [&](const Index &first, const int count) {
          if (limits_steps)
            {
              gauss.spread(stage, axes, stage.state, first, count, 0);
              to_primitive(states, box_of({count, axes.n_points(), 1}));
            }
          for (int p = 0; p < axes.n_points(); ++p)
            at_points[p](points_of(axes.at(p, stage.place, stage.place.centres),
                                   stage.place.time,
                                   first,
                                   count,
                                   states({0, p, 0}),
                                   states.component_stride));

          for (int k = 0; k < size(); ++k)
            for_each_once(
              count, [&, sum = &sources(first, components[k])](auto number, const int i) {
                using Number = decltype(number);
                const auto read = [&](const int p) { return load<Number>(at_points[p][k] + i); };
                store<Number>(load<Number>(sum + i) + mean_over_points(axes.n_points(), read),
                              sum + i);
              });
        });
      }

      void add_point_sources(const ConstView states,
                             const Box &cells,
                             const Place &place,
                             const View sources) override
      {
        for_each_stretch(cells, [&](const Index &first, const int count) {
          load_states(states, first, count);
          at_centres(centres_of(place, first, count));
          for (int k = 0; k < size(); ++k)
            for (int i = 0; i < count; ++i)
              sources(moved(first, 0, i), components[k]) += at_centres[k][i];
        });
      }

      void raise_rates(const BlockStage &stage, const Box &cells, TermRates &rates) override
      {
        if (limits_steps)
          for_each_stretch(cells, [&](const Index &first, const int count) {
            differentiate(stage, first, count, rates.scales);
            for_each_once(count, [&](auto number, const int i) {
              using Number = decltype(number);
              if (any(stiffness<Number>(i) > Number(rates.stiffness)))
                for (int lane = 0; lane < lanes<Number>; ++lane)
                  report_stiffness(i + lane, rates);
            });
          });
      }

      void raise_stage_rates(const BlockStage &stage,
                             const Box &cells,
                             const std::array<ConstView, 3> &,
                             TermRates &rates) override
      {
        raise_rates(stage, cells, rates);
      }

    private:
      int size() const { return static_cast<int>(components.size()); }

      void to_primitive(const View &states, const Box &box) const
      {
        if (!physics.info.is_fluid)
          return physics.to_primitive(states, box, states);
        with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
          make_primitive<decltype(dimension)::value>(physics, gas, states, box);
        });
      }

      /// Into `primitive`, with the nudges added to one conserved variable, if any.
      void load_states(const ConstView states,
                       const Index &first,
                       const int count,
                       const int nudged = -1)
      {
        const Box row = box_of({count, 1, 1});
        copy_cells(states, row, physics.n_components(), primitive.view(), first);
        if (nudged >= 0)
          add_cells(component_of(primitive.view(), nudged),
                    1.,
                    dense_view(nudges.data(), row),
                    row,
                    1,
                    component_of(primitive.view(), nudged));
        to_primitive(primitive.view(), row);
      }

      PointRow centres_of(const Place &place, const Index &first, const int count)
      {
        return points_of(place.centres,
                         place.time,
                         first,
                         count,
                         primitive.view()({}),
                         primitive.view().component_stride);
      }

      /// Row j of `slopes` gets the derivatives by the j-th variable that has a source. The others
      /// do not change the Jacobian's eigenvalues.
      void differentiate(const BlockStage &stage,
                         const Index &first,
                         const int count,
                         const double *scales)
      {
        // A variable near 0 counts as a share of its largest magnitude, or as what a step adds to
        // it.
        constexpr double relative_increment = 0x1p-20;
        constexpr double least_magnitude = 1e-3;
        const View jacobian = slopes.view();
        const auto source = [&](const int j, double) {
          if (j >= 0)
            for_each_once(count,
                          [q = &stage.state(first, components[j]),
                           least = least_magnitude * scales[components[j]],
                           dt = stage.dt,
                           share = relative_increment,
                           rate = &jacobian({0, size(), 0}, j),
                           result = nudges.data()](auto number, const int i) {
                            using Number = decltype(number);
                            store<Number>(share * max(dt * abs(load<Number>(rate + i)),
                                                      max(abs(load<Number>(q + i)), Number(least))),
                                          result + i);
                          });
          load_states(stage.state, first, count, j < 0 ? -1 : components[j]);
          at_centres.try_out(centres_of(stage.place, first, count));
          return [this](const int k) { return at_centres[k]; };
        };
        find_jacobian(
          Differences::forward,
          count,
          size(),
          source,
          [&](int) { return nudges.data(); },
          jacobian);
      }

      /// The traces of a matrix's powers are the sums of its eigenvalues' powers. Unlike a norm,
      /// they do not depend on the variables' units.
      template <typename Number>
      Number stiffness(const int i)
      {
        const int m = size();
        const auto entry = [&, jacobian = slopes.view()](const int k, const int j) {
          const auto slope = load<Number>(&jacobian({i, j, 0}, k));
          return select(abs(slope) < Number(HUGE_VAL), slope, Number(0.));
        };
        if (m == 1)
          return abs(entry(0, 0));

        const auto squared = [&](const int k, const int j) {
          return &square[(k * m + j) * lanes<Number>];
        };
        for (int k = 0; k < m; ++k)
          for (int j = 0; j < m; ++j)
            {
              Number sum(0.);
              for (int l = 0; l < m; ++l)
                sum += entry(k, l) * entry(l, j);
              store(sum, squared(k, j));
            }

        std::array<Number, 3> traces = {Number(0.), Number(0.), Number(0.)};
        for (int k = 0; k < m; ++k)
          {
            traces[0] += load<Number>(squared(k, k));
            for (int j = 0; j < m; ++j)
              {
                traces[1] += load<Number>(squared(k, j)) * entry(j, k);
                traces[2] += load<Number>(squared(k, j)) * load<Number>(squared(j, k));
              }
          }

        // Even powers miss the three roots of a cycle, which the third finds. The margin keeps it
        // out of other cases.
        constexpr double odd_margin = 1.5;
        const Number rate = sqrt(max(abs(traces[0]), sqrt(abs(traces[2]))));
        const auto is_cycle = abs(traces[1]) > odd_margin * rate * rate * rate;
        return any(is_cycle)
                 ? select(is_cycle,
                          lane_by_lane([](const double cube) { return std::cbrt(cube); },
                                       abs(traces[1])),
                          rate)
                 : rate;
      }

      void report_stiffness(const int i, TermRates &rates)
      {
        const auto rate = stiffness<double>(i);
        if (!(rate > rates.stiffness))
          return;
        int stiffest = 0;
        for (int k = 1; k < size(); ++k)
          if (std::abs(square[k * (size() + 1)]) > std::abs(square[stiffest * (size() + 1)]))
            stiffest = k;
        rates.stiffness = rate;
        rates.stiff_key = &formulas[stiffest].key;
      }

      const Physics &physics;
      const IdealGas gas;
      const std::vector<KeyedFormula> formulas;
      const std::vector<int> components;
      const GaussStates::Axes axes;

      std::vector<LawRows> at_points;
      LawRows at_centres;
      GaussStates gauss;
      CellArray primitive;
      CellArray slopes;
      std::vector<double> nudges;
      /// Of the Jacobian, in the latest cell or pack.
      std::vector<double> square;
    };
  } // namespace

  std::unique_ptr<Physics> with_source(const Settings &settings, std::unique_ptr<Physics> law)
  {
    Physics &physics = *law;
    std::vector<KeyedFormula> formulas;
    std::vector<int> components;
    bool varies_in_time = false;
    for (int c = 0; c < physics.n_components(); ++c)
      if (const auto source = settings.source.find(physics.info.conserved[c]);
          source != settings.source.end() && source->second)
        {
          formulas.push_back({locate(settings, "Source/" + source->first),
                              formula_of(source->second, physics.n_components())});
          components.push_back(c);
          varies_in_time |= source->second.depends_on_time;
        }

    if (formulas.empty())
      return law;
    Term &term =
      physics.terms.add(std::make_unique<SourceTerm>(formulas, components, physics, settings));
    term.source_varies_in_time = varies_in_time;
    physics.terms.case_source = &term;
    return law;
  }
} // namespace tercet::internal
