#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// One line of a CSV file, with quotes around the fields that need them.
  std::string csv_line(std::vector<std::string> fields);

  /// Writes a row for each cell: centre, widths, level, variables and fields. Collective.
  void write_csv(const Frame &, const std::string &path, const Communicator &);
} // namespace tercet::internal
