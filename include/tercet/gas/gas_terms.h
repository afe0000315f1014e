#pragma once

#include <tercet/gas/gas.h>
#include <tercet/scheme/physics.h>

#include <functional>
#include <memory>

// What a case can add to a gas. equations/euler_terms.cc says in which order.
namespace tercet::internal
{
  void add_low_mach_correction(const Settings &settings, const Gas &gas, Physics &physics);

  /// Wraps the physics of the gas alone, whose own result the tracers leave as it is. `scalar` is
  /// as for a law by formulas.
  std::unique_ptr<Physics> with_tracers(const EquationInfo &info,
                                        std::unique_ptr<Physics> gas,
                                        std::unique_ptr<Physics> scalar);
  void add_tracer_fluxes(Physics &physics, bool is_fifth_order, bool order_fix);

  /// The tracers whose sums are constant in the initial state and at the sides, and which the
  /// sources leave so, as far as some thousand readings show. A wrong guess does no harm; see
  /// TracerGroups.
  TracerGroups find_tracer_groups(const Settings &settings, const EquationInfo &info);

  /// Calls `add_diffusion`, and keeps the groups' sums in the fluxes before it and in its own.
  void add_tracer_balance(Physics &physics,
                          bool tracers_diffuse,
                          const std::function<void()> &add_diffusion);

  /// Keeps uniform tracers so in the wind of a background state.
  void add_false_inflow(Physics &physics);

  void add_gravity(const Settings &settings, Physics &physics);

  /// Open sides, noslip walls and walls that bear weight. Null if the case has none.
  std::unique_ptr<SideRule>
  make_gas_sides(const Settings &settings, const Gas &gas, const Physics &physics);
} // namespace tercet::internal
