#pragma once

#include <string>
#include <vector>

// The syntax of a case file, line by line: ParameterHandler's, as people type it.
namespace tercet::internal
{
  struct Statement
  {
    enum class Type
    {
      set,
      subsection,
      end,
      include,
      unreadable
    };

    Type type = Type::unreadable;

    /// The first of its lines, counted from 1.
    int line = 0;

    /// The key, the subsection or the file.
    std::string name;

    std::string value;

    /// What is wrong with the line, if anything. The other members then hold what it most likely
    /// means, so that one slip gives one message.
    std::string error;
  };

  /// Reads statements from the text that decode() gives.
  class StatementReader
  {
  public:
    explicit StatementReader(std::string text);

    /// Returns false at the end of the text.
    bool read(Statement &statement);

  private:
    std::string text;
    std::size_t position = 0;
    int n_lines = 0;

    std::string peek_line() const;
    std::string take_line();
    std::string take_continued_line(std::string &error);
  };

  /// Reads an option like "Mesh/Cells=64,64", in which # starts no comment.
  Statement parse_override(const std::string &option);

  /// Reads a value as a ParameterHandler, JSON or XML holds it: with its quotes, if it has any, and
  /// perhaps on several lines.
  Statement parse_entry(const std::string &key, std::string value);

  /// The text that a `set` statement reads as exactly `value`, also by way of a ParameterHandler.
  std::string quote(const std::string &value);
} // namespace tercet::internal
