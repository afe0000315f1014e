#include <tercet/base/characters.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/sheet.h>
#include <tercet/formulas/table_values.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    std::optional<std::string> esri_keyword(const std::string &word)
    {
      for (const char *keyword : {"ncols",
                                  "nrows",
                                  "xllcorner",
                                  "yllcorner",
                                  "xllcenter",
                                  "yllcenter",
                                  "cellsize",
                                  "dx",
                                  "dy",
                                  "nodata_value"})
        if (same_name(word, keyword))
          return keyword;
      return std::nullopt;
    }

    /// The keywords and the values of a raster, as they come.
    struct EsriFile
    {
      EsriFile(const std::string &file, const std::string &text)
        : file(file)
      {
        std::istringstream stream(text);
        for (std::string own; std::getline(stream, own);)
          {
            ++n_lines;
            std::istringstream words(own);
            for (std::string word; words >> word;)
              if (const auto keyword = values.empty() ? esri_keyword(word) : std::nullopt)
                header[*keyword] = number(words >> word ? word : "?");
              else
                {
                  values.push_back(number(word));
                  lines.push_back(n_lines);
                }
          }
      }

      double number(const std::string &word) const
      {
        const std::optional<double> value = number_in(word);
        if (!value && !is_blank(word))
          refuse_line(
            file, n_lines, "'" + excerpt(word) + "' is not a number.\nExport the grid again.");
        return value.value_or(NAN);
      }

      /// The first of these keywords that the header has.
      double entry(const std::vector<std::string> &keywords, const double least) const
      {
        for (const std::string &keyword : keywords)
          if (header.count(keyword) > 0 && header.at(keyword) > least)
            return header.at(keyword);
        refuse_line(file,
                    lines.empty() ? n_lines : lines[0],
                    "the header above has no " + alternatives(keywords) +
                      (least > -HUGE_VAL ? " above " + to_text(least) : "") +
                      ".\nExport the grid again.");
      }

      const std::string &file;
      int n_lines = 0;
      std::map<std::string, double> header;
      std::vector<double> values;
      std::vector<int> lines;
    };
  } // namespace

  bool is_esri_grid(const std::string &text)
  {
    std::string word;
    std::istringstream(text.substr(0, 100)) >> word;
    return same_name(word, "ncols") || same_name(word, "nrows");
  }

  TableValues read_esri_grid(const std::string &file, const std::string &text)
  {
    const EsriFile grid(file, text);
    const std::array<double, 2> counts = {grid.entry({"ncols"}, 1.), grid.entry({"nrows"}, 1.)};
    if (std::floor(counts[0]) * std::floor(counts[1]) != counts[0] * counts[1] ||
        counts[0] * counts[1] != static_cast<double>(grid.values.size()))
      refuse_line(file,
                  grid.n_lines,
                  "the grid ends after " + std::to_string(grid.values.size()) +
                    " values, but its header has " + to_text(counts[0], 10) + " by " +
                    to_text(counts[1], 10) + ".\nExport it again.");

    TableValues table;
    for (int d = 0; d < 2; ++d)
      {
        const std::string corner = axis_name(d) + "llcorner";
        const double width = grid.entry({"d" + axis_name(d), "cellsize"}, 0.);
        const double origin = grid.entry({corner, axis_name(d) + "llcenter"}, -HUGE_VAL);
        for (int i = 0; i < counts[d]; ++i)
          table.axes[d].push_back(origin +
                                  (i + (grid.header.count(corner) > 0 ? 0.5 : 0.)) * width);
        table.margins[d] = {0.5 * width, 0.5 * width};
      }

    // The rows run from north to south.
    const auto mark = grid.header.find("nodata_value");
    const std::size_t length = table.axes[0].size();
    for (std::size_t row = table.axes[1].size(); row-- > 0;)
      for (std::size_t i = row * length; i < (row + 1) * length; ++i)
        {
          const bool is_mark = mark != grid.header.end() && grid.values[i] == mark->second;
          table.values.push_back(is_mark ? NAN : grid.values[i]);
          table.lines.push_back(grid.lines[i]);
        }
    return table;
  }
} // namespace tercet::internal
