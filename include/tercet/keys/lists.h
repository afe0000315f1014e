#pragma once

#include <tercet/keys/value.h>

#include <functional>
#include <string>

// Values whose entries stand between semicolons. An error in one names that entry.
namespace tercet::internal
{
  void read_entries(const Value &value,
                    std::size_t limit,
                    const std::function<void(const std::string &entry)> &read);

  /// For "name = formula; ...".
  void read_named_formulas(
    const Value &value,
    const std::function<void(const std::string &name, const std::string &formula)> &read);
} // namespace tercet::internal
