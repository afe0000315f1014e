#pragma once

#include <tercet/base/settings.h>

#include <string>
#include <vector>

// What checkpoints keep of Output/Fields and Output/Integrals: a hash of each name and of its
// formula, since the texts would not fit. The form must never change.
namespace tercet::internal
{
  inline constexpr const char *fields_key = "Output/Fields";
  inline constexpr const char *integrals_key = "Output/Integrals";

  std::string measurement_record(const std::vector<Measurement> &list);

  /// Whether a record has this name, and whether it has it with this formula.
  bool records_name(const std::string &record, const Measurement &measurement);
  bool records_formula(const std::string &record, const Measurement &measurement);
} // namespace tercet::internal
