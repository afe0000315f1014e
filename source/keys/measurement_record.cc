#include <tercet/base/text.h>
#include <tercet/formulas/function.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/keys/rules.h>

namespace tercet::internal
{
  namespace
  {
    std::string name_entry(const std::string &name)
    {
      return "#" + std::to_string(text_hash(name)) + "=";
    }

    template <typename Named>
    std::string whole_entry(const Named &named)
    {
      const auto &[name, function] = named;
      return name_entry(name) + std::to_string(text_hash(record_of(function))) + ";";
    }

    template <typename Named>
    std::string list_record(const std::vector<Named> &list)
    {
      std::string record = list.empty() ? "none" : "";
      for (const Named &named : list)
        record += whole_entry(named);
      return record;
    }
  } // namespace

  std::vector<std::string> record_names(const OutputSettings &output)
  {
    std::vector<std::string> names;
    for (const auto *list : {&output.maxima, &output.time_integrals, &output.arrivals})
      for (const Measurement &record : *list)
        names.push_back(record.name);
    return names;
  }

  std::string measurement_record(const std::vector<Measurement> &list)
  {
    return list_record(list);
  }

  std::string parts_record(const std::vector<SolidPart> &parts)
  {
    return list_record(parts);
  }

  std::string centre_record(const Settings &settings)
  {
    return per_axis(settings.dimension,
                    [&](const int d) { return to_exact_text(settings.solid.centre[d]); });
  }

  bool records_test(const std::string &record, const SolidPart &part)
  {
    return record.find(whole_entry(part)) != std::string::npos;
  }

  bool records_name(const std::string &record, const Measurement &measurement)
  {
    return record.find(name_entry(measurement.name)) != std::string::npos;
  }

  bool records_formula(const std::string &record, const Measurement &measurement)
  {
    return record.find(whole_entry(measurement)) != std::string::npos;
  }
} // namespace tercet::internal
