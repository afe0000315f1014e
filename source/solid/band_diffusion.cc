#include <tercet/solid/band_diffusion.h>
#include <tercet/terms/coefficient.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  BandDiffusion::BandDiffusion(const Band &band,
                               BandLines &lines,
                               const BandGas &gas,
                               BandTransport &transport)
    : band(band)
    , lines(lines)
    , gas(gas)
    , transport(transport)
    , values(band.sources.size() * gas.stride)
    , slopes(band.fits.size() * gas.dimension * gas.stride)
    , room_above(band.fits.size() * gas.stride)
    , room_below(room_above.size())
    , coefficients(band.fits.size())
    , is_marked(band.fits.size())
    , of_faces(band.faces.size() + 1)
    , of_walls(band.fits.size())
  {
    lines.prepare_for_diffusion(transport.is_noslip);
    lines.conducts = static_cast<bool>(transport.viscosity);
    lines.tracers_diffuse = static_cast<bool>(transport.diffusivity);
    read_walls(0., false);
  }

  void BandDiffusion::fit(const ValueRange *of_variables, const ConstView marks)
  {
    ranges = of_variables;
    for (int s = 0; s < static_cast<int>(band.sources.size()); ++s)
      {
        const double *w = lines.primitive(s);
        gas.for_each_pack(
          [&](const int c) { store(load<Pack>(w + c), &values[s * gas.stride + c]); });
        values[s * gas.stride] = w[gas.energy()] / w[0];
      }
    for (int f = 0; f < static_cast<int>(band.fits.size()); ++f)
      {
        const Band::Fit &fit = band.fits[f];
        fit_cell(f, marks && *marks(band.sources[fit.source]) > 0.);
        const double *w = lines.primitive(fit.source);
        coefficients[f] = {transport.viscosity(fit.centroid, time, w, ranges),
                           transport.diffusivity(fit.centroid, time, w, ranges)};
        lines.diffusivities[f] = {gas.gamma / transport.settings.equation.prandtl *
                                    coefficients[f][0] / w[0],
                                  coefficients[f][1] / w[0]};
      }
  }

  void BandDiffusion::fit_cell(const int f, const bool has_mark)
  {
    const Band::Fit &fit = band.fits[f];
    const auto count = static_cast<int>(fit.neighbours.size());
    is_marked[f] = has_mark ? 1 : 0;
    gas.for_each_pack([&](const int c) {
      const auto own = load<Pack>(value(fit.source) + c);
      std::array<Pack, 26> excess;
      Pack above(0.);
      Pack below(0.);
      for (int k = 0; k < count; ++k)
        {
          excess[k] = load<Pack>(value(fit.neighbours[k].source) + c) - own;
          above = max(excess[k], above);
          below = max(-excess[k], below);
        }
      store(above, &room_above[f * gas.stride + c]);
      store(below, &room_below[f * gas.stride + c]);
      for (int d = 0; d < gas.dimension; ++d)
        {
          const auto term = [&](const int k) { return excess[k] * fit.neighbours[k].weights[d]; };
          store<Pack>(has_mark ? Pack(0.) : stencil_sum(count, term) * (1. / fit.widths[d]),
                      &slopes[(f * gas.dimension + d) * gas.stride + c]);
        }
    });

    // A sliver has nearly its wall's temperature, and yet heat must pass it. So it gets the room
    // of a cell that has neighbours beyond the wall too, but never half of its own temperature.
    const double own = *value(fit.source);
    double &above = room_above[f * gas.stride];
    double &below = room_below[f * gas.stride];
    double wall_room = -1.;
    for (int k = fit.stencils[0]; k < fit.stencils[1] && transport.is_noslip; ++k)
      if (const double at_wall = lines.walls[k].temperature; at_wall != adiabatic)
        wall_room = std::max(wall_room, std::abs(at_wall - own));
    if (wall_room >= 0.)
      {
        const double width = (above + below) + wall_room;
        above = width;
        below = std::max(below, std::min(width, 0.5 * own));
      }
  }

  /// Near the axis, what the speed has beyond its slope is divided by half a width, and so stays
  /// within the step's reach.
  double BandDiffusion::widening(const int fit,
                                 const double speed,
                                 const double slope,
                                 const double radius) const
  {
    return transport.has_radius
             ? slope + (speed - slope * radius) / std::max(radius, 0.5 * band.fits[fit].widths[1])
             : 0.;
  }

  /// Momentum diffuses at up to 4/3 of the kinematic viscosity, and heat at γ/Pr times it.
  double BandDiffusion::step_coefficient(const double viscosity, const double diffusivity) const
  {
    return std::max(std::max(4. / 3., gas.gamma / transport.settings.equation.prandtl) * viscosity,
                    diffusivity);
  }

  double BandDiffusion::largest_rate() const
  {
    double largest = 0.;
    for (const Band::Cell &cell : band.cells)
      {
        const auto [viscosity, diffusivity] = coefficients[cell.fit];
        const double own =
          std::max(steepest_slope * step_coefficient(viscosity, diffusivity), of_walls[cell.fit]);
        const double rate = side_sum(2 * gas.dimension, [&](const int side) {
          const double width = cell.widths[side / 2];
          return std::max(own, of_faces[cell.faces[side]]) / (width * width);
        });
        largest = std::max(largest, rate / *lines.primitive(band.fits[cell.fit].source));
      }
    return largest;
  }
} // namespace tercet::internal
