#include <tercet/terms/gas.h>
#include <tercet/terms/slopes.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// An upwind flux damps a jump in the normal velocity at the speed of sound, which drowns slow
    /// flow. This scales that jump by the Mach number, after Thornber et al. (J. Comput. Phys. 227,
    /// 2008) and Rieper (J. Comput. Phys. 230, 2011). A jump in pressure turns it off.
    class LowMachCorrection : public Term
    {
    public:
      explicit LowMachCorrection(const Gas &gas)
        : gas(gas)
      {}

      void adjust_faces(const BlockStage &, const FaceRows &rows) override
      {
        const std::ptrdiff_t stride = rows.below.component_stride;
        const std::ptrdiff_t normal = (1 + rows.direction) * stride;
        for_each_cell_once(rows.faces, [&](auto number, const Index &face) {
          using Number = decltype(number);
          const std::array<double *, 2> sides = {rows.below(face), rows.above(face)};
          std::array<Number, 2> u;
          std::array<Number, 2> p;
          Number squared_mach(0.);
          for (int s = 0; s < 2; ++s)
            {
              const auto twice_kinetic = gas.twice_kinetic<Number>(sides[s], stride);
              u[s] = load<Number>(sides[s] + normal) / load<Number>(sides[s]);
              p[s] = (gas.gamma - 1.) *
                     (load<Number>(sides[s] + gas.energy() * stride) - 0.5 * twice_kinetic);
              squared_mach = max(twice_kinetic / (gas.gamma * p[s]), squared_mach);
            }

          const Number jump = 10. * abs(p[1] - p[0]) / min(p[0], p[1]);
          const Number kept = min(max(sqrt(squared_mach), jump), Number(1.));
          for (int s = 0; s < 2; ++s)
            {
              const Number change = (0.5 * (1. - kept)) * (u[1 - s] - u[s]);
              const Number push = load<Number>(sides[s]) * change;
              double *energy = sides[s] + gas.energy() * stride;
              store<Number>(load<Number>(sides[s] + normal) + push, sides[s] + normal);
              store<Number>(load<Number>(energy) + push * (u[s] + 0.5 * change), energy);
            }
        });
      }

    private:
      Gas gas;
    };
  } // namespace

  void add_low_mach_correction(const Gas &gas, Physics &physics)
  {
    physics.add_term(std::make_unique<LowMachCorrection>(gas));
  }
} // namespace tercet::internal
