#pragma once

#include <tercet/base/functions.h>

#include <array>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// This rank's part of a solid's surface at one time, as writers see it. A *patch* is the wall of
  /// one cut cell; a cell at a corner has several.
  struct SolidSurface
  {
    /// A triangle whose corners run anticlockwise as seen from the gas; in 2D a segment, which has
    /// only the first two.
    struct Facet
    {
      std::array<Point, 3> corners;
      int patch;
    };

    int dimension = 0;
    double time = 0.;
    long long step = 0;

    /// The position, the normal into the gas and the area; the primitive variables and the fields;
    /// the viscous stress on the solid and the heat flux into it; the moment about the position.
    std::vector<std::string> columns;
    /// Patch by patch.
    std::vector<double> values;
    std::vector<Facet> facets;

    int first_variable() const { return 2 * dimension + 1; }
    int first_stress() const
    {
      return static_cast<int>(columns.size()) - n_couples() - 1 - dimension;
    }
    int n_couples() const { return dimension == 3 ? 3 : 1; }

    std::size_t n_patches() const { return values.size() / columns.size(); }
    const double *patch(const std::size_t number) const { return &values[number * columns.size()]; }
  };
} // namespace tercet::internal
