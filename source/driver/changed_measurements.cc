#include <tercet/base/errors.h>
#include <tercet/case_file/case_file.h>
#include <tercet/driver/changed_measurements.h>
#include <tercet/keys/measurement_record.h>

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
  } // namespace

  ChangedMeasurements changed_measurements(const CaseRecord &saved,
                                           const Settings &settings,
                                           const Catalogue &catalogue)
  {
    const OutputSettings &output = settings.output;
    if (output.fields.empty() && output.integrals.empty())
      return {};
    const std::map<std::string, std::string> records =
      saved.adjustable.count(fields_key) > 0 ? saved.adjustable
                                             : records_in_folder(output.directory, catalogue);

    ChangedMeasurements changes;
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
