#include <tercet/numerics/gauss.h>
#include <tercet/scheme/cell_line.h>
#include <tercet/scheme/width_table.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// For five cells in a row, and the face between the third and the fourth. The face's value is
    /// the derivative of the polynomial through the state's integral at all six faces.
    std::array<double, 4> quartic_weights(const std::array<double, 5> &h)
    {
      const std::array<double, 6> x = {
        -(h[2] + h[1] + h[0]), -(h[2] + h[1]), -h[2], 0., h[3], h[3] + h[4]};
      std::array<double, 6> derivative = {};
      for (const int m : {0, 1, 4, 5})
        {
          derivative[m] = 1. / x[m];
          for (const int l : {0, 1, 2, 4, 5})
            if (l != m)
              derivative[m] *= x[l] / (x[l] - x[m]);
        }
      // Each weight is the value that a unit step between two of the cells gives.
      return {h[0] * derivative[0],
              (h[0] + h[1]) * derivative[0] + h[1] * derivative[1],
              (h[3] + h[4]) * derivative[5] + h[3] * derivative[4],
              h[4] * derivative[5]};
    }
  } // namespace

  WidthTable::WidthTable(const std::vector<double> &widths,
                         const double mean_width,
                         const int power,
                         const std::vector<double> &faces)
    : length(static_cast<std::ptrdiff_t>(widths.size()) - 4)
    , mean(mean_width)
    , uniform(power == 0 && std::equal(widths.begin() + 1, widths.end(), widths.begin()))
    , radial_power(power)
    , values(n_columns * length)
  {
    for (std::ptrdiff_t i = 0; i < length; ++i)
      {
        const auto entry = [&](const int column) -> double & {
          return values[column * length + i];
        };
        const double *h = &widths[i + 2];
        const double widest = std::max({h[-1], h[0], h[1]});
        entry(own) = entry(volume) = h[0];
        entry(inverse) = entry(inverse_for_rates) = 1. / h[0];
        entry(widest_squared) = widest * widest;

        for (int side = 0; side < 2; ++side)
          {
            // In units of h, so that equal widths give the same weights whatever their size.
            const std::ptrdiff_t step = 2 * side - 1;
            const double ahead = h[step] / h[0];
            const double behind = h[-step] / h[0];
            const double far_ahead = h[2 * step] / h[0];
            const double d_ahead = 0.5 * (1. + ahead);
            const double d_behind = 0.5 * (1. + behind);
            const double span = 1. + (behind + ahead);
            const double reach = 3. * (widest / h[0]) * (widest / h[0]);

            entry(neighbour + side) = h[step];
            entry(slope + side) = 1. / d_ahead;
            entry(parabola_behind + side) = ahead / (d_behind * span);
            entry(parabola_ahead + side) = 2. * d_behind / (d_ahead * span);
            entry(cap + side) = 1. + 1. / (1. + ahead);
            entry(to_centre + side) = -1. / (8. * d_ahead * span);
            entry(to_average + side) = 1. / (12. * d_ahead * (d_behind + d_ahead));

            entry(rise_behind + side) = 0.5 * entry(parabola_behind + side);
            entry(rise_ahead + side) = 0.5 * entry(parabola_ahead + side);
            entry(half_cap + side) = 0.5 * entry(cap + side);
            entry(far_slope + side) = 2. / (ahead + far_ahead);
            entry(neighbour_bend + side) = reach / (ahead + (1. + far_ahead));
            entry(bend) = reach / span;
            entry(across) = 1. / (d_behind + d_ahead);
            entry(half_change + side) = (1. + 2. * behind) / (4. * d_ahead * span);
            entry(share + side) = 0.5 / d_ahead;

            const std::array<double, 4> weights =
              quartic_weights({h[-2 * step] / h[0], behind, 1., ahead, far_ahead});
            for (int k = 0; k < 4; ++k)
              entry(quartic + 2 * k + side) = weights[k];
          }
      }

    if (power > 0)
      weight_by_radius(widths, faces);
  }

  /// The faces become those of the polynomial with the given weighted averages (Mignone, J. Comput.
  /// Phys. 270, 2014). What only steers the limiter stays as it is.
  void WidthTable::weight_by_radius(const std::vector<double> &widths,
                                    const std::vector<double> &faces)
  {
    for (int i = -2; i < length - 2; ++i)
      {
        const auto entry = [&](const int column) -> double & {
          return values[column * length + i + 2];
        };
        // A line for each cell makes its bits independent of the block.
        const auto first = widths.begin() + margin + i - 2;
        const CellLine line({first, first + 5}, 2, faces[margin + i], radial_power);
        const double deviation = line.deviation(0);
        const auto slope = line.difference_weights(-1, 3, line.centroid(0), 1);
        for (int side = 0; side < 2; ++side)
          {
            const double face = line.face(side);
            const auto parabola = line.rise_weights(0, 1, face);
            const auto wide = line.rise_weights(0, 2, face);
            const double sign = 2 * side - 1;
            entry(rise_behind + side) = sign * parabola[1 - side];
            entry(rise_ahead + side) = sign * parabola[side];
            entry(parabola_behind + side) = 2. * entry(rise_behind + side);
            entry(parabola_ahead + side) = 2. * entry(rise_ahead + side);
            for (int k = 0; k < 4; ++k)
              entry(quartic + 2 * k + side) = sign * wide[side == 1 ? k : 3 - k];

            entry(half_change + side) = std::sqrt(3.) * deviation * slope[side];
            entry(excess_area + side) = line.area(face) / line.volume(0) - entry(inverse);
          }
        double total = 0.;
        for (int k = -1; k <= 1; ++k)
          {
            const double r = 0.5 * (line.face(0) + line.face(1)) + k * gauss_3::point * entry(own);
            const double weight = gauss_3::weight(k) * (radial_power == 1 ? 1. : std::abs(r));
            total += weight;
            for (int side = 0; side < 2; ++side)
              entry(to_side_mean + side) += weight * line.rise_weights(0, 1, r)[side];
          }
        entry(to_side_mean) /= total;
        entry(to_side_mean + 1) /= total;

        entry(volume) = 2. * M_PI * radial_power * line.volume(0);
        entry(inverse_for_rates) =
          entry(inverse) + std::max(0., 0.5 * (entry(excess_area) + entry(excess_area + 1)));
      }
  }

  void WidthTable::add_diffusion_columns(const std::vector<double> &widths,
                                         const std::vector<double> &faces)
  {
    values.resize(n_diffusion_columns * length);
    for (int i = 0; i < length - 3; ++i)
      {
        const auto entry = [&](const int column) -> double & {
          return values[column * length + i + 2];
        };
        for (int column = n_columns; column < n_diffusion_columns && uniform && i > 0; ++column)
          entry(column) = (&entry(column))[-1];
        if (uniform && i > 0)
          continue;

        // Without a radius, the mirror image gives half of each weight, which makes those of
        // mirrored meshes agree in every bit.
        std::vector<double> near(widths.begin() + margin + i - 2, widths.begin() + margin + i + 3);
        const CellLine line(near, 2, faces[margin + i], radial_power);
        std::reverse(near.begin(), near.end());
        const CellLine about_face(near, 3, 0., 0);
        const CellLine about_cell(near, 2, 0., 0);

        for (int order = 0; order < 2; ++order)
          {
            const double sign = 2 * order - 1;
            CellLine::Weights own_weights = line.difference_weights(-2, 4, line.face(0), order);
            CellLine::Weights image = about_face.difference_weights(-2, 4, 0., order);
            for (CellLine::Weights *weights : {&own_weights, &image})
              for (int k = 0; k < 2 && order == 0; ++k)
                (*weights)[k] -= 1. - 0.5 * k;
            for (int k = 0; k < 3; ++k)
              entry(face_value + 3 * order + k) =
                radial_power > 0 ? own_weights[k] : 0.5 * (own_weights[k] + sign * image[2 - k]);
          }

        const auto at_gauss_point = [](const CellLine &cells, const double sign) {
          return cells.difference_weights(-2, 5, cells.centroid(0) + sign * cells.deviation(0), 1);
        };
        const CellLine::Weights upper = at_gauss_point(line, 1.);
        CellLine::Weights lower =
          radial_power > 0 ? at_gauss_point(line, -1.) : at_gauss_point(about_cell, 1.);
        if (radial_power == 0)
          std::reverse(lower.begin(), lower.end());
        for (int k = 0; k < 4; ++k)
          entry(mean_slope + k) = 0.5 * (lower[k] + upper[k]);
      }
  }
} // namespace tercet::internal
