#include <tercet/gas/exact_riemann.h>
#include <tercet/solid/band_fluxes.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    constexpr int faces_at_once = 64;

    /// Exchanges the velocity along `direction` with that along y.
    int turned(const int component, const int direction)
    {
      return component == 2 ? 1 + direction : component == 1 + direction ? 2 : component;
    }

  } // namespace

  BandFluxes::BandFluxes(const Physics &physics, const BandGas &gas)
    : physics(physics)
    , gas(gas)
    , sides(faces_at_once)
    , states(box_of({faces_at_once, 2, 1}), gas.energy() + 1)
    , shocks(box_of({faces_at_once, 2, 1}), gas.energy() + 2)
    , results(box_of({faces_at_once, 2, 1}), gas.energy() + 1)
    , room(box_of({faces_at_once, 1, 1}), 6)
  {
    waiting.reserve(faces_at_once);
  }

  double BandFluxes::find_sides(const BlockStage &stage,
                                const Band &band,
                                const BandLines &lines,
                                const int number,
                                Sides &w) const
  {
    const Band::Face &face = band.faces[number];
    const int normal = 1 + face.direction;
    for (int end = 0; end < 2; ++end)
      if (face.fits[end] >= 0)
        lines.read(face.fits[end], face.points[end], w[end].data());

    for (int end = 0; end < 2; ++end)
      if (face.fits[end] >= 0)
        continue;
      else if (*stage.walls[2 * face.direction + end](face.index) > 0.)
        {
          w[end] = w[1 - end];
          physics.walls.reflect(face.direction, w[end].data());
        }
      else
        {
          const double *inner = lines.primitive(band.fits[face.fits[1 - end]].source);
          const double *ghost = lines.primitive(face.ghosts[0]);
          const double *outer = lines.primitive(face.ghosts[1]);
          for (int c = 0; c < gas.n; ++c)
            {
              const double rise = ghost[c] - outer[c];
              w[end][c] =
                ghost[c] +
                0.5 * std::clamp(inner[c] - ghost[c], std::min(rise, 0.), std::max(rise, 0.));
            }
        }

    const double removed = removed_jump(w[0].data(), w[1].data());
    const double change = 0.5 * removed * (w[1][normal] - w[0][normal]);
    w[0][normal] += change;
    w[1][normal] -= change;
    return removed;
  }

  void BandFluxes::find(const BlockStage &stage,
                        const Band &band,
                        const BandLines &lines,
                        const FaceRows &rows,
                        const int first,
                        double *fluxes)
  {
    for (int number = first; number < static_cast<int>(band.faces.size()); ++number)
      {
        const Band::Face &face = band.faces[number];
        if (face.direction != rows.direction || !rows.faces.contains(face.index))
          break;
        if (!face.is_replaced || is_first_order(stage, face.index, face.direction))
          continue;

        const auto i = static_cast<int>(waiting.size());
        waiting.push_back(number);
        // In slow flow the kernel has drawn each of its values towards its own other one. Beside a
        // value of the band's, that leaves a jump of either sign, which amplifies sound.
        const double kept = 1. - find_sides(stage, band, lines, number, sides[i]);
        for (int end = 0; end < 2; ++end)
          {
            std::array<double, 5> q;
            gas.to_conserved(sides[i][end].data(), q.data());
            // A shock must be smeared alike in all rows, or it drives a jet along the wall.
            const double straightness =
              is_on_wall(stage, face) ? 0. : kept * face.straightness[end];
            const View &kernels = end == 0 ? rows.below : rows.above;
            for (int c = 0; c <= gas.energy() && straightness > 0.; ++c)
              q[c] = straightness * kernels(face.index, c) + (1. - straightness) * q[c];
            for (int c = 0; c <= gas.energy(); ++c)
              states.view()({i, end, 0}, c) = q[turned(c, face.direction)];
            shocks.view()({i, end, 0}, gas.energy() + 1) =
              face.fits[end] >= 0 && lines.has_shock_along(face.fits[end], face.direction) ? 1.
                                                                                           : 0.;
          }
        if (waiting.size() == faces_at_once)
          flush(stage, band, fluxes);
      }
    if (!waiting.empty())
      flush(stage, band, fluxes);
  }

  void BandFluxes::flush(const BlockStage &stage, const Band &band, double *fluxes)
  {
    const auto count = static_cast<int>(waiting.size());
    physics.local_passes->fluxes({{{0, 1, 0}, {count, 2, 1}},
                                  1,
                                  stage.widths[1],
                                  states.view(),
                                  states.view(),
                                  shocks.view(),
                                  results.view(),
                                  false,
                                  room.view(),
                                  {},
                                  &stage});
    for (int i = 0; i < count; ++i)
      {
        double *flux = fluxes + waiting[i] * gas.stride;
        const Band::Face &face = band.faces[waiting[i]];
        for (int c = 0; c <= gas.energy(); ++c)
          flux[c] = results.view()({i, 1, 0}, turned(c, face.direction));
        for (const auto &term : physics.terms)
          term->add_band_fluxes(
            stage, {face.index, face.direction, {sides[i][0].data(), sides[i][1].data()}}, flux);
      }
    waiting.clear();
  }

  double BandFluxes::removed_jump(const double *below, const double *above) const
  {
    double share = 0.;
    for (const auto &term : physics.terms)
      share += term->removed_jump(below, above);
    return share;
  }

  /// From the exact solution of the Riemann problem with the mirror image.
  double BandFluxes::wall_pressure(const double *w, const Point &normal) const
  {
    const double u = dot_product({w[1], w[2], gas.dimension == 3 ? w[3] : 0.}, normal);
    return LeftWave(gas.gamma, {w[0], u * (1. - removed_jump(w, w)), w[gas.energy()]})
      .pressure_at_piston(0.);
  }
} // namespace tercet::internal
