#pragma once

#include <tercet/base/settings.h>
#include <tercet/base/vocabulary.h>

namespace tercet::internal
{
  /// What a checkpoint keeps of its case, to compare with the case that resumes it. Values are
  /// texts under the case file's keys.
  struct CaseRecord
  {
    /// What gives the saved cells their meaning.
    std::map<std::string, std::string> fixed;

    /// What only steers the steps to come.
    std::map<std::string, std::string> adjustable;

    /// The base level's faces along each axis; none where they are evenly spaced.
    std::array<std::vector<double>, 3> faces;

    /// Not stored: what each fixed key was in a checkpoint that lacks it.
    std::map<std::string, std::string> fixed_if_absent;
  };

  CaseRecord record_of(const Settings &settings, const EquationInfo &equation);

  /// Whether the saved run had the local variant, and not the paper's.
  bool was_local(const CaseRecord &saved);

  bool was_steady(const CaseRecord &saved);

  /// Gives a case with `Cells per block = auto` the saved size, if its mesh can have that. The
  /// automatic size changes with Refinement/Levels, and may change between releases.
  void adopt_block_size(const CaseRecord &saved, Settings &settings);

  /// A sentence for each difference that forbids resuming, with its place and both values.
  std::vector<std::string>
  conflicts(const CaseRecord &saved, const CaseRecord &present, const Settings &settings);

  /// A sentence for each difference that only changes the steps to come. Fields and integrals are
  /// left to changed_measurements().
  std::vector<std::string> adjustments(const CaseRecord &saved, const CaseRecord &present);
} // namespace tercet::internal
