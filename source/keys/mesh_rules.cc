#include <tercet/base/division.h>
#include <tercet/base/features.h>
#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/keys/rules.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tercet::internal
{
  namespace
  {
    constexpr const char *lower_key = "Mesh/Lower corner";
    constexpr const char *upper_key = "Mesh/Upper corner";
    constexpr const char *cells_key = "Mesh/Cells";
    constexpr const char *block_key = "Mesh/Cells per block";
    constexpr const char *levels_key = "Refinement/Levels";

    /// " = 100 in x".
    std::string equals_in(const int count, const int direction)
    {
      return " = " + std::to_string(count) + " in " + axis_name(direction);
    }

    bool check_corners(const AxisSettings &axis, const int direction, Problems &problems)
    {
      if (std::isfinite(axis.upper - axis.lower) && axis.lower < axis.upper)
        return true;
      problems.report(upper_key,
                      equals({axis.upper}) + " in " + axis_name(direction) +
                        " does not lie a finite way above " + lower_key + equals({axis.lower}) +
                        ".\nRaise the upper corner, or swap the two.");
      return false;
    }

    bool check_cells(const Settings &settings, const int direction, Problems &problems)
    {
      const AxisSettings &axis = settings.mesh.axes[direction];
      const int levels = problems.is_sound(levels_key) ? settings.refinement.levels : 0;
      std::string rule;
      if (axis.cells == 1 && settings.dimension > 1)
        rule =
          " is too few.\nUse 2 or more, or Dimension = " + std::to_string(settings.dimension - 1) +
          " for a flow that does not vary in " + axis_name(direction) + ".";
      else if (axis.cells < 2)
        rule = " is too few.\nUse 2 or more.";
      else if (axis.cells > limits::cells_per_axis >> levels)
        rule = " with " + std::to_string(levels) + " levels exceeds the limit of " +
               std::to_string(limits::cells_per_axis) +
               " finest cells along an axis.\nUse at most " +
               std::to_string(limits::cells_per_axis >> levels) + " cells, or fewer levels.";
      else if (is_uneven(settings.mesh, direction) && axis.cells > limits::stretched_cells_per_axis)
        rule = " exceeds the limit for an axis of unequal widths.\nUse at most " +
               std::to_string(limits::stretched_cells_per_axis) + ".";
      if (!rule.empty())
        problems.report(cells_key, equals_in(axis.cells, direction) + rule);
      return rule.empty();
    }

    /// The allowed block sizes nearest to `wanted`, in rising order.
    std::vector<std::string> block_sizes_near(const int wanted, const int cells, const bool refined)
    {
      std::vector<int> sizes = allowed_block_sizes(cells, refined);
      std::stable_sort(sizes.begin(), sizes.end(), [&](const long long a, const long long b) {
        return std::abs(a - wanted) < std::abs(b - wanted);
      });
      sizes.resize(std::min<std::size_t>(sizes.size(), 6));
      std::sort(sizes.begin(), sizes.end());
      std::vector<std::string> texts;
      texts.reserve(sizes.size());
      for (const long long size : sizes)
        texts.push_back(std::to_string(size));
      return texts;
    }

    /// The multiples of `size` on either side of `cells`: "96 or 112".
    std::string multiples_around(const int cells, const int size)
    {
      const long long below = cells - cells % size;
      return (below > 0 ? std::to_string(below) + " or " : "") + std::to_string(below + size);
    }

    void check_blocks(const Settings &settings, const int direction, Problems &problems)
    {
      const auto &axes = settings.mesh.axes;
      const int cells = axes[direction].cells;
      const int size = axes[direction].cells_per_block;
      const bool refined = problems.is_sound(levels_key) && settings.refinement.levels > 0;
      const bool is_automatic =
        std::all_of(axes.begin(), axes.begin() + settings.dimension, [](const AxisSettings &axis) {
          return axis.cells_per_block == 0;
        });

      std::vector<std::string> sizes = block_sizes_near(size, cells, refined);
      if (sizes.empty())
        return problems.report(cells_key,
                               equals_in(cells, direction) +
                                 " has no divisor that is even and at least 4, as the blocks of a "
                                 "refined mesh need.\nChange Cells to " +
                                 multiples_around(cells, 8) + ", or set " + levels_key + " = 0.");
      if (is_automatic)
        return;

      sizes.emplace_back("auto");
      const std::string use = ".\nUse " + alternatives(sizes);
      if (refined && (size < 4 || size % 2 != 0))
        problems.report(block_key,
                        equals_in(size, direction) + " must be even and at least 4 to be refined" +
                          use + ".");
      else if (size < 2)
        problems.report(block_key, equals_in(size, direction) + " must be at least 2" + use + ".");
      else if (cells % size != 0)
        problems.report(block_key,
                        " = " + std::to_string(size) + " does not divide " + cells_key +
                          equals_in(cells, direction) + use + ", or change Cells to " +
                          multiples_around(cells, size) + ".");
    }

    bool check_resolution(const Settings &settings, const int direction, Problems &problems)
    {
      const AxisSettings &axis = settings.mesh.axes[direction];
      const int levels = problems.is_sound(levels_key) ? settings.refinement.levels : 0;
      const double width = std::ldexp((axis.upper - axis.lower) / axis.cells, -levels);
      const double reach = std::max(std::abs(axis.lower), std::abs(axis.upper));
      if (std::isnormal(width) && std::isfinite(reach * axis.cells) &&
          width > 8. * std::numeric_limits<double>::epsilon() * reach)
        return true;
      problems.report(cells_key,
                      equals_in(axis.cells, direction) + " gives cells of width " + to_text(width) +
                        " at " + to_text(reach) +
                        ", which double precision cannot resolve.\nMove the domain to the origin, "
                        "change its units, or use fewer cells or levels.");
      return false;
    }

    double even_face(const AxisSettings &axis, const int i)
    {
      return between(axis.lower, axis.upper, i, axis.cells);
    }

    void check_map(const AxisSettings &axis, const int direction, Problems &problems)
    {
      const auto moves = [&](const int i) {
        return axis_name(direction) + " = " + to_text(even_face(axis, i)) + " to " +
               to_text(axis.map(even_face(axis, i)));
      };
      double previous = -std::numeric_limits<double>::infinity();
      for (int i = 0; i <= axis.cells; ++i)
        {
          const double face = axis.map(even_face(axis, i));
          if (!std::isfinite(face))
            return problems.report(axis_key(direction, "map"),
                                   " is not finite: it moves " + moves(i) +
                                     ".\nUse a map that is defined from corner to corner.");
          if (face <= previous)
            return problems.report(axis_key(direction, "map"),
                                   " folds the mesh: it moves " + moves(i - 1) + ", but " +
                                     moves(i) +
                                     ".\nUse a map that increases from corner to corner, such as "
                                     "one with a weaker wave.");
          previous = face;
        }
    }

    void check_faces(const AxisSettings &axis, const int direction, Problems &problems)
    {
      const std::vector<double> &faces = axis.faces;
      const auto fall = std::adjacent_find(
        faces.begin(), faces.end(), [](const double a, const double b) { return !(a < b); });
      std::string rule;
      if (axis.map)
        rule = " is set together with " + axis_key(direction, "map") + ".\nKeep one of them.";
      else if (faces.size() != axis.cells + 1U)
        rule = " has " + std::to_string(faces.size()) + " entries, but " + cells_key +
               equals_in(axis.cells, direction) + ".\nList " + std::to_string(axis.cells + 1) +
               " faces, both ends included, or change Cells to " +
               std::to_string(faces.size() - 1) + ".";
      else if (fall != faces.end())
        rule = " does not rise from entry " + std::to_string(fall - faces.begin() + 1) +
               equals({fall[0]}) + " to the next" + equals({fall[1]}) +
               ".\nList each face once, in rising order.";
      else if (faces.front() != axis.lower || faces.back() != axis.upper)
        rule = " runs from " + to_exact_text(faces.front()) + " to " + to_exact_text(faces.back()) +
               ", but the corners are at " + to_exact_text(axis.lower) + " and " +
               to_exact_text(axis.upper) + ".\nMake the ends equal to the corners.";
      if (!rule.empty())
        problems.report(axis_key(direction, "faces"), rule);
    }

    void check_absent_axis(const Settings &settings, const int direction, Problems &problems)
    {
      const AxisSettings &axis = settings.mesh.axes[direction];
      const std::string where = in_dimension(settings.dimension);
      if (axis.map)
        report_inapplicable(axis_key(direction, "map"), where, problems);
      if (!axis.faces.empty())
        report_inapplicable(axis_key(direction, "faces"), where, problems);
      if (axis.cells != 0)
        problems.report(cells_key,
                        equals_in(axis.cells, direction) + " has no meaning " + where +
                          ".\nLeave it at 0, or raise Dimension.");
    }
  } // namespace

  void check_mesh(const Settings &settings, Problems &problems)
  {
    const bool corners_were_read = problems.is_sound(lower_key) && problems.is_sound(upper_key);
    const bool cells_were_read = problems.is_sound(cells_key);
    for (int d = 0; d < settings.dimension; ++d)
      {
        const AxisSettings &axis = settings.mesh.axes[d];
        const bool has_corners = corners_were_read && check_corners(axis, d, problems);
        if (!cells_were_read || !check_cells(settings, d, problems))
          continue;
        check_blocks(settings, d, problems);
        if (!has_corners || !check_resolution(settings, d, problems))
          continue;
        if (!axis.faces.empty())
          check_faces(axis, d, problems);
        else if (axis.map)
          check_map(axis, d, problems);
      }
    for (int d = settings.dimension; d < 3; ++d)
      check_absent_axis(settings, d, problems);
  }

  std::optional<std::array<double, 2>>
  sound_extent(const Settings &settings, const int direction, const Problems &problems)
  {
    if (!problems.is_sound(lower_key) || !problems.is_sound(upper_key) ||
        !problems.is_sound(axis_key(direction, "map")))
      return std::nullopt;
    const AxisSettings &axis = settings.mesh.axes[direction];
    if (axis.map && !problems.is_sound(cells_key)) // The map has not been checked.
      return std::nullopt;
    if (axis.map)
      return {{axis.map(axis.lower), axis.map(axis.upper)}};
    return {{axis.lower, axis.upper}};
  }
} // namespace tercet::internal
