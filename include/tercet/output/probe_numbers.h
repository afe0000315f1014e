#pragma once

#include <tercet/base/settings.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// In probes.csv a number stands for one position, also through resumed runs.
  struct ProbeNumbers
  {
    /// For each of the case's probes.
    std::vector<long long> numbers;

    /// What has changed since the table's last rows, for the log.
    std::vector<std::string> sentences;
  };

  /// A probe at a position that the table at `path` has keeps that number. Any other gets its place
  /// in the case's list, or if the table has given that away, a new number.
  ProbeNumbers number_probes(const std::string &path, const Settings &settings);
} // namespace tercet::internal
