#include <tercet/base/config.h>

#if TERCET_WITH_CAIRO

#include <tercet/base/text.h>
#include <tercet/pictures/axes.h>
#include <tercet/pictures/field_picture.h>
#include <tercet/pictures/shading.h>
#include <tercet/pictures/subject.h>

#include <algorithm>
#include <numeric>

namespace tercet::internal
{
  namespace
  {
    constexpr double bar_distance = 34.;
    constexpr double bar_width = 32.;
    constexpr double footer_height = 40.;

    /// A window more slender than this is drawn as if it were not.
    constexpr double most_slender = 6.;

    struct Layout
    {
      /// What the axes span, and where.
      std::array<Scale, 2> window;
      Rectangle axes;

      /// The part of the window that lies in the domain, and where.
      Viewport view;
      Rectangle field;

      /// How much larger the vertical axis is drawn than the horizontal.
      double stretch = 1.;
    };

    Rectangle place_axes(const double height_by_width)
    {
      constexpr double greatest_height = 1400.;
      constexpr double room = page_width - 2. * margins::beside_axis - bar_distance - bar_width;
      const double width = std::min(room, greatest_height / height_by_width);
      const double left = margins::beside_axis + 0.5 * (room - width);
      return {left, margins::heading, left + width, margins::heading + width * height_by_width};
    }

    Layout lay_out(const Frame &frame, const PictureSettings &settings)
    {
      Layout layout;
      Viewport &view = layout.view;
      if (frame.dimension == 3)
        {
          const int normal = settings.slice_direction;
          view.directions = {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
          view.slice_position = slice_position(frame, settings);
        }
      for (int a = 0; a < 2; ++a)
        {
          const int d = view.directions[a];
          layout.window[a] = window_along(frame, settings, a, d);
          view.window[a] = {std::max(layout.window[a].lower, frame.lower[d]),
                            std::min(layout.window[a].upper, frame.upper[d])};
        }

      const auto &[x, y] = layout.window;
      const double shape = y.length() / x.length();
      const double drawn_shape = std::clamp(shape, 1. / most_slender, most_slender);
      layout.stretch = drawn_shape / shape;
      layout.axes = place_axes(drawn_shape);
      layout.field = {layout.axes.x_at(x.fraction(view.window[0].lower)),
                      layout.axes.y_at(y.fraction(view.window[1].upper)),
                      layout.axes.x_at(x.fraction(view.window[0].upper)),
                      layout.axes.y_at(y.fraction(view.window[1].lower))};
      view.pixels = pixels_in(layout.field, settings.width);
      return layout;
    }

    bool goes_below(const Shading &shading)
    {
      return shading.extent.least < shading.scale.lower;
    }

    bool goes_above(const Shading &shading)
    {
      return shading.extent.greatest > shading.scale.upper;
    }

    /// A point at an end of the bar says that values go beyond that end.
    void draw_point(Canvas &canvas, const Rectangle &bar, const double end, const ColourMap &map)
    {
      const double y = bar.y_at(end);
      const std::vector<Spot> corners = {
        {bar.left, y}, {bar.x_at(0.5), y + (end == 0. ? 28. : -28.)}, {bar.right, y}};
      canvas.fill(corners, map(end));
      canvas.line(corners, {});
    }

    void draw_colour_bar(Canvas &canvas, const Rectangle &axes, const Shading &shading)
    {
      const double left = axes.right + bar_distance;
      const Rectangle bar{left, axes.top, left + bar_width, axes.bottom};
      const Scale &scale = shading.scale;

      Image strip{1, 2048, {}};
      for (int j = 0; j < strip.height; ++j)
        {
          const double s = 1. - (j + 0.5) / strip.height;
          strip.pixels.push_back(
            shading.map(shading.whole_numbers ? scale.fraction(std::round(scale.value_at(s))) : s));
        }
      canvas.paste(strip, bar);
      if (goes_below(shading))
        draw_point(canvas, bar, 0., shading.map);
      if (goes_above(shading))
        draw_point(canvas, bar, 1., shading.map);
      draw_border(canvas, bar);

      Ruler ruler = ruler_for(bar, Side::right, scale, shading.quantity);
      if (shading.whole_numbers && ruler.ticks.size() > scale.length())
        {
          std::vector<double> levels(std::max(0., scale.upper) + 1);
          std::iota(levels.begin(), levels.end(), 0.);
          ruler = make_ruler(scale, shading.quantity, levels);
        }
      draw_ruler(canvas, bar, Side::right, ruler);
    }

    /// Says what the colours and the shape alone would hide.
    void draw_footer(Canvas &canvas, const Layout &layout, const Shading &shading)
    {
      const Extent &extent = shading.extent;
      std::vector<std::string> notes;
      if (goes_below(shading) || goes_above(shading))
        notes.push_back(shading.quantity + " from " + typeset(extent.least, 4) + " to " +
                        typeset(extent.greatest, 4));
      if (std::abs(layout.stretch - 1.) > 1e-9)
        notes.push_back(axis_name(layout.view.directions[layout.stretch > 1. ? 1 : 0]) +
                        " stretched " + typeset(std::max(layout.stretch, 1. / layout.stretch), 3) +
                        " times");

      const double y = layout.axes.bottom + margins::below_axis + 0.3 * footer_height;
      canvas.text(
        join(notes, ";  "), {page_width - margins::plain, y}, {22., 1., colours::soft_ink});
      if (extent.off_scale)
        canvas.text("■ " + off_scale_text(extent.logarithmic),
                    {margins::beside_axis, y},
                    {22., 0., colours::off_scale});
    }
  } // namespace

  void write_field_picture(const std::string &path,
                           const std::string &title,
                           const Frame &frame,
                           const PictureSettings &settings,
                           const Communicator &communicator)
  {
    const std::string name = settings.variable.empty() ? frame.variables[0] : settings.variable;
    Layout layout = lay_out(frame, settings);
    layout.view.variable = variable_index(frame, name);
    const Shading shading = shade(Raster(frame, layout.view, communicator), name, settings);

    communicator.on_root([&] {
      const Rectangle &axes = layout.axes;
      Canvas canvas(settings.width, axes.bottom + margins::below_axis + footer_height);
      const std::string slice = frame.dimension == 2
                                  ? ""
                                  : ",  " + axis_name(settings.slice_direction) + " = " +
                                      typeset(layout.view.slice_position);
      draw_heading(canvas, title + slice, axes.left);
      canvas.paste(shading.image, layout.field);
      draw_border(canvas, axes);
      for (int a = 0; a < 2; ++a)
        {
          const Side side = a == 0 ? Side::bottom : Side::left;
          const std::string coordinate = axis_name(layout.view.directions[a]);
          draw_ruler(canvas, axes, side, ruler_for(axes, side, layout.window[a], coordinate));
        }
      draw_colour_bar(canvas, axes, shading);
      draw_footer(canvas, layout, shading);
      canvas.save(path);
    });
  }
} // namespace tercet::internal

#endif
