#pragma once

#include <tercet/base/surface.h>
#include <tercet/problem/problem.h>
#include <tercet/solid/solid.h>

#include <string>
#include <vector>

// What the gas does to a solid. The cut blocks of each `state` have their ghost cells filled.
namespace tercet::internal
{
  /// The forces, the moments, and at a no-slip wall the flow of heat. None without a solid.
  std::vector<std::string> load_names(const Settings &settings);

  /// Those, and then the same for each part, after its name.
  std::vector<std::string> all_load_names(const Settings &settings);

  /// A value for each of all_load_names(). Its bits do not depend on the ranks. Collective.
  std::vector<double>
  measure_loads(const Problem &, const Field &state, double time, const ValueRange *ranges);

  /// Not collective.
  SolidSurface measure_surface(
    const Problem &, const Field &state, double time, const ValueRange *ranges, bool with_facets);

  /// Whether a part holds the point. Throws an InputError where its test has no value.
  bool holds(const Settings &settings, const SolidPart &part, const Point &position);

} // namespace tercet::internal
