#include <tercet/pictures/colours.h>
#include <tercet/pictures/gradient.h>
#include <tercet/pictures/land.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Real coasts are too flat to cast shade, so heights are scaled to give this mean slope.
    constexpr double drawn_slope = 0.45;

    /// `rise` is to the right, and downwards. The sun stands 45° high.
    Colour in_sunlight(const Colour colour, const std::array<double, 2> &rise)
    {
      const double light = (1. + (rise[0] + rise[1]) * M_SQRT1_2) /
                           std::sqrt(1. + rise[0] * rise[0] + rise[1] * rise[1]);
      return light > 1. ? mix(colour, colours::paper, light - 1.)
                        : mix(colour, 0, 0.55 * (1. - std::max(light, 0.)));
    }
  } // namespace

  void draw_land(const Raster &raster, Image &image)
  {
    const std::vector<float> shares =
      raster.mean([](const VisibleCell &cell) { return cell.is_land; });
    if (!raster.communicator.any(
          std::any_of(shares.begin(), shares.end(), [](const float share) { return share > 0.F; })))
      return;

    const Raster bed = raster.showing(raster.frame.bed);
    const Extent of_bed = bed.extent(false);
    std::vector<std::array<float, 3>> ground;
    raster.communicator.on_root([&] { ground.resize(shares.size()); });
    for_each_gradient(bed, of_bed, [&](const std::size_t pixel, const PixelGradient &gradient) {
      ground[pixel] = {static_cast<float>(gradient.right),
                       static_cast<float>(gradient.down),
                       static_cast<float>(gradient.value)};
    });

    Extent heights;
    double area = 0.;
    double slopes = 0.;
    for (std::size_t p = 0; p < shares.size(); ++p)
      if (shares[p] == 1.F)
        {
          heights.include(ground[p][2]);
          area += 1.;
          slopes += std::hypot(ground[p][0], ground[p][1]);
        }

    // Heights are fractions of the bed's range, in single precision. Less relief than this is flat.
    constexpr double least_relief = 1e-5;
    const bool is_flat = !(heights.greatest - heights.least > least_relief && slopes > 0.);
    const double factor = is_flat ? 0. : drawn_slope * area / slopes;
    const Scale scale = heights.scale();
    for (std::size_t p = 0; p < shares.size(); ++p)
      if (shares[p] > 0.F)
        {
          const Colour colour = earth(is_flat ? 0.5 : scale.fraction(ground[p][2]));
          image.pixels[p] = mix(image.pixels[p],
                                in_sunlight(colour, {factor * ground[p][0], factor * ground[p][1]}),
                                shares[p]);
        }
  }
} // namespace tercet::internal
