#pragma once

#include <tercet/scheme/width_table.h>

#include "random_numbers.h"

#include <cmath>

/// Random widths, and the faces between them, for n cells and a table's margins.
struct RandomAxis
{
  static constexpr int margin = tercet::internal::WidthTable::margin;

  RandomAxis(tercet::internal::RandomNumbers &random, const int n)
  {
    for (int i = 0; i < n + 2 * margin; ++i)
      {
        widths.push_back(random.between(0.1, 0.5));
        faces.push_back(faces.back() + widths.back());
      }
  }

  /// The average of x to a power over a cell (level 0) or a half of one (level 1).
  double moment(const int power, const int level, const int cell) const
  {
    const double width = widths[(cell >> level) + margin] / (1 << level);
    const double lower = faces[(cell >> level) + margin] + (cell & level) * width;
    return (std::pow(lower + width, power + 1) - std::pow(lower, power + 1)) /
           ((power + 1) * width);
  }

  std::vector<double> widths;
  std::vector<double> faces = {-1.6};
};
