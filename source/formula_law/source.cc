#include <tercet/formula_law/gauss_states.h>
#include <tercet/formula_law/law_rows.h>
#include <tercet/formula_law/source.h>
#include <tercet/formulas/function.h>
#include <tercet/numerics/jacobian.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// Averages by Gauss's rule, and watches how stiff the source is.
    class SourceTerm : public Term
    {
    public:
      SourceTerm(const std::vector<KeyedFormula> &formulas,
                 std::vector<int> components,
                 const Physics &physics,
                 const bool order_fix)
        : physics(physics)
        , formulas(formulas)
        , components(std::move(components))
        , axes(GaussStates::Axes::except(order_fix ? physics.dimension() : 0, -1))
        , at_centres(formulas, physics)
        , gauss(physics)
        , primitive(box_of({longest_stretch, 1, 1}), physics.n_components())
        , slopes(box_of({longest_stretch, size() + 1, 1}), size())
        , nudges(longest_stretch)
        , square(formulas.size() * formulas.size())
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
              physics.to_primitive(states, box_of({count, axes.n_points(), 1}), states);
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
        if (stage.term_rates != nullptr)
          raise_rates(stage, cells, *stage.term_rates);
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
            for (int i = 0; i < count; ++i)
              report_stiffness(i, rates);
          });
      }

    private:
      int size() const { return static_cast<int>(components.size()); }

      /// Into `primitive`, with the nudges added to one conserved variable, if any.
      void load_states(const ConstView states,
                       const Index &first,
                       const int count,
                       const int nudged = -1)
      {
        const Box row = box_of({count, 1, 1});
        copy_cells(states, row, physics.n_components(), primitive.view(), first);
        for (int i = 0; i < count && nudged >= 0; ++i)
          primitive.view()({i, 0, 0}, nudged) += nudges[i];
        physics.to_primitive(primitive.view(), row, primitive.view());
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
          for (int i = 0; i < count && j >= 0; ++i)
            nudges[i] = relative_increment *
                        std::max({std::abs(stage.state(moved(first, 0, i), components[j])),
                                  least_magnitude * scales[components[j]],
                                  stage.dt * std::abs(jacobian({i, size(), 0}, j))});
          load_states(stage.state, first, count, j < 0 ? -1 : components[j]);
          at_centres.try_out(centres_of(stage.place, first, count));
          return [this](const int i, const int k) { return at_centres[k][i]; };
        };
        find_jacobian(
          Differences::forward,
          count,
          size(),
          source,
          [&](const int i, int) { return nudges[i]; },
          jacobian);
      }

      /// The traces of a matrix's powers are the sums of its eigenvalues' powers. Unlike a norm,
      /// they do not depend on the variables' units.
      void report_stiffness(const int i, TermRates &rates)
      {
        const int m = size();
        const auto entry = [&, jacobian = slopes.view()](const int k, const int j) {
          const double slope = jacobian({i, j, 0}, k);
          return std::isfinite(slope) ? slope : 0.;
        };
        for (int k = 0; k < m; ++k)
          for (int j = 0; j < m; ++j)
            {
              square[k * m + j] = 0.;
              for (int l = 0; l < m; ++l)
                square[k * m + j] += entry(k, l) * entry(l, j);
            }

        std::array<double, 3> traces = {};
        int stiffest = 0;
        for (int k = 0; k < m; ++k)
          {
            traces[0] += square[k * m + k];
            stiffest = std::abs(square[k * m + k]) > std::abs(square[stiffest * m + stiffest])
                         ? k
                         : stiffest;
            for (int j = 0; j < m; ++j)
              {
                traces[1] += square[k * m + j] * entry(j, k);
                traces[2] += square[k * m + j] * square[j * m + k];
              }
          }

        // Even powers miss the three roots of a cycle, which the third finds. The margin keeps it
        // out of other cases.
        constexpr double odd_margin = 1.5;
        double rate = std::sqrt(std::max(std::abs(traces[0]), std::sqrt(std::abs(traces[2]))));
        if (std::abs(traces[1]) > odd_margin * rate * rate * rate)
          rate = std::cbrt(std::abs(traces[1]));
        if (rate > rates.stiffness)
          {
            rates.stiffness = rate;
            rates.stiff_key = &formulas[stiffest].key;
          }
      }

      const Physics &physics;
      const std::vector<KeyedFormula> formulas;
      const std::vector<int> components;
      const GaussStates::Axes axes;

      std::vector<LawRows> at_points;
      LawRows at_centres;
      GaussStates gauss;
      CellArray primitive;
      CellArray slopes;
      std::vector<double> nudges;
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
    Term &term = physics.terms.add(
      std::make_unique<SourceTerm>(formulas, components, physics, settings.scheme.order_fix));
    term.source_varies_in_time = varies_in_time;
    physics.terms.case_source = &term;
    return law;
  }
} // namespace tercet::internal
