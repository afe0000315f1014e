#pragma once

#include <tercet/keys/key.h>

#include <string>
#include <vector>

namespace dealii
{
  class ParameterHandler;
}

// Keys as the entries of deal.II's ParameterHandler.
namespace tercet::internal
{
  struct HandlerEntry
  {
    /// As in "Mesh/Cells".
    std::string key;
    std::string text;
    std::string meaning = {};
  };

  /// With its default and its meaning.
  HandlerEntry documented_entry(const Key &key);

  /// A case file, with or without each key's meaning as a comment.
  std::string print_entries(const std::vector<HandlerEntry> &entries, bool with_meanings);

  /// Declares the keys of all equations in the handler's current subsection. Those of the variables
  /// that a case names follow when the handler reads the names.
  void declare_entries(dealii::ParameterHandler &handler, const Vocabulary &vocabulary);

  /// What the handler holds for them, as in "Mesh/Cells=64, 64", one a line. Throws an InputError
  /// if they are not declared in its current subsection.
  std::string entry_lines(const dealii::ParameterHandler &handler, const Vocabulary &vocabulary);
} // namespace tercet::internal
