#include <tercet/scheme/interface_marks.h>
#include <tercet/sources/gas_points.h>
#include <tercet/sources/source_term.h>
#include <tercet/sources/stiffness_probe.h>

namespace tercet::internal
{
  namespace
  {
    /// The explicit source, averaged by Gauss's rule.
    class SourceTerm : public Term
    {
    public:
      explicit SourceTerm(SourceFormulas formulas)
        : source(std::move(formulas))
        , at_centres(source.formulas, source.physics)
        , centre_states(box_of({longest_stretch, 1, 1}), source.physics.n_components())
        , gauss(source.physics)
        , probe(source)
      {
        has_source = true;
        limits_steps = source.depend_on(first_variable);
        source_varies_in_time = source.depend_on(time_input);
        for (int point = 0; point < source.axes.n_points(); ++point)
          at_points.emplace_back(source.formulas, source.physics);
      }

      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> &,
                       const View sources) override
      {
        const int n = source.physics.n_components();
        if (!stage.solves_source_by_cell)
          return add_averages(stage, cells, n, sources);
        if (stage.background == nullptr)
          return;

        // The kernel subtracts all of the background's sources, this one too.
        BlockStage steady = stage;
        steady.state = stage.background->cells;
        steady.place.time = 0.;
        add_averages(steady, cells, n - source.physics.info.n_tracers, sources);
      }

      void add_point_sources(const ConstView states,
                             const Box &cells,
                             const Place &place,
                             const View sources) override
      {
        for_each_stretch(cells, [&](const Index &first, const int count) {
          read_centres(states, place, first, count);
          for (int k = 0; k < source.size(); ++k)
            for (int i = 0; i < count; ++i)
              sources(moved(first, 0, i), source.components[k]) += at_centres[k][i];
        });
      }

      void raise_rates(const BlockStage &stage, const Box &cells, TermRates &rates) override
      {
        if (limits_steps)
          probe.examine(stage, cells, rates);
      }

      void raise_stage_rates(const BlockStage &stage,
                             const Box &cells,
                             const std::array<ConstView, 3> &,
                             TermRates &rates) override
      {
        if (limits_steps && !stage.solves_source_by_cell)
          probe.examine_if_suspect(stage, cells, rates);
      }

    private:
      void
      read_centres(const ConstView states, const Place &place, const Index &first, const int count)
      {
        const View own = centre_states.view();
        copy_cells(states, box_of({count, 1, 1}), source.physics.n_components(), own, first);
        source.to_primitive(own, box_of({count, 1, 1}));
        at_centres(
          points_of(place.centres, place.time, first, count, own({}), own.component_stride));
      }

      /// Puts the primitive states at the Gauss points into `gauss`.
      void find_states(const BlockStage &stage, const Index &first, const int count)
      {
        const Physics &physics = source.physics;
        if (physics.info.is_fluid && source.axes.count > 0 &&
            find_gas_at_points(physics, source.gas, stage, first, count, gauss.states()))
          return;
        gauss.spread(stage, source.axes, stage.state, first, count, 0);
        source.to_primitive(gauss.states(), box_of({count, source.axes.n_points(), 1}));
      }

      /// For the first so many variables. A cell at an interface is read at its centre.
      void add_averages(const BlockStage &stage,
                        const Box &cells,
                        const int n_variables,
                        const View sources)
      {
        const View states = gauss.states();
        const GaussStates::Axes &axes = source.axes;
        for_each_stretch(cells, [&](const Index &first, const int count) {
          if (limits_steps)
            find_states(stage, first, count);
          for (int p = 0; p < axes.n_points(); ++p)
            at_points[p](points_of(axes.at(p, stage.place, stage.place.centres),
                                   stage.place.time,
                                   first,
                                   count,
                                   states({0, p, 0}),
                                   states.component_stride));

          const double *rough = InterfaceMarks::rough_cells(stage.place, first);
          if (rough != nullptr)
            read_centres(stage.state, stage.place, first, count);
          for (int k = 0; k < source.size() && source.components[k] < n_variables; ++k)
            for_each_once(
              count, [&, sum = &sources(first, source.components[k])](auto number, const int i) {
                using Number = decltype(number);
                Number mean = mean_over_points(
                  axes.n_points(), [&](const int p) { return load<Number>(at_points[p][k] + i); });
                if (rough != nullptr)
                  mean = select(
                    load<Number>(rough + i) > Number(0.), load<Number>(at_centres[k] + i), mean);
                store<Number>(load<Number>(sum + i) + mean, sum + i);
              });
        });
      }

      const SourceFormulas source;
      std::vector<LawRows> at_points;
      LawRows at_centres;
      CellArray centre_states;
      GaussStates gauss;
      StiffnessProbe probe;
    };
  } // namespace

  std::unique_ptr<Physics> with_source(const Settings &settings, std::unique_ptr<Physics> law)
  {
    if (SourceFormulas source(settings, *law); source.size() > 0)
      law->terms.case_source = &law->terms.add(std::make_unique<SourceTerm>(std::move(source)));
    return law;
  }
} // namespace tercet::internal
