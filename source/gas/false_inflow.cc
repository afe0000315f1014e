#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/slopes.h>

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
        if (stage.background == nullptr || stage.background->is_recording)
          return;
        const int n = physics.n_components();
        for_each_cell_once(cells, [&](auto number, const Index &cell) {
          using Number = decltype(number);
          const Number rate =
            load<Number>(stage.background->false_inflow(cell)) / load<Number>(stage.state(cell));
          for (int c = n - physics.info.n_tracers; c < n; ++c)
            store<Number>(load<Number>(&sources(cell, c)) -
                            rate * load<Number>(&stage.state(cell, c)),
                          &sources(cell, c));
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
