#include <tercet/cut_cells/cut_geometry.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The area of a cell's walls, as seen along an axis.
    double wall_projection(const CutCell &cell, const int d)
    {
      return wall_sum(cell, [&](const CutCell::Wall &wall) { return std::abs(wall.area[d]); });
    }

    /// The least share of gas with which a cell is stable under the fluxes through its faces and
    /// walls.
    double needed_share(const CutCell &cell)
    {
      // For a cell with whole faces. The usual 0.5 would be stable only up to the default CFL
      // number, and let cells on a body's lee side run empty.
      constexpr double of_whole_faces = 0.9;
      double widest = 0.;
      for (int d = 0; d < 3; ++d)
        {
          const double area =
            (cell.faces[2 * d].size + cell.faces[2 * d + 1].size) + wall_projection(cell, d);
          widest = std::max(widest, 0.5 * area);
        }
      return of_whole_faces * std::min(widest, 1.);
    }

    double squared_length(const Index &offset)
    {
      return offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
    }

    /// Where the normal of a cell's walls, followed into the gas, leaves the cell if it starts
    /// at its centre. That is 0 for walls that face each other. A point farther out would favour
    /// the neighbours across corners, whose larger pools are less accurate in smooth flow.
    Point normal_offset(const CutCell &cell, const Point &widths, const int dimension)
    {
      Point offset = {};
      double longest = 0.;
      for (int d = 0; d < dimension; ++d)
        {
          offset[d] = -wall_sum(cell, [&](const CutCell::Wall &wall) { return wall.area[d]; }) /
                      (widths[d] * widths[d]);
          longest = std::max(longest, std::abs(offset[d]));
        }
      for (int d = 0; d < dimension && longest > 0.; ++d)
        offset[d] = 0.5 * offset[d] / longest;
      return offset;
    }

    /// A neighbour's weight in the multilinear interpolation at a point.
    double interpolation_weight(const Index &offset, const Point &point)
    {
      double weight = 1.;
      for (int d = 0; d < 3; ++d)
        weight *= std::max(1. - std::abs(point[d] - offset[d]), 0.);
      return weight;
    }
  } // namespace

  double diagonal_weight(const Index &offset, const Point &alignment)
  {
    double weight = 1.;
    for (int d = 0; d < 3 && squared_length(offset) > 1.; ++d)
      weight *= 1. - std::abs(offset[d]) * alignment[d];
    return weight;
  }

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

  Point CutGeometry::alignment(const int level, const Index &from)
  {
    // The slope, about a degree, from which a wall counts as tilted.
    constexpr double tilt = 0.02;
    Point result = {};
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        double largest = wall_projection(cell(level, from), d);
        for (const Index &offset : stencil_offsets(mesh.dimension()))
          largest = std::max(largest, wall_projection(cell(level, from + offset), d));
        result[d] = std::max(1. - largest / tilt, 0.);
      }
    return result;
  }

  CutGeometry::Stencil CutGeometry::preferences(const int level,
                                                const Index &from,
                                                const Round round,
                                                const Lenders lenders)
  {
    // A pool mixes its members in every stage. If they lay along the wall, that would carry a shock
    // ahead of itself there, and drive a jet.
    const int dim = mesh.dimension();
    const Point normal =
      normal_offset(cell(level, from), mesh.widths(level, wrapped(level, from)), dim);
    const Point aligned = lenders == Lenders::all_around ? alignment(level, from) : Point{};

    // Neighbours with wide openings lend most, in proportion to their spare gas up to
    // `ample_spare`. All of this is continuous in the surface's position, so round-off in that
    // cannot break a flow's symmetry.
    constexpr double ample_spare = 0.25;
    const std::vector<Index> &offsets = stencil_offsets(dim);
    Stencil result = links(level, from);
    for (std::size_t k = 0; k < offsets.size(); ++k)
      if (result[k] > 0.)
        {
          const CutCell &other = cell(level, from + offsets[k]);
          const double spare =
            std::clamp((other.gas.size - needed_share(other)) / ample_spare, 0., 1.);
          const double direction =
            lenders == Lenders::along_normal
              ? interpolation_weight(offsets[k], normal)
              : diagonal_weight(offsets[k], aligned) / std::pow(squared_length(offsets[k]), 2);
          result[k] *= spare * direction * supply(level, from + offsets[k], round);
        }
    return result;
  }

  const std::vector<double> &
  CutGeometry::requests(const int level, const Index &from, const Round round)
  {
    Entry &own = entry(level, from);
    if (own.requests[round])
      return *own.requests[round];
    const double lack = needed_share(own.cut) - own.cut.gas.size;
    if (lack <= 0.)
      return own.requests[round].emplace();

    Stencil result = {};
    const auto ask = [&](const double volume, const Lenders lenders) {
      // A loan is at most this many times its weight. So a neighbour with a tiny weight lends
      // little, even if it is the only lender.
      constexpr double most_per_preference = 64.;
      const Stencil wanted = preferences(level, from, round, lenders);
      const double offered = volume_of(level, from, wanted);
      for (std::size_t k = 0; k < result.size(); ++k)
        if (wanted[k] > 0.)
          result[k] = std::min(
            result[k] + std::min(volume * (wanted[k] / offered), most_per_preference * wanted[k]),
            1.);
    };
    if (round == first_round)
      ask(lack, Lenders::along_normal);

    // A cell that has found this share of what it lacks adds no more members to its pool.
    constexpr double enough = 0.99;
    const double found =
      volume_of(level, from, round == first_round ? result : grants(level, from, first_round));
    if (found < enough * lack)
      ask(enough * lack - found, Lenders::all_around);
    return own.requests[round].emplace(result.begin(),
                                       result.begin() + stencil_offsets(mesh.dimension()).size());
  }

  double CutGeometry::demand(const int level, const Index &from, const Round round)
  {
    std::optional<double> &known = entry(level, from).demands[round];
    const std::vector<Index> &offsets = stencil_offsets(mesh.dimension());
    if (!known)
      known = stencil_sum(static_cast<int>(offsets.size()), [&](const int k) {
        const std::vector<double> &theirs = requests(level, from + offsets[k], round);
        return theirs.empty() ? 0. : theirs[k ^ 1];
      });
    return *known;
  }

  double CutGeometry::supply(const int level, const Index &from, const Round round)
  {
    return round == first_round ? 1. : std::max(1. - demand(level, from, first_round), 0.);
  }

  CutGeometry::Stencil CutGeometry::grants(const int level, const Index &from, const Round round)
  {
    const std::vector<double> &asked = requests(level, from, round);
    Stencil result = {};
    for (std::size_t k = 0; k < asked.size(); ++k)
      if (asked[k] > 0.)
        {
          const Index lender = from + stencil_offsets(mesh.dimension())[k];
          result[k] =
            asked[k] * std::min(supply(level, lender, round) / demand(level, lender, round), 1.);
        }
    return result;
  }

  double CutGeometry::volume_of(const int level, const Index &from, const Stencil &loans)
  {
    const std::vector<Index> &offsets = stencil_offsets(mesh.dimension());
    return stencil_sum(static_cast<int>(offsets.size()), [&](const int k) {
      return loans[k] > 0. ? loans[k] * volume_beside(level, from, offsets[k]) : 0.;
    });
  }

  const CutGeometry::Pool &CutGeometry::pool(const int level, const Index &from)
  {
    Entry &own = entry(level, from);
    if (own.pool)
      return *own.pool;
    Pool result = {requests(level, from, first_round), own.cut.gas.size};
    if (result.loans.empty())
      return own.pool.emplace(result);

    Stencil loans = grants(level, from, first_round);
    const Stencil further = grants(level, from, second_round);
    for (std::size_t k = 0; k < result.loans.size(); ++k)
      result.loans[k] = loans[k] += further[k];

    // Borrowed gas counts for more than its volume, since fluxes within a pool partly cancel.
    constexpr double loan_credit = 1.5;
    result.share =
      std::max(result.share, needed_share(own.cut) - loan_credit * volume_of(level, from, loans));
    return own.pool.emplace(result);
  }
} // namespace tercet::internal
