#include <tercet/solid/band_diffusion.h>
#include <tercet/solid/band_fluxes.h>
#include <tercet/terms/face_coefficient.h>

#include <algorithm>
#include <cmath>

// The members of BandDiffusion for the fluxes through faces.
namespace tercet::internal
{
  void BandDiffusion::between_cells(const Band::Face &face,
                                    const bool is_first_order,
                                    FaceValues &result)
  {
    const int d = face.direction;
    const int a = face.fits[0];
    const int b = face.fits[1];
    const Band::Fit &below = band.fits[a];
    const Band::Fit &above = band.fits[b];
    const Point from_below = by_entries(face.points[0], below.widths);
    const Point from_above = by_entries(face.points[1], above.widths);
    const Point between = difference(from_below, from_above);
    const Point from_middle = plus_multiple(from_below, 1., from_above);

    // What the cells' difference has beyond their slopes acts over the distance of whole cells.
    const double inverse_distance = 2. / (below.widths[d] + above.widths[d]);
    gas.for_each_pack([&](const int c) {
      std::array<Pack, 3> mean = {Pack(0.), Pack(0.), Pack(0.)};
      for (int t = 0; t < gas.dimension && !is_first_order; ++t)
        mean[t] = 0.5 * (load<Pack>(slope(a, t) + c) + load<Pack>(slope(b, t) + c));
      const auto change = [&](const Point &way) {
        return (mean[0] * way[0] + mean[1] * way[1]) + mean[2] * way[2];
      };
      const auto lower = load<Pack>(value(below.source) + c);
      const auto upper = load<Pack>(value(above.source) + c);
      store<Pack>(0.5 * ((lower + upper) + change(from_middle)), &result.value[c]);
      const Pack across = mean[d] + ((upper - lower) - change(between)) * inverse_distance;
      for (int t = 0; t < 3; ++t)
        store(t == d ? across : mean[t], &result.slopes[t][c]);
    });

    // A cell gives no more than would take it below all its neighbours, and gets no more than would
    // take it above them (Kuzmin, Shashkov and Svyatskiy, J. Comput. Phys. 228, 2009).
    const auto bound = [&](const int c) {
      const auto room = [&](const int giver, const int taker) {
        return (steepest_slope * inverse_distance) *
               std::min(room_below[giver * gas.stride + c], room_above[taker * gas.stride + c]);
      };
      result.slopes[d][c] = std::min(std::max(result.slopes[d][c], -room(a, b)), room(b, a));
    };
    bound(0);
    for (int c = gas.energy() + 1; c < gas.n; ++c)
      bound(c);

    // As in the kernel: the harmonic mean, which at a front takes each side's coefficient midway.
    const auto mean_of = [&](PointCoefficient &coefficient, const int k) {
      constexpr double smooth_ratio = 1.2;
      double least = std::min(coefficients[a][k], coefficients[b][k]);
      double most = std::max(coefficients[b][k], coefficients[a][k]);
      if (least == most)
        return least;
      if (most > smooth_ratio * least)
        {
          const double *lower = lines.primitive(below.source);
          const double *upper = lines.primitive(above.source);
          std::tie(least, most) = std::minmax<double>(
            {coefficient.midway(below.centroid, time, lower, upper, ranges, coefficients[a][k]),
             coefficient.midway(above.centroid, time, upper, lower, ranges, coefficients[b][k])});
        }
      return 2. * least * (most / std::max(least + most, least_divisor));
    };
    result.viscosity = mean_of(transport.viscosity, 0);
    result.diffusivity = mean_of(transport.diffusivity, 1);
    result.widening =
      widening(a, result.value[2], result.slopes[1][2], below.centroid[1] + from_below[1]);
  }

  /// The ghost cell mirrors the one inside, so that the side's own values lie midway.
  void BandDiffusion::at_side(const Band::Face &face, const bool is_tight, FaceValues &result)
  {
    const int d = face.direction;
    const int end = face.fits[0] >= 0 ? 0 : 1;
    const int f = face.fits[end];
    const Band::Fit &fit = band.fits[f];
    const double *inner = value(fit.source);
    const double *ghost = value(face.ghosts[0]);
    for (int c = 0; c < gas.n; ++c)
      {
        result.value[c] = 0.5 * (inner[c] + ghost[c]);
        for (int t = 0; t < 3; ++t)
          result.slopes[t][c] =
            t < gas.dimension && !(is_tight && c == 1 + d) ? slope(f, t)[c] : 0.;
        result.slopes[d][c] =
          (end == 0 ? ghost[c] - inner[c] : inner[c] - ghost[c]) / fit.widths[d];
      }

    const auto midway = [&](PointCoefficient &coefficient, const int k) {
      return coefficient.midway(fit.centroid,
                                time,
                                lines.primitive(fit.source),
                                lines.primitive(face.ghosts[0]),
                                ranges,
                                coefficients[f][k]);
    };
    result.viscosity = midway(transport.viscosity, 0);
    result.diffusivity = midway(transport.diffusivity, 1);
    result.widening = widening(f,
                               result.value[2],
                               result.slopes[1][2],
                               fit.centroid[1] + face.points[end][1] * fit.widths[1]);
  }

  void BandDiffusion::add_flux(const BlockStage &stage, const int number, double *flux)
  {
    const Band::Face &face = band.faces[number];
    const int d = face.direction;
    FaceValues found;
    if (face.fits[0] >= 0 && face.fits[1] >= 0)
      between_cells(face, is_first_order(stage, face.index, d), found);
    else
      at_side(face, is_on_wall(stage, face), found);
    of_faces[number] = step_coefficient(found.viscosity, found.diffusivity);
    if (transport.diffusivity)
      add_tracer_fluxes(face, found, flux);
    if (!transport.viscosity)
      return;

    const auto across = [&](const int a) { return found.slopes[d][1 + a]; };
    const auto stretching = [&](const int a) { return found.slopes[a][1 + a]; };
    const double divergence =
      ((stretching(0) + stretching(1)) + (gas.dimension == 3 ? stretching(2) : 0.)) +
      found.widening;
    Point work = {};
    for (int a = 0; a < gas.dimension; ++a)
      {
        const double stress =
          without_tail(found.viscosity * ((across(a) + found.slopes[a][1 + d]) -
                                          (a == d ? (2. / 3.) * divergence : 0.)));
        flux[1 + a] -= stress;
        work[a] = stress * found.value[1 + a];
      }
    flux[gas.energy()] -=
      ((work[0] + work[1]) + work[2]) + transport.conduction * found.viscosity * found.slopes[d][0];
  }

  void BandDiffusion::add_tracer_fluxes(const Band::Face &face,
                                        const FaceValues &found,
                                        double *flux) const
  {
    PaddedState across = found.slopes[face.direction];
    const auto cell = [&](const int end) {
      return value(face.fits[end] >= 0 ? band.fits[face.fits[end]].source : face.ghosts[0]);
    };
    for (const TracerGroup &group : gas.tracer_groups)
      if (is_level<double>(
            group,
            [&](const int c) { return cell(1)[c] - cell(0)[c]; },
            [&](const int c) { return cell(1)[c] + cell(0)[c]; }))
        {
          const auto factor =
            balancing_factor<double>(group, [&](const int c) { return across[c]; });
          for (const int c : group)
            across[c] *= factor(across[c]);
        }
    for (int c = gas.energy() + 1; c < gas.n; ++c)
      flux[c] -= without_tail(found.diffusivity * across[c]);
  }
} // namespace tercet::internal
