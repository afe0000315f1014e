#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/rules.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  std::string unless_not_negative(const double value)
  {
    return std::isfinite(value) && value >= 0.
             ? ""
             : equals({value}) + " is out of range.\nUse a finite value of 0 or more.";
  }

  std::string unless_among(const std::string &word,
                           const std::vector<std::string> &choices,
                           const std::string &what)
  {
    return contains(choices, word)
             ? ""
             : " = " + excerpt(word) + " is not " + what + ".\n" + choice_advice(word, choices);
  }

  std::string unless_good_names(const std::vector<std::string> &names,
                                const std::vector<std::string> &taken)
  {
    if (names.size() > limits::variables)
      return " has " + std::to_string(names.size()) + " names, above the limit of " +
             std::to_string(limits::variables) + ".\nUse fewer.";

    for (const std::string &name : names)
      if (std::count(names.begin(), names.end(), name) > 1)
        return " names " + excerpt(name) + " twice.\nUse distinct names.";
      else if (!Scope::is_free(name) || contains(reserved_names(), name) || contains(taken, name) ||
               name == any_variable || name == "time" || name == "probe")
        return " has the name '" + excerpt(name) +
               "', which is malformed or has a meaning already.\nUse letters, digits and _, and "
               "not the name of a coordinate, a function or a column of the frames.";
    return "";
  }

  const std::vector<std::string> &reserved_names()
  {
    static const std::vector<std::string> names = {
      "x", "y", "z", "dx", "dy", "dz", "level", "Kind", "Position"};
    return names;
  }

  void refuse_placeholder(const Value &)
  {
    throw InputError("names no variable.\nPut a variable's name in the place of NAME.");
  }

  void report_inapplicable(const std::string &key, const std::string &where, Problems &problems)
  {
    problems.report(key, " is set, but has no meaning " + where + ".\nRemove it.");
  }

  std::string needs_local_variant()
  {
    return " is not part of the paper's variant.\nUse Variant = local and Alpha = auto.";
  }

  std::string in_dimension(const int dimension)
  {
    return "in " + std::to_string(dimension) + "D";
  }

  std::string equals(const std::vector<double> &values)
  {
    std::vector<std::string> texts(values.size());
    std::transform(values.begin(), values.end(), texts.begin(), to_exact_text);
    return " = " + excerpt(join(texts, ", "));
  }

  std::string per_axis(const int dimension, const std::function<std::string(int)> &text_of)
  {
    std::vector<std::string> texts(std::clamp(dimension, 0, 3));
    for (std::size_t d = 0; d < texts.size(); ++d)
      texts[d] = text_of(static_cast<int>(d));
    return join(texts, ", ");
  }

  std::string code_alternatives(std::vector<std::string> words)
  {
    for (std::string &word : words)
      word = "`" + word + "`";
    return alternatives(words);
  }
} // namespace tercet::internal
