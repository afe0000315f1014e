#include <tercet/mesh/block_id.h>
#include <tercet/water/friction.h>
#include <tercet/water/level_jumps.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The values of the two or four children of a cell. In 1D each child stands twice.
    using Family = std::array<double, 4>;

    double mean_of(const Family &values)
    {
      return 0.25 * ((values[0] + values[3]) + (values[1] + values[2]));
    }

    Index child_of(const Index &parent, const int child, const int dimension)
    {
      return parent + parent + child_offset(child % (1 << dimension));
    }

    Family family_of(const ConstView &values, const Index &parent, const int c, const int dimension)
    {
      Family family = {};
      for (int child = 0; child < 4; ++child)
        family[child] = values(child_of(parent, child, dimension), c);
      return family;
    }

    /// The depths under a level surface, whose mean is `depth`.
    Family level_depths(Family beds, const double depth)
    {
      const double lowest = *std::min_element(beds.begin(), beds.end());
      for (double &bed : beds)
        bed -= lowest;
      Family sorted = beds;
      std::sort(sorted.begin(), sorted.end());

      double level = 4. * depth;
      for (int n_wet = 1; n_wet < 4 && level > sorted[n_wet]; ++n_wet)
        level = (n_wet * level + sorted[n_wet]) / (n_wet + 1);
      for (double &bed : beds)
        bed = std::max(level - bed, 0.);
      return beds;
    }

    void seat_family(const int dim, const Index &parent, const ConstView &bed, const View &state)
    {
      const Family beds = family_of(bed, parent, 0, dim);
      Family depths = family_of(state, parent, 0, dim);
      Family drops = family_of(state, parent, dim + 1, dim);
      const double depth = mean_of(depths);
      for (int child = 0; child < 4; ++child)
        drops[child] -= beds[child];

      // The drops' mean is the round-off of the beds, which may be far larger than the depth's.
      const double mean_drop = mean_of(drops);
      for (int child = 0; child < 4; ++child)
        depths[child] += drops[child] - mean_drop;
      const double least = *std::min_element(depths.begin(), depths.end());
      if (least < 0. || depth == 0.)
        depths = level_depths(beds, depth);

      const bool keeps_discharges = least > dry_depth && least + least >= depth;
      for (int c = 1; c <= dim && !keeps_discharges; ++c)
        {
          const double u =
            depth > dry_depth ? mean_of(family_of(state, parent, c, dim)) / depth : 0.;
          for (int child = 0; child < 4; ++child)
            state(child_of(parent, child, dim), c) =
              depths[child] > dry_depth ? u * depths[child] : 0.;
        }
      for (int child = 0; child < 4; ++child)
        *state(child_of(parent, child, dim)) = depths[child];
    }
  } // namespace

  void complete_side_fluxes(const BlockStage &stage,
                            const double gravity,
                            const int dimension,
                            const int side,
                            const Box &faces)
  {
    const int d = side / 2;
    const int bed = dimension + 1;
    const View fluxes = stage.side_fluxes[side];
    for_each_index(faces, [&](const Index &face) {
      double &inner = fluxes(face, dimension + 1);
      double &outer = fluxes(face, dimension + 2);
      if (side % 2 == 0)
        std::swap(inner, outer);
      if (is_first_order(stage, face, d))
        return;

      const Index ghost = moved(face, d, side % 2 - 1);
      const auto of_parent = [&](const int c) {
        return mean_of(family_of(stage.state, halved(ghost), c, dimension));
      };
      outer += 0.5 * gravity * (of_parent(0) + *stage.state(ghost)) *
               (stage.state(ghost, bed) - of_parent(bed));
    });
  }

  void add_to_water(const int dimension,
                    const double *change,
                    const double dt,
                    const double roughness,
                    const View &state,
                    const Index &cell)
  {
    double &h = *state(cell);
    const double before = h;
    h += change[0];

    // Where the fine faces take back all that the coarse one brought, the rest is round-off.
    if (h < 0. && h >= -0x1p-48 * before)
      h = 0.;

    std::array<double, 3> q = {};
    for (int c = 1; c <= dimension; ++c)
      q[c] = std::abs(state(cell, c)) + std::abs(change[c]);
    const double loss =
      roughness > 0. ? dt * drag_at(h, roughness) * std::sqrt(squared_discharge(q)) : 0.;
    for (int c = 1; c <= dimension; ++c)
      {
        double &discharge = state(cell, c);
        discharge = h <= dry_depth   ? 0.
                    : h + h < before ? discharge * (h / before)
                                     : discharge + change[c] / std::sqrt(1. + 4. * loss * loss);
      }
  }

  void seat_on_bed(const int dimension, const Box &cells, const ConstView &bed, const View &state)
  {
    for_each_index(parents_of(cells),
                   [&](const Index &parent) { seat_family(dimension, parent, bed, state); });
  }
} // namespace tercet::internal
