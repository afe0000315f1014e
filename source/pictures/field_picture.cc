#include <tercet/base/config.h>
#include <tercet/pictures/colour_bar.h>

#if TERCET_WITH_CAIRO

#include <tercet/base/text.h>
#include <tercet/pictures/axes.h>
#include <tercet/pictures/field_picture.h>
#include <tercet/pictures/shading.h>
#include <tercet/pictures/subject.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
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

    std::string stretch_text(const Layout &layout)
    {
      return std::abs(layout.stretch - 1.) > 1e-9
               ? axis_name(layout.view.directions[layout.stretch > 1. ? 1 : 0]) + " stretched " +
                   typeset(std::max(layout.stretch, 1. / layout.stretch), 3) + " times"
               : "";
    }
  } // namespace

  void write_field_picture(const std::string &path,
                           const std::string &title,
                           const Frame &frame,
                           const OutputSettings &output,
                           const Communicator &communicator)
  {
    const PictureSettings &settings = output.picture;
    const std::string name = settings.variable.empty() ? frame.variables[0] : settings.variable;
    Layout layout = lay_out(frame, settings);
    layout.view.variable = variable_index(frame, name);
    if (frame.bed >= 0)
      layout.view.shoreline = find_shoreline(frame, output, communicator);
    const Shading shading = shade(Raster(frame, layout.view, communicator), name, settings);

    communicator.on_root([&] {
      const Rectangle &axes = layout.axes;
      const int n_footers = shading.legend.empty() ? 1 : 2;
      Canvas canvas(settings.width, axes.bottom + margins::below_axis + n_footers * footer_height);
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
      draw_footer(canvas, axes, shading, stretch_text(layout));
      canvas.save(path);
    });
  }
} // namespace tercet::internal

#endif
