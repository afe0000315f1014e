#pragma once

#include <tercet/base/settings.h>

#include <string>
#include <vector>

// What checkpoints keep of Output/Fields, Output/Integrals and Solid/Parts: a hash of each name and
// of its formula, since the texts would not fit. The form must never change.
namespace tercet::internal
{
  inline constexpr const char *fields_key = "Output/Fields";
  inline constexpr const char *integrals_key = "Output/Integrals";
  inline constexpr const char *parts_key = "Solid/Parts";
  inline constexpr const char *centre_key = "Solid/Centre";

  std::string measurement_record(const std::vector<Measurement> &list);
  std::string parts_record(const std::vector<SolidPart> &parts);

  /// As plain numbers.
  std::string centre_record(const Settings &settings);

  /// Whether a record has this name, and whether it has it with this formula.
  bool records_name(const std::string &record, const Measurement &measurement);
  bool records_formula(const std::string &record, const Measurement &measurement);
  bool records_test(const std::string &record, const SolidPart &part);
  /// The maxima, the time integrals and the arrivals.
  std::vector<std::string> record_names(const OutputSettings &output);

} // namespace tercet::internal
