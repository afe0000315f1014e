#include <tercet/pictures/gradient.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// A value, and the place where the field has it. Any mean of samples of a linear field is
    /// again such a sample, whatever the sizes of their cells.
    struct Sample
    {
      std::array<double, 2> place;
      double value;
    };

    /// The means over each pixel of its cells' centres, sizes and values.
    class SampleGrid
    {
    public:
      SampleGrid(const Raster &raster, const Extent &extent)
        : pixels(raster.view.pixels)
        , values(raster.mean([scale = extent.scale()](const VisibleCell &cell) {
          return cell.is_shown && scale.admits(cell.value) ? scale.fraction(cell.value) : 0.;
        }))
      {
        if (raster.has_solid() || raster.has_land() || extent.has_gaps)
          hidden = raster.mean(
            [](const VisibleCell &cell) { return !cell.is_shown || std::isnan(cell.value); });
        for (int a = 0; a < 2; ++a)
          {
            centres[a] = raster.mean(
              [a](const VisibleCell &cell) { return 0.5 * (cell.start[a] + cell.end[a]); });
            sizes[a] =
              raster.mean([a](const VisibleCell &cell) { return cell.end[a] - cell.start[a]; });
          }
      }

      double value(const std::size_t pixel) const { return values[pixel]; }

      /// The change from the neighbour before a pixel's cell to the one after it, along axis `a`.
      Sample difference(const std::size_t pixel, const int a) const
      {
        const Sample none = {{a == 0 ? 1. : 0., a == 1 ? 1. : 0.}, 0.};
        if (!hidden.empty() && hidden[pixel] > 0.F)
          return none;

        // A pixel on a level jump has a mean size, which may not reach out of the coarse cell.
        for (double reach = std::max(sizes[a][pixel], 1.F);; reach *= 2.)
          {
            const Sample from = sample_beside(pixel, a, -reach);
            const Sample to = sample_beside(pixel, a, reach);
            const Sample change{{to.place[0] - from.place[0], to.place[1] - from.place[1]},
                                to.value - from.value};
            if (change.place[a] > 0.25 * std::min<double>(reach, pixels[a]))
              return change;
            if (reach > pixels[a]) // One cell fills the view along this axis.
              return none;
          }
      }

    private:
      /// Interpolates at a distance along axis `a` from the centre of a pixel's cell.
      Sample sample_beside(const std::size_t pixel, const int a, const double distance) const
      {
        std::array<double, 2> place = {centres[0][pixel], centres[1][pixel]};
        place[a] += distance;
        const double x = std::clamp(place[0] - 0.5, 0., pixels[0] - 1.);
        const double y = std::clamp(place[1] - 0.5, 0., pixels[1] - 1.);
        const int i = x;
        const int j = y;
        const double s = x - i;
        const double t = y - j;
        const std::size_t p = static_cast<std::size_t>(j) * pixels[0] + i;
        const std::size_t right = s > 0. ? 1 : 0;
        const std::size_t down = t > 0. ? pixels[0] : 0;
        const auto blend = [&](const std::vector<float> &f) {
          return (1. - t) * ((1. - s) * f[p] + s * f[p + right]) +
                 t * ((1. - s) * f[p + down] + s * f[p + down + right]);
        };
        if (!hidden.empty() && blend(hidden) > 0.)
          return {{centres[0][pixel], centres[1][pixel]}, values[pixel]};
        return {{blend(centres[0]), blend(centres[1])}, blend(values)};
      }

      std::array<int, 2> pixels;
      std::vector<float> values;
      /// The share of each pixel that cells without a value cover; empty if there can be none.
      std::vector<float> hidden;
      std::array<std::vector<float>, 2> centres;
      std::array<std::vector<float>, 2> sizes;
    };
  } // namespace

  void for_each_gradient(const Raster &raster,
                         const Extent &extent,
                         const std::function<void(std::size_t, const PixelGradient &)> &visit)
  {
    const Viewport &view = raster.view;
    const SampleGrid grid(raster, extent);
    const double pixels_across = view.pixels[0];
    const double pixels_down = view.pixels[1] * view.window[0].length() / view.window[1].length();

    raster.communicator.on_root([&] {
      for (std::size_t pixel = 0; pixel < view.n_pixels(); ++pixel)
        {
          // Solve gradient . place = value for both differences. At a level jump they are askew.
          const Sample a = grid.difference(pixel, 0);
          const Sample b = grid.difference(pixel, 1);
          const double determinant = a.place[0] * b.place[1] - a.place[1] * b.place[0];
          const double x = (a.value * b.place[1] - b.value * a.place[1]) * pixels_across;
          const double y = (b.value * a.place[0] - a.value * b.place[0]) * pixels_down;
          visit(pixel, {grid.value(pixel), x / determinant, y / determinant});
        }
    });
  }
} // namespace tercet::internal
