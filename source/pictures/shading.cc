#include <tercet/base/vocabulary.h>
#include <tercet/pictures/gradient.h>
#include <tercet/pictures/shading.h>

#include <algorithm>
#include <numeric>

namespace tercet::internal
{
  namespace
  {
    /// Whether a scale reaches to both sides of 0, by more than round-off.
    bool is_signed(const Scale &scale)
    {
      return !scale.logarithmic && std::min(-scale.lower, scale.upper) > 1e-9 * scale.length();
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
    }

    Shading
    shade_values(const Raster &raster, const std::string &name, const PictureSettings &settings)
    {
      Shading shading =
        choose_colours(raster.extent(settings.log_scale), name, raster.shows_field(), settings);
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

    Shading
    shade_gradient(const Raster &raster, const std::string &name, const PictureSettings &settings)
    {
      const Extent values = raster.extent(settings.log_scale);
      const Scale scale = values.scale();
      const std::vector<float> lengths = gradient_lengths(raster, scale);
      const double unit = scale.length() / raster.view.window[0].length();
      std::vector<float> off_scale;
      if (values.off_scale)
        off_scale = raster.mean(
          [&](const VisibleCell &cell) { return cell.has_gas && !scale.admits(cell.value); });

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
        for (std::size_t p = 0; p < off_scale.size(); ++p)
          shading.image.pixels[p] = mix(shading.image.pixels[p], colours::off_scale, off_scale[p]);
      });
      shading.outline = curve_colour(0);
      shading.extent.logarithmic = values.logarithmic;
      shading.extent.off_scale = values.off_scale;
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
    if (!settings.range.empty())
      shading.scale = {settings.range[0], settings.range[1], settings.log_scale};
    else if (shading.whole_numbers)
      shading.scale = {-0.5, extent.greatest + 0.5};
    if (is_field && is_signed(shading.scale))
      centre_on_zero(shading, !settings.range.empty());
    return shading;
  }

  Shading shade(const Raster &raster, const std::string &name, const PictureSettings &settings)
  {
    Shading shading = settings.schlieren ? shade_gradient(raster, name, settings)
                                         : shade_values(raster, name, settings);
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
