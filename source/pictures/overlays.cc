#include <tercet/base/picture_lines.h>
#include <tercet/base/text.h>
#include <tercet/pictures/contours.h>
#include <tercet/pictures/overlays.h>
#include <tercet/pictures/streamlines.h>
#include <tercet/pictures/subject.h>
#include <tercet/pictures/ticks.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Lengths are in pixels of a picture that is so wide.
    constexpr double standard_width = 1600.;

    constexpr double streamline_spacing = 32.;

    /// Thin lines with a faint rim in the opposite shade, which shows them on any colour. It keeps
    /// each pixel's distance from the nearest, so that pieces may come in any order and number.
    class LineLayer
    {
    public:
      LineLayer(const Viewport &view, const double unit)
        : view(view)
        , radius(0.85 * unit)
        , rim_radius(2. * unit)
        , squares(view.n_pixels(), HUGE_VALF)
      {}

      void add(const PixelPlace &from, const PixelPlace &to)
      {
        const auto reached = [&](const int a) {
          const double reach = rim_radius + 0.5;
          return view.pixels_between(
            a, {std::min(from[a], to[a]) - reach, std::max(from[a], to[a]) + reach});
        };
        const auto [left, right] = reached(0);
        const auto [top, bottom] = reached(1);
        const double dx = to[0] - from[0];
        const double dy = to[1] - from[1];
        const double inverse = 1. / std::max(dx * dx + dy * dy, 1e-12);
        for (int j = top; j < bottom; ++j)
          for (int i = left; i < right; ++i)
            {
              const double x = i + 0.5 - from[0];
              const double y = j + 0.5 - from[1];
              const double s = std::clamp((x * dx + y * dy) * inverse, 0., 1.);
              float &square = squares[static_cast<std::size_t>(j) * view.pixels[0] + i];
              square =
                std::min<float>(square, (x - s * dx) * (x - s * dx) + (y - s * dy) * (y - s * dy));
            }
      }

      void draw_on(Image &image, const Colour colour, const Colour rim) const
      {
        constexpr double rim_opacity = 0.35;
        for (std::size_t p = 0; p < squares.size(); ++p)
          if (const double distance = std::sqrt(squares[p]); distance < rim_radius + 0.5)
            {
              const auto cover = [&](const double r) {
                return std::clamp(r + 0.5 - distance, 0., std::min(1., 2. * r));
              };
              Colour &pixel = image.pixels[p];
              pixel = mix(mix(pixel, rim, rim_opacity * cover(rim_radius)), colour, cover(radius));
            }
      }

    private:
      const Viewport &view;
      double radius;
      double rim_radius;
      std::vector<float> squares;
    };

    /// Lines stay visible in small pictures.
    double line_unit(const PictureSettings &settings)
    {
      return std::max(settings.width / standard_width, 0.5);
    }

    std::string levels_text(const std::vector<double> &levels, const bool is_even)
    {
      constexpr std::size_t most_listed = 6;
      const auto [least, greatest] = std::minmax_element(levels.begin(), levels.end());

      // Enough digits to tell the levels apart.
      const double size = std::max(std::abs(*least), std::abs(*greatest));
      const int digits = !is_even             ? 9
                         : *greatest > *least ? 4 + std::log10(size / (*greatest - *least))
                                              : 6;
      if (levels.size() > most_listed)
        return std::to_string(levels.size()) + " values from " + typeset(*least, digits) + " to " +
               typeset(*greatest, digits);
      std::vector<std::string> texts(levels.size());
      for (std::size_t k = 0; k < texts.size(); ++k)
        texts[k] = typeset(levels[k], digits);
      return join(texts, ", ");
    }

    void draw_contours(const Raster &coloured, const PictureSettings &settings, Shading &shading)
    {
      const Frame &frame = coloured.frame;
      const std::string &given = settings.contour_variable;
      const Raster raster =
        given.empty() ? coloured : coloured.showing(variable_index(frame, given));
      const bool is_same = raster.view.variable == coloured.view.variable;
      const bool follows_bar = is_same && !settings.schlieren;
      const bool is_even = settings.contour_values.empty();
      const Extent extent = raster.extent(is_even && is_same && settings.log_scale);
      const std::vector<double> levels =
        is_even ? even_levels(follows_bar ? shading.scale : extent.scale(), settings.contours)
                : settings.contour_values;

      const DualMesh mesh(raster);
      raster.communicator.on_root([&] {
        const std::string name = variable_name(frame, raster.view.variable);
        if (extent.empty())
          return shading.legend.push_back("no contours of " + name);
        LineLayer layer(raster.view, line_unit(settings));
        trace_contours(mesh, levels, extent.size(), [&](const auto &from, const auto &to) {
          layer.add(from, to);
        });
        layer.draw_on(
          shading.image, settings.schlieren ? curve_colour(1) : 0x000000, colours::paper);
        shading.legend.push_back("contours of " + name + " at " + levels_text(levels, is_even));
        if (follows_bar)
          shading.marked_values = levels;
      });
    }

    void add_streamline(const Streamline &line, const double unit, LineLayer &layer)
    {
      for (std::size_t k = 1; k < line.size(); ++k)
        layer.add(line[k - 1], line[k]);

      constexpr std::size_t steps_per_arrow = 260;
      const std::size_t n_arrows = 1 + line.size() / steps_per_arrow;
      for (std::size_t arrow = 0; arrow < n_arrows; ++arrow)
        {
          const std::size_t k = (2 * arrow + 1) * line.size() / (2 * n_arrows);
          const PixelPlace &tip = line[k];
          const double back = std::atan2(line[k - 1][1] - tip[1], line[k - 1][0] - tip[0]);
          const double length = 11. * unit;
          for (const double angle : {back - 0.45, back + 0.45})
            layer.add(tip, {tip[0] + length * std::cos(angle), tip[1] + length * std::sin(angle)});
        }
    }

    void draw_streamlines(const Raster &raster, const PictureSettings &settings, Shading &shading)
    {
      const std::vector<std::string> names = streamline_components(settings);
      const std::array parts = {raster.showing(variable_index(raster.frame, names.at(0))),
                                raster.showing(variable_index(raster.frame, names.at(1)))};
      const double size = std::max(parts[0].extent(false).size(), parts[1].extent(false).size());
      const std::string vector = "(" + join(names, ", ") + ")";
      if (size == 0.)
        return shading.legend.push_back("no streamlines, as " + vector + " is 0");

      std::array<std::vector<float>, 2> components;
      for (int a = 0; a < 2; ++a)
        {
          const DualMesh mesh(parts[a]);
          raster.communicator.on_root([&] { components[a] = mesh.at_pixels(size); });
        }
      raster.communicator.on_root([&] {
        const double unit = line_unit(settings);
        LineLayer layer(raster.view, unit);
        for (const Streamline &line :
             trace_streamlines(raster.view, components, streamline_spacing * unit))
          add_streamline(line, unit, layer);
        if (shading.is_pale)
          layer.draw_on(shading.image, colours::dark_streamline, colours::paper);
        else
          layer.draw_on(shading.image, colours::paper, 0x000000);
        shading.legend.push_back("streamlines of " + vector + ", with components up to " +
                                 typeset(size, 3));
      });
    }
  } // namespace

  void draw_overlays(const Raster &raster, const PictureSettings &settings, Shading &shading)
  {
    if (has_contours(settings))
      draw_contours(raster, settings, shading);
    if (settings.streamlines)
      draw_streamlines(raster, settings, shading);
  }
} // namespace tercet::internal
