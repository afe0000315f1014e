#include <tercet/base/errors.h>
#include <tercet/case_file/case_file.h>
#include <tercet/driver/changed_measurements.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/measurements/loads.h>

namespace tercet::internal
{
  namespace
  {
    std::map<std::string, std::string> records_in_folder(const std::string &directory,
                                                         const Catalogue &catalogue)
    try
      {
        const OutputSettings output =
          read_case(
            directory + "/parameters.prm", {}, catalogue.vocabulary(), Communicator(MPI_COMM_SELF))
            .settings.output;
        return {{fields_key, measurement_record(output.fields)},
                {integrals_key, measurement_record(output.integrals)}};
      }
    catch (const InputError &)
      {
        return {};
      }

    std::vector<std::string> changed_loads(const std::map<std::string, std::string> &records,
                                           const Settings &settings)
    {
      if (records.count(parts_key) == 0 || records.count(centre_key) == 0)
        return {};
      const bool has_moved = records.at(centre_key) != centre_record(settings);
      std::vector<std::string> columns;
      for (const std::string &name : load_names(settings))
        {
          const bool has_changed = has_moved && name.rfind("moment", 0) == 0;
          if (has_changed)
            columns.push_back(name);
          for (const SolidPart &part : settings.solid.parts)
            if (has_changed || !records_test(records.at(parts_key), part))
              columns.push_back(part.name + "_" + name);
        }
      return columns;
    }
  } // namespace

  ChangedMeasurements changed_measurements(const CaseRecord &saved,
                                           const Settings &settings,
                                           const Catalogue &catalogue)
  {
    const OutputSettings &output = settings.output;
    ChangedMeasurements changes;
    changes.loads = changed_loads(saved.adjustable, settings);
    if (output.fields.empty() && output.integrals.empty())
      return changes;
    const std::map<std::string, std::string> records =
      saved.adjustable.count(fields_key) > 0 ? saved.adjustable
                                             : records_in_folder(output.directory, catalogue);

    const auto compare = [&](const std::string &key, const std::vector<Measurement> &list) {
      std::vector<std::string> names;
      const auto record = records.find(key);
      for (const Measurement &measurement : list)
        if (record != records.end() && !records_formula(record->second, measurement))
          {
            names.push_back(measurement.name);
            if (records_name(record->second, measurement))
              changes.sentences.push_back(key + ": " + measurement.name +
                                          " has another formula than before the checkpoint.");
          }
      return names;
    };
    changes.fields = compare(fields_key, output.fields);
    changes.integrals = compare(integrals_key, output.integrals);
    return changes;
  }
} // namespace tercet::internal
