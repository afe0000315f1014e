#include <tercet/solid/cut_geometry.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The share of gas with which a cell bears the fluxes through its faces and walls. The usual
    /// half would be stable only up to the default CFL number, and run empty on a body's lee side.
    double needed_share(const CutCell &cell)
    {
      constexpr double of_whole_faces = 0.9;
      double widest = 0.;
      for (int d = 0; d < 3; ++d)
        {
          double area = cell.faces[2 * d].size + cell.faces[2 * d + 1].size;
          if (!cell.walls.empty())
            area += cell.walls.size() == 1
                      ? std::abs(cell.walls[0].area[d])
                      : side_sum(static_cast<int>(cell.walls.size()),
                                 [&](const int k) { return std::abs(cell.walls[k].area[d]); });
          widest = std::max(widest, 0.5 * area);
        }
      return of_whole_faces * std::min(widest, 1.);
    }

    double squared_length(const Index &offset)
    {
      return offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
    }
  } // namespace

  Index CutGeometry::wrapped(const int level, Index cell) const
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      cell[d] = mesh.axis(d).wrapped(level, cell[d]);
    return cell;
  }

  bool CutGeometry::is_outside(const int level, const Index &cell) const
  {
    for (int d = 0; d < mesh.dimension(); ++d)
      if (const Axis &axis = mesh.axis(d);
          !axis.is_periodic() && (cell[d] < 0 || cell[d] >= axis.n_cells(level)))
        return true;
    return false;
  }

  CutGeometry::Entry &CutGeometry::entry(const int level, const Index &cell)
  {
    if (is_outside(level, cell))
      return outside;
    const BlockId key = {level, wrapped(level, cell)};
    if (const auto known = entries.find(key); known != entries.end())
      return known->second;
    return entries.emplace(key, Entry{cut_cell(shape, level, key.position)}).first->second;
  }

  CutGeometry::Stencil CutGeometry::links(const int level, const Index &from)
  {
    // A way to a neighbour leads through nearer ones, which come earlier.
    const std::vector<Index> &offsets = stencil_offsets(mesh.dimension());
    Stencil widest = {};
    for (std::size_t k = 0; k < offsets.size(); ++k)
      for (int d = 0; d < mesh.dimension(); ++d)
        if (const int step = offsets[k][d]; step != 0)
          {
            const Index before = moved(offsets[k], d, -step);
            const double way =
              before == Index{}
                ? 1.
                : widest[std::find(offsets.begin(), offsets.end(), before) - offsets.begin()];
            if (way > 0. && !is_outside(level, from + offsets[k]))
              widest[k] = std::max(
                widest[k],
                std::min(way, cell(level, from + before).faces[2 * d + (step + 1) / 2].size));
          }
    return widest;
  }

  Point CutGeometry::distance(const int level, const Index &from, const Index &offset)
  {
    const Point &own = cell(level, from).gas.centroid;
    const Point &other = cell(level, from + offset).gas.centroid;
    Point result = {};
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        const double ratio = axis.width(level, from[d] + offset[d]) / axis.width(level, from[d]);
        result[d] = 0.5 * offset[d] * (1. + ratio) + (ratio * other[d] - own[d]);
      }
    return result;
  }

  double CutGeometry::volume_beside(const int level, const Index &from, const Index &offset)
  {
    return cell(level, from + offset).gas.size *
           (mesh.volume(level, wrapped(level, from + offset)) /
            mesh.volume(level, wrapped(level, from)));
  }

  Point CutGeometry::position(const int level, const Index &cell, const Point &within) const
  {
    Point result = mesh.centre(level, wrapped(level, cell));
    for (int d = 0; d < mesh.dimension(); ++d)
      result[d] += within[d] * mesh.axis(d).width(level, cell[d]);
    return result;
  }

  const std::vector<double> &CutGeometry::requests(const int level, const Index &from)
  {
    Entry &own = entry(level, from);
    if (own.requests)
      return *own.requests;
    std::vector<double> result;
    const double lack = needed_share(own.cut) - own.cut.gas.size;
    if (lack <= 0.)
      return own.requests.emplace(result);

    // Near neighbours with wide openings and much to spare lend most. None of this jumps as the
    // surface moves, so round-off in it cannot tip a symmetric flow.
    const std::vector<Index> &offsets = stencil_offsets(mesh.dimension());
    const Stencil openings = links(level, from);
    Stencil volumes = {};
    for (std::size_t k = 0; k < offsets.size(); ++k)
      {
        const CutCell &other = openings[k] > 0. ? cell(level, from + offsets[k]) : outside.cut;
        const double spare = std::clamp(4. * (other.gas.size - needed_share(other)), 0., 1.);
        result.push_back(spare * openings[k] / std::pow(squared_length(offsets[k]), 2));
        volumes[k] = spare > 0. ? result[k] * volume_beside(level, from, offsets[k]) : 0.;
      }

    const double offered =
      stencil_sum(static_cast<int>(offsets.size()), [&](const int k) { return volumes[k]; });
    for (std::size_t k = 0; k < offsets.size(); ++k)
      result[k] =
        std::min({result[k] > 0. ? lack * (result[k] / offered) : 0., 64. * result[k], 1.});
    return own.requests.emplace(result);
  }

  double CutGeometry::demand(const int level, const Index &from)
  {
    Entry &own = entry(level, from);
    const std::vector<Index> &offsets = stencil_offsets(mesh.dimension());
    if (!own.demand)
      own.demand = stencil_sum(static_cast<int>(offsets.size()), [&](const int k) {
        const std::vector<double> &theirs = requests(level, from + offsets[k]);
        return theirs.empty() ? 0. : theirs[k ^ 1];
      });
    return *own.demand;
  }

  const CutGeometry::Pool &CutGeometry::pool(const int level, const Index &from)
  {
    Entry &own = entry(level, from);
    if (own.pool)
      return *own.pool;
    Pool result = {requests(level, from), own.cut.gas.size};
    if (result.loans.empty())
      return own.pool.emplace(result);

    const std::vector<Index> &offsets = stencil_offsets(mesh.dimension());
    const double borrowed = stencil_sum(static_cast<int>(offsets.size()), [&](const int k) {
      double &loan = result.loans[k];
      if (loan == 0.)
        return 0.;
      loan /= std::max(1., demand(level, from + offsets[k]));
      return loan * volume_beside(level, from, offsets[k]);
    });

    // Borrowed gas counts for more than its volume, since fluxes within a pool partly cancel.
    result.share = std::max(result.share, needed_share(own.cut) - 1.5 * borrowed);
    return own.pool.emplace(result);
  }
} // namespace tercet::internal
