#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/formulas/sheet.h>
#include <tercet/formulas/table_values.h>
#include <tercet/numerics/vectors.h>
#include <tercet/shapes/readers.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    using Points = std::vector<Point>;

    /// A title such as NACA 0012 looks like a row with a slip, so it becomes a comment.
    std::string without_title(std::string text)
    {
      const std::size_t start = std::min(text.find_first_not_of(" \t\n\""), text.size());
      const std::size_t line = text.rfind('\n', start) + 1;
      const std::string first = text.substr(start, text.find('\n', start) - start);
      if (!first.empty() && is_letter(first[0]) &&
          std::any_of(first.begin(), first.end(), is_digit) &&
          first.find_first_of(",;\t") == std::string::npos)
        text.insert(line, "# ");
      return text;
    }

    Points read_points(const std::string &file,
                       const std::string &bytes,
                       const std::vector<std::string> &picks)
    {
      const Sheet sheet = read_sheet(file, without_title(decode(bytes)));
      std::vector<std::vector<double>> columns = read_columns(file, sheet, picks);

      // CAD programs write a plane curve with three coordinates.
      const auto is_constant = [](const std::vector<double> &column) {
        return std::equal(column.begin() + 1, column.end(), column.begin());
      };
      if (const auto flat = std::find_if(columns.begin(), columns.end(), is_constant);
          columns.size() == 3 && flat != columns.end())
        columns.erase(flat);
      if (columns.size() != 2)
        refuse_line(file,
                    sheet.rows[0].line,
                    "there are " + std::to_string(columns.size()) +
                      " columns, but an outline has two.\nPick them by header or number, as in "
                      "file[x, y].");
      if (picks.empty() && same_name(sheet.header[0], "y") && same_name(sheet.header[1], "x"))
        std::swap(columns[0], columns[1]);
      if (sheet.rows.size() > limits::outline_points)
        throw InputError(file + " exceeds the limit of " + std::to_string(limits::outline_points) +
                         " points.\nThin them out.");

      Points points;
      for (std::size_t k = 0; k < sheet.rows.size(); ++k)
        if (!(norm_of(points.emplace_back(Point{columns[0][k], columns[1][k], 0.})) <
              largest_coordinate))
          refuse_line(file, sheet.rows[k].line, "this point is too far out.\nMend or remove it.");
      return points;
    }

    double size_of(const Points &points)
    {
      double size = 0.;
      for (const Point &point : points)
        size = std::max(size, norm_of(difference(point, points[0])));
      return size;
    }

    /// How many points an aerofoil's first side has, if both sides run from the same edge; else 0.
    /// Lednicer's form says so in a first row, which is then removed.
    std::size_t length_of_first_side(const std::string &file, Points &points)
    {
      const auto [upper, lower, unused] = points[0];
      const Points rest(points.begin() + 1, points.end());
      if (rest.size() > 3 && upper == std::floor(upper) && lower == std::floor(lower) &&
          std::min(upper, lower) >= 2.)
        {
          // The two trailing edges lie together, and so do the leading ones.
          constexpr double together = 0.2;
          const auto are_together = [&](const std::size_t a, const std::size_t b) {
            return norm_of(difference(rest[a], rest[b])) < together * size_of(rest);
          };
          const bool adds_up = upper + lower == static_cast<double>(rest.size());
          if (const auto count = static_cast<std::size_t>(adds_up ? upper : 0.);
              adds_up && are_together(0, count) && are_together(count - 1, rest.size() - 1))
            {
              points.erase(points.begin());
              return count;
            }
          constexpr double far_out = 5.;
          if (norm_of(difference(points[0], rest[0])) > far_out * size_of(rest))
            throw InputError(file + " begins with " + to_text(upper) + " and " + to_text(lower) +
                             ", but no two sides of so many points follow.\nIn Lednicer's form, "
                             "both run from the leading edge. Mend the counts, or remove them.");
        }

      const auto falls = [](const Point &a, const Point &b) { return b[0] < a[0]; };
      const auto turn = std::adjacent_find(points.begin(), points.end(), falls);
      const bool starts_again = points.end() - turn > 2 && turn - points.begin() > 1 &&
                                turn[1][0] == points[0][0] && turn[0][0] == points.back()[0] &&
                                std::adjacent_find(turn + 1, points.end(), falls) == points.end();
      return starts_again ? turn + 1 - points.begin() : 0;
    }

    /// A loop ends where its first point comes again, or with the list.
    std::vector<Facet> segments_of(const std::string &file, Points points)
    {
      points.erase(std::unique(points.begin(), points.end()), points.end());
      std::vector<Facet> segments;
      int n_loops = 0;
      for (auto first = points.begin(); first != points.end(); ++n_loops)
        {
          const auto end = std::find(first + 1, points.end(), *first);
          if (end - first < 3)
            throw InputError(file + " has a loop of under three points at " +
                             position_text(*first, 2) +
                             ".\nList the points in their order around "
                             "the body, and repeat a loop's first point only at its end.");
          for (auto point = first; point != end; ++point)
            {
              const Point &next = point + 1 == end ? *first : point[1];
              segments.push_back({{*point, next, next}, n_loops});
            }
          first = end == points.end() ? end : end + 1;
        }
      return segments;
    }

    /// How far the nearer end of one segment reaches beyond the other's line. Positive if it
    /// crosses that line.
    double reach_across(const Facet &own, const Facet &other)
    {
      const Point edge = difference(other.corners[1], other.corners[0]);
      const auto height = [&](const int k) {
        return cross_product(edge, difference(own.corners[k], other.corners[0]))[2] / norm_of(edge);
      };
      return std::min(std::max(height(0), height(1)), -std::min(height(0), height(1)));
    }

    /// Points out of order cross their own outline. Rounded numbers do so too at a sharp edge, but
    /// by less than `tolerance`.
    void refuse_crossings(const std::string &file,
                          const std::vector<Facet> &segments,
                          const double tolerance)
    {
      const FacetTree tree(2, segments);
      for (const Facet &own : segments)
        {
          const auto &[a, b, unused] = own.corners;
          const FacetTree::Bounds box = {{{std::min(a[0], b[0]), std::min(a[1], b[1]), 0.},
                                          {std::max(a[0], b[0]), std::max(a[1], b[1]), 0.}}};
          tree.for_each_meeting(box, [&](const Facet &other) {
            if (other.shell == own.shell &&
                std::min(reach_across(own, other), reach_across(other, own)) > tolerance)
              throw InputError(file + " crosses itself between " +
                               position_text(own.corners[0], 2) + " and " +
                               position_text(own.corners[1], 2) +
                               ".\nList the points in their order around the body. For several "
                               "bodies, end each with its first point.");
          });
        }
    }
  } // namespace

  std::vector<Facet> read_outline(const std::string &file,
                                  const std::string &bytes,
                                  const std::vector<std::string> &columns)
  {
    Points points = read_points(file, bytes, columns);
    const auto count = static_cast<std::ptrdiff_t>(length_of_first_side(file, points));
    std::reverse(points.begin(), points.begin() + count);

    constexpr double rounding = 2e-5;
    std::vector<Facet> segments = segments_of(file, points);
    refuse_crossings(file, segments, rounding * size_of(points));
    return segments;
  }
} // namespace tercet::internal
