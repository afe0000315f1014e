#pragma once

#include <cstddef>

// Bounds on a case, far above real use. Each is checked before what it bounds is allocated.
namespace tercet::internal::limits
{
  /// Of a case file and all that it includes, together.
  inline constexpr std::size_t file_bytes = 16'000'000;

  /// Of a line with its continuations. Only a list of faces comes near.
  inline constexpr std::size_t line_bytes = 4'000'000;

  inline constexpr std::size_t include_depth = 16;
  inline constexpr int included_files = 256;

  /// Of one formula, one definition, or one entry of a list.
  inline constexpr std::size_t formula_length = 5000;

  inline constexpr int bracket_depth = 100;
  inline constexpr std::size_t definitions = 1000;

  /// Of one table's file.
  inline constexpr std::size_t table_bytes = 64'000'000;

  /// Of one shape, which every rank holds whole.
  inline constexpr std::size_t shape_bytes = 500'000'000;
  inline constexpr std::size_t facets = 5'000'000;
  inline constexpr std::size_t outline_points = 1'000'000;

  /// Of a law that is stated by formulas, and the tracers of a gas.
  inline constexpr std::size_t variables = 16;

  inline constexpr int levels = 16;

  /// Along one axis at the finest level, so that a cell's index fits an int.
  inline constexpr int cells_per_axis = 1 << 30;

  /// Base cells along an axis of unequal widths, all of whose faces every rank holds.
  inline constexpr int stretched_cells_per_axis = 10'000'000;

  /// Of a case file's fields, its integrals, its lines and its solid's parts, each.
  inline constexpr std::size_t measurements = 64;
  inline constexpr std::size_t probes = 10'000;

  inline constexpr int frames = 1'000'000;
  inline constexpr int smallest_picture_width = 200;
  inline constexpr int largest_picture_width = 16'000;

  /// The problems that one refusal lists.
  inline constexpr std::size_t problems = 20;

  /// The earlier states that a steady run keeps.
  inline constexpr int snapshots = 6;
} // namespace tercet::internal::limits
