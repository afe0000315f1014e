#include <tercet/base/vocabulary.h>
#include <tercet/pictures/gradient.h>
#include <tercet/pictures/land.h>
#include <tercet/pictures/overlays.h>
#include <tercet/pictures/shading.h>

#include <algorithm>
#include <numeric>

namespace tercet::internal
{
  namespace
  {
    /// Whether a scale reaches to both sides of 0. A field of one sign may undershoot at a front,
    /// so a range that is not fixed must do so clearly.
    bool is_signed(const Scale &scale, const bool is_fixed)
    {
      constexpr double largest_undershoot = 0.05;
      const auto [lesser, greater] = std::minmax({-scale.lower, scale.upper});
      return !scale.logarithmic && lesser > (is_fixed ? 1e-9 : largest_undershoot) * greater;
    }

    /// Puts the pale middle of the colours on 0. A range that is not fixed becomes symmetric.
    void centre_on_zero(Shading &shading, const bool is_fixed)
    {
      const double size = std::max(-shading.scale.lower, shading.scale.upper);
      if (!is_fixed)
        shading.scale = {-size, size};
      shading.map = [scale = shading.scale, size](const double fraction) {
        return blue_to_red(0.5 + 0.5 * scale.value_at(std::clamp(fraction, 0., 1.)) / size);
      };
      shading.outline = colours::ink;
      shading.is_pale = true;
    }

    Shading
    shade_values(const Raster &raster, const std::string &name, const PictureSettings &settings)
    {
      const bool is_surface = raster.has_land() && raster.view.variable == raster.frame.surface;
      const bool is_depth = raster.has_land() && raster.view.variable == 0;
      Shading shading = choose_colours(
        raster.extent(settings.log_scale), name, is_surface || raster.shows_field(), settings);
      if (is_depth || (is_surface && !shading.is_pale))
        shading.map = blues;
      shading.image = raster.paint([&](const double value) { return shading.colour_of(value); });
      return shading;
    }

    /// A shock's gradient grows without bound as the mesh is refined, but the mean gradient does
    /// not. So a multiple of the mean makes a black that leaves weak waves visible on any mesh.
    double black_point(const std::vector<float> &lengths)
    {
      const double mean = std::accumulate(lengths.begin(), lengths.end(), 0.) / lengths.size();
      return std::min<double>(10. * mean, *std::max_element(lengths.begin(), lengths.end()));
    }

    /// Gives one colour to the cells whose values pass `test`.
    void cover(const Raster &raster,
               Image &image,
               const Colour colour,
               const std::function<bool(double)> &test)
    {
      const std::vector<float> shares =
        raster.mean([&](const VisibleCell &cell) { return cell.is_shown && test(cell.value); });
      for (std::size_t p = 0; p < shares.size(); ++p)
        image.pixels[p] = mix(image.pixels[p], colour, shares[p]);
    }

    Shading
    shade_gradient(const Raster &raster, const std::string &name, const PictureSettings &settings)
    {
      const Extent values = raster.extent(settings.log_scale);
      const Scale scale = values.scale();
      std::vector<float> lengths;
      raster.communicator.on_root([&] { lengths.resize(raster.view.n_pixels()); });
      for_each_gradient(raster, values, [&](const std::size_t pixel, const PixelGradient &rise) {
        lengths[pixel] = std::sqrt(rise.right * rise.right + rise.down * rise.down);
      });
      const double unit = scale.length() / raster.view.window[0].length();

      Shading shading{{raster.view.pixels[0], raster.view.pixels[1], {}},
                      (settings.log_scale ? "|∇ ln " : "|∇ ") + name + "|",
                      {},
                      schlieren_grey,
                      {}};
      raster.communicator.on_root([&] {
        if (!settings.range.empty())
          shading.scale = {settings.range[0], settings.range[1]};
        else if (const double black = unit * black_point(lengths); black > 0.)
          shading.scale = {0., black};

        shading.image.pixels.reserve(lengths.size());
        for (const float length : lengths)
          {
            shading.extent.include(unit * length);
            shading.image.pixels.push_back(schlieren_grey(shading.scale.fraction(unit * length)));
          }
      });
      if (values.off_scale)
        cover(raster, shading.image, colours::off_scale, [&](const double value) {
          return !scale.admits(value) && !std::isnan(value);
        });
      if (values.has_gaps)
        cover(raster, shading.image, colours::no_value, [](const double value) {
          return std::isnan(value);
        });
      shading.is_pale = true;
      shading.outline = curve_colour(0);
      shading.extent.logarithmic = values.logarithmic;
      shading.extent.off_scale = values.off_scale;
      shading.extent.has_gaps = values.has_gaps;
      return shading;
    }
  } // namespace

  Shading choose_colours(const Extent &extent,
                         const std::string &name,
                         const bool is_field,
                         const PictureSettings &settings)
  {
    Shading shading{{}, name, extent.scale(), viridis, extent};
    shading.whole_numbers = name == "level" && !settings.log_scale;
    shading.is_blank = extent.empty() && settings.range.empty();
    if (!settings.range.empty())
      shading.scale = {settings.range[0], settings.range[1], settings.log_scale};
    else if (shading.whole_numbers)
      shading.scale = {-0.5, extent.greatest + 0.5};
    if (is_field && is_signed(shading.scale, !settings.range.empty()))
      centre_on_zero(shading, !settings.range.empty());
    return shading;
  }

  Shading shade(const Raster &raster, const std::string &name, const PictureSettings &settings)
  {
    Shading shading = settings.schlieren ? shade_gradient(raster, name, settings)
                                         : shade_values(raster, name, settings);
    if (raster.has_land())
      draw_land(raster, shading.image);
    draw_overlays(raster, settings, shading);
    if (name != gas_share_name || !raster.has_solid())
      raster.draw_solid(shading.image);
    const int thickness = std::max(1, settings.width / 1600);
    if (settings.cell_outlines)
      raster.outline(shading.image, true, thickness, shading.outline);
    if (settings.block_outlines)
      raster.outline(shading.image, false, thickness, shading.outline);
    return shading;
  }
} // namespace tercet::internal
