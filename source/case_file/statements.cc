#include <tercet/base/characters.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/case_file/statements.h>

#include <algorithm>
#include <array>
#include <optional>

namespace tercet::internal
{
  namespace
  {
    using Type = Statement::Type;

    /// In the order of Statement::Type.
    const std::vector<std::string> &keywords()
    {
      static const std::vector<std::string> words = {"set", "subsection", "end", "include"};
      return words;
    }

    std::string first_word(const std::string &line)
    {
      const auto is_in_word = [](const char c) { return is_letter(c) || is_digit(c); };
      return {line.begin(), std::find_if_not(line.begin(), line.end(), is_in_word)};
    }

    Type type_of(const std::string &word)
    {
      const auto keyword = std::find(keywords().begin(), keywords().end(), match(word, keywords()));
      return static_cast<Type>(keyword - keywords().begin());
    }

    std::string without_comment(const std::string &text)
    {
      return trim(text.substr(0, text.find('#')));
    }

    bool ends_in_backslash(const std::string &text)
    {
      return !text.empty() && text.back() == '\\';
    }

    /// ParameterHandler ends a line at # and turns a tab into a space, even within quotes. So a
    /// quotation can be interrupted for their codes, as in "run "\x23"1".
    constexpr std::array<std::pair<char, std::string_view>, 2> character_codes = {
      {{'#', R"("\x23")"}, {'\t', R"("\x09")"}}};

    /// The inside of `text`, if it is one quotation followed by nothing but a comment. A closing
    /// mark that is doubled stands for itself.
    std::optional<std::string> unquote(const std::string &text)
    {
      constexpr std::array<std::array<std::string_view, 2>, 5> marks = {
        {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}}};
      for (const auto &[open, close] : marks)
        {
          if (text.compare(0, open.size(), open) != 0)
            continue;
          std::string inside;
          std::size_t from = open.size();
          for (std::size_t at = 0; (at = text.find(close, from)) != std::string::npos;)
            {
              inside += text.substr(from, at - from);
              const auto *code = std::find_if(
                character_codes.begin(), character_codes.end(), [&](const auto &entry) {
                  return text.compare(at, entry.second.size(), entry.second) == 0;
                });
              if (code != character_codes.end())
                {
                  inside += code->first;
                  from = at + code->second.size();
                  continue;
                }
              from = at + close.size();
              if (text.compare(from, close.size(), close) != 0)
                return without_comment(text.substr(from)).empty() ? std::optional(inside)
                                                                  : std::nullopt;
              inside += close;
              from += close.size();
            }
        }
      return std::nullopt;
    }

    std::string parse_value(const std::string &text)
    {
      return unquote(trim(text)).value_or(without_comment(text));
    }

    std::string without_quotes(const std::string &text)
    {
      return unquote(trim(text)).value_or(trim(text));
    }

    /// The type that a line with a missing or misspelt keyword was meant to have.
    Statement repair(const std::string &code)
    {
      Statement statement;
      statement.error =
        "'" + excerpt(code) + "' does not start with " + alternatives(keywords()) + ".\n";
      const std::string word = first_word(code);
      const std::string rest = trim(code.substr(word.size()));
      const std::size_t equals = code.find('=');
      const auto guess = nearest(word, keywords());
      if (equals != std::string::npos)
        {
          const std::string assignment = guess == "set" ? rest : code;
          statement.type = Type::set;
          statement.name = trim(plain(assignment.substr(0, assignment.find('='))));
          statement.error += "Write 'set " + excerpt(assignment) +
                             "', or end the line before in \\ if this one continues it.";
        }
      else if (guess == "subsection" || guess == "end")
        {
          statement.type = type_of(*guess);
          statement.name = plain(rest);
          statement.error += "Did you mean " + *guess + "?";
        }
      else
        statement.error += "Start a comment with #, and end a line that goes on in \\.";
      return statement;
    }

    Statement parse_statement(const std::string &line)
    {
      const std::string code = without_comment(line);
      const std::string word = first_word(code);
      const std::string rest = trim(code.substr(word.size()));
      const std::size_t equals = code.find('=');

      Statement statement;
      statement.type = type_of(word);
      if (statement.type == Type::set && equals != std::string::npos)
        {
          statement.name = trim(plain(code.substr(word.size(), equals - word.size())));
          statement.value = parse_value(line.substr(equals + 1));
        }
      else if (statement.type == Type::set)
        {
          statement.name = plain(rest.substr(0, rest.find_first_of(":0123456789")));
          statement.error = "'" + excerpt(code) + "' has no =.\nWrite 'set key = value'.";
        }
      else if (statement.type == Type::include)
        statement.name = parse_value(line.substr(word.size()));
      else if (statement.type == Type::unreadable || equals != std::string::npos)
        statement = repair(code); // "End time = 1" lacks its set.
      else
        statement.name = plain(parse_value(rest));

      if (!is_text(code) || !is_text(statement.name) || !is_text(statement.value))
        statement.error = "this line holds a control character, or text in an unknown encoding."
                          "\nSave the file as plain text in UTF-8.";
      return statement;
    }
  } // namespace

  StatementReader::StatementReader(std::string text)
    : text(std::move(text))
  {}

  std::string StatementReader::peek_line() const
  {
    return trim(std::string_view(text).substr(position, text.find('\n', position) - position));
  }

  std::string StatementReader::take_line()
  {
    std::string line = peek_line();
    position = std::min(text.find('\n', position), text.size() - 1) + 1;
    ++n_lines;
    return line;
  }

  std::string StatementReader::take_continued_line(std::string &error)
  {
    std::string whole;
    for (bool in_comment = false;;)
      {
        std::string line = take_line();
        if (!in_comment && ends_in_backslash(without_comment(line)) &&
            line.find('"') == std::string::npos)
          line = without_comment(line);
        in_comment |= line.find('#') != std::string::npos;
        whole += line;
        if (!ends_in_backslash(line))
          return whole;
        whole.pop_back();

        // As in ParameterHandler, a comment goes on too. It must not swallow a statement unseen.
        if (in_comment && type_of(first_word(peek_line())) != Type::unreadable)
          {
            error = "this comment ends in \\, which makes the next line part of it.\nRemove the "
                    "\\, or start the next line with #.";
            return whole;
          }
      }
  }

  bool StatementReader::read(Statement &statement)
  {
    while (position < text.size())
      {
        const int first_line = n_lines + 1;
        std::string error;
        const std::string line = trim(take_continued_line(error));
        if (line.size() > limits::line_bytes)
          error = "this line is longer than the limit of " + bytes_text(limits::line_bytes) +
                  ".\nReplace a long list of faces by a map.";
        if (error.empty() && without_comment(line).empty())
          continue;

        statement = parse_statement(line);
        statement.line = first_line;
        if (!error.empty())
          statement.error = error;
        return true;
      }
    return false;
  }

  Statement parse_override(const std::string &option)
  {
    Statement statement;
    statement.type = Type::set;
    const std::size_t equals = option.find('=');
    statement.name = trim(plain(option.substr(0, equals)));
    if (equals == std::string::npos)
      statement.error =
        "'" + excerpt(option) + "' has no =.\nWrite it like --set \"Mesh/Cells=64,64\".";
    else
      statement.value = without_quotes(option.substr(equals + 1));
    return statement;
  }

  Statement parse_entry(const std::string &key, std::string value)
  {
    std::replace_if(
      value.begin(), value.end(), [](const char c) { return c == '\n' || c == '\r'; }, ' ');
    Statement statement = {Type::set, 0, key, without_quotes(value), ""};
    if (!is_text(key) || !is_text(value))
      statement.error = excerpt(plain(key)) + " holds a control character, or text in an unknown "
                                              "encoding.\nSave the file as plain text in UTF-8.";
    else if (value.rfind('"', 0) == 0 && value.rfind('"') == 0)
      statement.error =
        key + " = " + excerpt(value) +
        " has no closing quote.\nAdd it. "
        "ParameterHandler ends a line at #, so write that as in \"run \"\\x23\"1\".";
    return statement;
  }

  std::string quote(const std::string &value)
  {
    if (parse_value(value) == value && !ends_in_backslash(value) &&
        value.find('\t') == std::string::npos)
      return value;
    std::string quoted = "\"";
    for (const char c : value)
      {
        std::string spelling(c == '"' ? 2 : 1, c);
        for (const auto &[character, code] : character_codes)
          if (c == character)
            spelling = code;
        quoted += spelling;
      }
    return quoted + '"';
  }
} // namespace tercet::internal
