#include <tercet/equations/built_in.h>
#include <tercet/equations/euler_keys.h>
#include <tercet/gas/gas_terms.h>
#include <tercet/scheme/numerical_fluxes.h>
#include <tercet/terms/terms.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    constexpr const char *low_mach_flux = "HLLC-LM";

    /// Copied cells do not continue the gradient of pressure that bears the weight.
    void note_open_sides(const Settings &settings, Physics &physics)
    {
      const EquationSettings &equation = settings.equation;
      for (int side = 0; side < 2 * settings.dimension && !settings.background_state; ++side)
        if (settings.boundaries[side].kind == BoundaryKind::outflow &&
            (equation.gravity[side / 2] != 0. || equation.gravity_field[side / 2]))
          physics.advice.notes.push_back(
            side_key(side) +
            " = outflow bears no weight, so gas falls through it without end."
            "\nTo hold an atmosphere, give a Background state, or use prescribed.");
    }

    void add_gas_terms(const Settings &settings, Physics &physics)
    {
      const EquationSettings &equation = settings.equation;
      const SchemeSettings &scheme = settings.scheme;
      const Gas gas = {settings.dimension, equation.gamma};

      physics.side_rule = make_gas_sides(settings, gas, physics);

      if (scheme.flux == low_mach_flux)
        add_low_mach_correction(settings, gas, physics);
      else if (settings.dimension > 1)
        physics.advice.on_slow_flow =
          std::string("Scheme/Flux = ") + low_mach_flux + " damps its eddies far less.";

      if (has_gravity(equation) || equation.viscosity ||
          settings.mesh.geometry != Geometry::cartesian)
        add_tight_walls(physics);

      if (physics.info.n_tracers > 0)
        add_tracer_fluxes(physics, scheme.reconstruction == "MP5", scheme.order_fix);
      if (physics.info.n_tracers > 0 && settings.background_state)
        add_false_inflow(physics);
      physics.tracer_groups = find_tracer_groups(settings, physics.info);
      add_tracer_balance(physics, static_cast<bool>(equation.diffusivity), [&] {
        add_diffusion(settings, &gas, physics);
      });
      if (has_gravity(equation))
        add_gravity(settings, physics);
      add_radial_terms(settings, &gas, physics);
      note_open_sides(settings, physics);
      if (has_gravity(equation) && settings.solid.shape && !settings.background_state)
        physics.advice.notes.emplace_back(
          "Gravity stirs gas at rest along a solid, by up to a hundredth of "
          "the speed of sound.\nA Background state prevents that.");
    }
  } // namespace

  void add_euler_terms(Catalogue::EquationEntry &entry)
  {
    entry.make = [make_gas = entry.make, bare = entry.info](const EquationInfo &info,
                                                            const Settings &settings) {
      Settings of_gas = settings;
      if (of_gas.scheme.flux == low_mach_flux)
        of_gas.scheme.flux.clear();

      std::unique_ptr<Physics> physics = make_gas(info.n_tracers > 0 ? bare : info, of_gas);
      if (info.n_tracers > 0)
        physics = with_tracers(info, std::move(physics), plain_scalar(info.dimension));
      add_gas_terms(settings, *physics);
      return physics;
    };
    entry.info.fluxes.insert(
      entry.info.fluxes.end() - static_cast<int>(general_flux_names().size()), low_mach_flux);
  }
} // namespace tercet::internal
