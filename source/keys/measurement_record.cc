#include <tercet/base/text.h>
#include <tercet/formulas/function.h>
#include <tercet/keys/measurement_record.h>

namespace tercet::internal
{
  namespace
  {
    std::string name_entry(const Measurement &measurement)
    {
      return "#" + std::to_string(text_hash(measurement.name)) + "=";
    }

    std::string whole_entry(const Measurement &measurement)
    {
      return name_entry(measurement) + std::to_string(text_hash(record_of(measurement.function))) +
             ";";
    }
  } // namespace

  std::string measurement_record(const std::vector<Measurement> &list)
  {
    std::string record = list.empty() ? "none" : "";
    for (const Measurement &measurement : list)
      record += whole_entry(measurement);
    return record;
  }

  bool records_name(const std::string &record, const Measurement &measurement)
  {
    return record.find(name_entry(measurement)) != std::string::npos;
  }

  bool records_formula(const std::string &record, const Measurement &measurement)
  {
    return record.find(whole_entry(measurement)) != std::string::npos;
  }
} // namespace tercet::internal
