#include <tercet/base/characters.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/case_file/property_tree.h>

// Boost's own JSON parser uses these up to version 1.75, and then warns of them.
#ifndef BOOST_BIND_GLOBAL_PLACEHOLDERS
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#endif
#include <boost/property_tree/json_parser.hpp>
#include <boost/property_tree/xml_parser.hpp>

#include <algorithm>
#include <charconv>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    using boost::property_tree::ptree;

    /// Far more than there are keys. Such a file is refused for its first ones, and reading all of
    /// a wrong one would take long.
    constexpr std::size_t most_entries = 5000;

    char first_sign(const std::string &text, const std::size_t from = 0)
    {
      return text[std::min(text.find_first_not_of(" \t\n", from), text.size())];
    }

    /// Boost's parsers recurse without a limit. This counts brackets within values too, where they
    /// come in pairs.
    bool nests_too_deeply(const std::string &text, const bool is_xml)
    {
      int depth = 0;
      for (std::size_t i = 0; i < text.size() && depth <= limits::bracket_depth; ++i)
        if (const char c = text[i], next = text[i + 1];
            is_xml ? c == '<' && next != '/' && next != '!' && next != '?' : c == '{' || c == '[')
          ++depth;
        else if (is_xml ? (c == '<' && next == '/') || (c == '/' && next == '>')
                        : c == '}' || c == ']')
          depth = std::max(depth - 1, 0);
      return depth > limits::bracket_depth;
    }

    /// ParameterHandler writes all but letters and digits by their codes, as in End_20time.
    std::string demangled(const std::string &name)
    {
      std::string text;
      for (std::size_t i = 0; i < name.size(); ++i)
        if (unsigned code = 0;
            name[i] == '_' && i + 2 < name.size() &&
            std::from_chars(&name[i + 1], &name[i + 3], code, 16).ptr == &name[i + 3] &&
            code >= ' ' && code <= '~')
          {
            text += static_cast<char>(code);
            i += 2;
          }
        else
          text += name[i];
      return text;
    }

    class TreeReader
    {
    public:
      TreeReader(const std::string &text, const std::string &outer_section, const KeyIndex &index)
        : text(text)
        , is_xml(first_sign(text) == '<')
        , outer_path(outer_section.empty() ? "" : outer_section + "/")
        , index(index)
      {}

      std::vector<Statement> read()
      {
        if (nests_too_deeply(text, is_xml))
          refuse("this file is nested deeper than the limit of " +
                 std::to_string(limits::bracket_depth) + ".\nCheck that it is the right file.");
        else
          try
            {
              parse();
            }
          catch (const boost::property_tree::file_parser_error &error)
            {
              line = static_cast<int>(error.line());
              refuse(std::string("this is not valid ") + (is_xml ? "XML" : "JSON") + ": " +
                     error.message() + ".\nCheck this line and the one before it." +
                     (is_xml ? " In a formula, write < as &lt;." : ""));
            }
        return statements;
      }

    private:
      const std::string &text;
      const bool is_xml;
      const std::string outer_path;
      const KeyIndex &index;

      std::vector<Statement> statements;
      /// Of the latest name.
      std::size_t position = 0;
      int line = 1;

      void refuse(const std::string &error)
      {
        statements.push_back({Statement::Type::unreadable, line, "", "", error});
      }

      void parse()
      {
        std::istringstream stream(text);
        ptree tree;
        if (!is_xml)
          {
            read_json(stream, tree);
            read_section(tree, "");
            return;
          }

        read_xml(stream, tree, boost::property_tree::xml_parser::no_comments);
        if (tree.size() == 1 && tree.front().first == "ParameterHandler")
          read_section(tree.front().second, "");
        else
          refuse("this XML is not a ParameterHandler's.\nPut all keys between <ParameterHandler> "
                 "and </ParameterHandler>.");
      }

      /// The tree keeps the order of the names, but not their lines.
      void advance_to(const std::string &name)
      {
        const std::string written = is_xml ? "<" + name : '"' + name + '"';
        for (std::size_t at = position; (at = text.find(written, at)) != std::string::npos;)
          {
            at += written.size();
            if (is_xml ? !is_letter(text[at]) && !is_digit(text[at]) : first_sign(text, at) == ':')
              {
                line += static_cast<int>(std::count(&text[position], &text[at], '\n'));
                position = at;
                return;
              }
          }
      }

      void read_section(const ptree &section, const std::string &path)
      {
        if (const std::string stray = trim(section.data()); !stray.empty())
          refuse("'" + excerpt(plain(stray)) +
                 "' belongs to no key.\nPut it in one, or remove it.");
        for (const auto &[name, node] : section)
          if (name != "<xmlattr>") // The root's may name a schema.
            {
              if (statements.size() > most_entries)
                return;
              advance_to(name);
              // A variable's own name may look like a code.
              read_node(node,
                        path + (index.find(outer_path + path + name) ? name : demangled(name)));
            }
      }

      void read_node(const ptree &node, const std::string &key)
      {
        // The long form has the value beside its default, its meaning and its pattern.
        const auto value = node.get_optional<std::string>("value");
        if (node.count("") > 0)
          statements.push_back({Statement::Type::set,
                                line,
                                key,
                                "",
                                excerpt(plain(key)) +
                                  " is an array, which ParameterHandler does not "
                                  "read.\nWrite a list as one string, as in \"64, 64\"."});
        else if (node.count("<xmlattr>") > 0)
          refuse(excerpt(plain(key)) + " has attributes.\nPut its value between its tags.");
        else if (match(key, index.sections()) || (!node.empty() && !value))
          read_section(node, key + "/");
        else
          {
            statements.push_back(parse_entry(key, value.value_or(node.data())));
            statements.back().line = line;
          }
      }
    };
  } // namespace

  bool is_property_tree(const std::string &text)
  {
    return first_sign(text) == '{' || first_sign(text) == '<';
  }

  std::vector<Statement>
  read_property_tree(const std::string &text, const std::string &section, const KeyIndex &index)
  {
    return TreeReader(text, section, index).read();
  }
} // namespace tercet::internal
