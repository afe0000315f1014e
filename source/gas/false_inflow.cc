#include <tercet/gas/gas_terms.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// A background's density is held even where the fluxes of its wind do not quite cancel. This
    /// takes the same share from the tracers.
    class FalseInflow : public Term
    {
    public:
      explicit FalseInflow(const Physics &physics)
        : physics(physics)
      {
        has_source = true;
      }

      void add_sources(const BlockStage &stage,
                       const Box &cells,
                       const std::array<ConstView, 3> & /*fluxes*/,
                       const View sources) override
      {
        if (stage.background == nullptr || stage.background->record != nullptr)
          return;
        const int n = physics.n_components();
        for_each_stretch(cells, [&](const Index &first, const int count) {
          for (int c = n - physics.info.n_tracers; c < n; ++c)
            for_each_once(count,
                          [inflow = stage.background->false_inflow(first),
                           rho = stage.state(first),
                           tracer = &stage.state(first, c),
                           source = &sources(first, c)](auto number, const int i) {
                            using Number = decltype(number);
                            const Number rate = load<Number>(inflow + i) / load<Number>(rho + i);
                            store<Number>(load<Number>(source + i) -
                                            rate * load<Number>(tracer + i),
                                          source + i);
                          });
        });
      }

    private:
      const Physics &physics;
    };
  } // namespace

  void add_false_inflow(Physics &physics)
  {
    physics.terms.add(std::make_unique<FalseInflow>(physics));
  }
} // namespace tercet::internal
