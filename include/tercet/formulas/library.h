#pragma once

#include <tercet/formulas/formula.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// A function that formulas may call.
  struct Function
  {
    static constexpr int any_number = -1;

    int n_arguments;
    std::function<Formula(const std::vector<Formula> &arguments)> make;
  };

  /// The functions of every case, by name.
  const std::map<std::string, Function> &library();

  /// Whether a node applies the library's function of this name, which is one of the C library's.
  bool applies(const Node &node, const std::string &name);

  /// The one that `name` calls, whatever its letter case.
  std::optional<std::string> find_function(const std::string &name);

  /// The same, but for those whose names a case may give to a definition, a variable or a table.
  std::optional<std::string> find_reserved_function(const std::string &name);
} // namespace tercet::internal
