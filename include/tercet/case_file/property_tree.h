#pragma once

#include <tercet/case_file/key_index.h>
#include <tercet/case_file/statements.h>

// Case files in ParameterHandler's JSON and XML, in their short and their long form.
namespace tercet::internal
{
  /// Whether the text that decode() gives starts as JSON or XML does.
  bool is_property_tree(const std::string &text);

  /// A `set` statement for each of its entries, or one that says why it cannot be read. `section`
  /// is the subsection that includes the file, if any does.
  std::vector<Statement>
  read_property_tree(const std::string &text, const std::string &section, const KeyIndex &index);
} // namespace tercet::internal
