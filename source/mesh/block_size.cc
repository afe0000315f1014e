#include <tercet/base/division.h>
#include <tercet/mesh/block_size.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Large blocks spend less on ghost cells; small ones follow a front more closely, and give
    /// more ranks work. doc/performance.md has the measurements.
    double best_size(const Settings &settings, const int direction)
    {
      const int dim = settings.dimension;
      if (settings.refinement.levels > 0)
        return refined_block_size(dim);

      // From this many cells on, a mesh has enough blocks to afford longer rows.
      constexpr double large_mesh = 0x1p18;
      double cells = 1.;
      for (int d = 0; d < dim; ++d)
        cells *= settings.mesh.axes[d].cells;
      if (direction == 0 && cells >= large_mesh)
        return std::array<double, 3>{1024., 128., 80.}[dim - 1];
      return std::array<double, 3>{512., 64., 24.}[dim - 1];
    }

    /// The divisor whose ratio to `best` is nearest to 1.
    int nearest_divisor(const int cells, const double best, const bool refined)
    {
      // A block that is too small loses more speed than one that is too large by the same factor.
      constexpr double penalty_if_smaller = 1.5;
      const auto distance = [&](const int size) {
        return size < best ? penalty_if_smaller * std::log(best / size) : std::log(size / best);
      };
      int nearest = cells;
      for (const int size : allowed_block_sizes(cells, refined))
        if (distance(size) < distance(nearest))
          nearest = size;
      return nearest;
    }
  } // namespace

  Index block_size(const Settings &settings)
  {
    Index size = {1, 1, 1};
    for (int d = 0; d < settings.dimension; ++d)
      {
        const AxisSettings &axis = settings.mesh.axes[d];
        size[d] =
          axis.cells_per_block > 0
            ? axis.cells_per_block
            : nearest_divisor(axis.cells, best_size(settings, d), settings.refinement.levels > 0);
      }
    return size;
  }

  int refined_block_size(const int dimension)
  {
    return dimension == 3 ? 12 : 16;
  }

  int ghost_layers(const Settings &settings)
  {
    return is_local(settings.scheme) ? 3 : 2;
  }

  Index base_blocks(const Settings &settings)
  {
    Index cells = {1, 1, 1};
    for (int d = 0; d < settings.dimension; ++d)
      cells[d] = settings.mesh.axes[d].cells;
    return cells / block_size(settings);
  }
} // namespace tercet::internal
