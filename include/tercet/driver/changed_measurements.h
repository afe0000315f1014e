#pragma once

#include <tercet/checkpoint/case_record.h>
#include <tercet/scheme/catalogue.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// The fields and integrals of a resumed case that the checkpoint's run did not measure so.
  /// Earlier values under these names mean something else.
  struct ChangedMeasurements
  {
    std::vector<std::string> fields;
    std::vector<std::string> integrals;
    /// The history's columns of a solid's parts and moments, likewise.
    std::vector<std::string> loads;

    /// A sentence for each that had another formula.
    std::vector<std::string> sentences;
  };

  /// For a checkpoint without a record of them, the output folder's parameters.prm serves. Without
  /// that too, nothing counts as changed. Not collective.
  ChangedMeasurements
  changed_measurements(const CaseRecord &saved, const Settings &, const Catalogue &);
} // namespace tercet::internal
