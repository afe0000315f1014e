#include <tercet/base/spelling.h>
#include <tercet/base/text.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    constexpr std::size_t excerpt_length = 70;

    std::string folded(const std::string &name)
    {
      std::string letters;
      for (const char c : name)
        if (c != ' ' && c != '-' && c != '_')
          letters += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      return letters;
    }

    /// The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b.
    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
      for (std::size_t i = 0; i <= a.size(); ++i)
        for (std::size_t j = 0; j <= b.size(); ++j)
          {
            if (i == 0 || j == 0)
              d[i][j] = i + j;
            else
              d[i][j] = std::min({d[i - 1][j] + 1,
                                  d[i][j - 1] + 1,
                                  d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
              d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
          }
      return d.back().back();
    }
  } // namespace

  bool same_name(const std::string &a, const std::string &b)
  {
    return folded(a) == folded(b);
  }

  std::optional<std::string> match(const std::string &word, const std::vector<std::string> &choices)
  {
    if (contains(choices, word))
      return word;
    const std::string letters = folded(word);
    const auto is_same = [&](const std::string &choice) { return folded(choice) == letters; };
    if (std::count_if(choices.begin(), choices.end(), is_same) != 1)
      return std::nullopt;
    return *std::find_if(choices.begin(), choices.end(), is_same);
  }

  std::optional<std::string> nearest(const std::string &word,
                                     const std::vector<std::string> &choices)
  {
    const std::string typed = folded(word.substr(0, excerpt_length));
    std::optional<std::string> best;
    std::size_t least = std::string::npos;
    for (const std::string &choice : choices)
      {
        const std::string valid = folded(choice);
        const std::size_t distance = edit_distance(typed, valid);
        const bool is_part =
          std::min(typed.size(), valid.size()) >= 3 &&
          (valid.find(typed) != std::string::npos || typed.find(valid) != std::string::npos);
        if (distance < least && (is_part || 3 * distance <= std::max(typed.size(), valid.size())))
          {
            best = choice;
            least = distance;
          }
      }
    return best;
  }

  std::string choice_advice(const std::string &word, const std::vector<std::string> &choices)
  {
    const auto guess = nearest(word, choices);
    return (guess ? "Did you mean " + *guess + "? " : "") + "Use " + alternatives(choices) + ".";
  }

  std::string excerpt(const std::string &text)
  {
    if (text.size() <= excerpt_length)
      return text;
    std::size_t end = excerpt_length - 3;
    while (end > 0 && (text[end] & 0xC0) == 0x80) // Keep a UTF-8 sequence whole.
      --end;
    return text.substr(0, end) + "...";
  }
} // namespace tercet::internal
