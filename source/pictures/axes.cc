#include <tercet/base/config.h>

#if TERCET_WITH_CAIRO

#include <tercet/pictures/axes.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    constexpr double number_size = 26.;
    constexpr double label_size = 30.;
    constexpr double number_distance = 16.;

    /// The spot at a fraction of the way along a side, and `distance` outside the box.
    Spot beside(const Rectangle &box, const Side side, const double fraction, const double distance)
    {
      if (side == Side::bottom)
        return {box.x_at(fraction), box.bottom + distance};
      return {side == Side::left ? box.left - distance : box.right + distance, box.y_at(fraction)};
    }
  } // namespace

  Ruler
  ruler_for(const Rectangle &box, const Side side, const Scale &scale, const std::string &quantity)
  {
    const double room = side == Side::bottom ? box.width() / 116. : box.height() / 52.;
    return make_ruler(scale, quantity, std::min(room, 10.));
  }

  void draw_ruler(Canvas &canvas, const Rectangle &box, const Side side, const Ruler &ruler)
  {
    const bool level = side == Side::bottom;
    const double anchor = level ? 0.5 : (side == Side::left ? 1. : 0.);
    // Beside an axis, this leaves the label its place within the margin.
    const double room = level ? page_width : margins::beside_axis - number_distance - 52.;
    double longest = 0.;
    double free_from = -page_width;
    for (const Tick &tick : ruler.ticks)
      {
        const double s = ruler.scale.fraction(tick.value);
        canvas.rule(
          beside(box, side, s, 0.), beside(box, side, s, tick.text.empty() ? 4. : 8.), {});

        const Spot spot = beside(box, side, s, level ? 30. : number_distance);
        const double length = std::min(canvas.text_length(tick.text, number_size), room);
        if (tick.text.empty() || (level && spot.x - 0.5 * length < free_from))
          continue;
        canvas.text(tick.text, spot, {number_size, anchor, colours::ink, false, room});
        free_from = spot.x + 0.5 * (length + number_size);
        longest = std::max(longest, length);
      }

    const double distance = level ? 72. : number_distance + std::max(longest, 44.) + 30.;
    canvas.text(
      ruler.label,
      beside(box, side, 0.5, distance),
      {label_size, 0.5, colours::ink, !level, (level ? box.width() : box.height()) + 24.});
  }

  void draw_border(Canvas &canvas, const Rectangle &box)
  {
    for (const double x : {box.left, box.right})
      canvas.rule({x, box.top}, {x, box.bottom}, {});
    for (const double y : {box.top, box.bottom})
      canvas.rule({box.left, y}, {box.right, y}, {});
  }

  void draw_heading(Canvas &canvas, const std::string &title, const double left)
  {
    constexpr double size = 36.;
    constexpr double room = page_width - 2. * margins::plain;
    const double length = canvas.text_length(title, size);
    canvas.text(title,
                {std::min(left, margins::plain + std::max(room - length, 0.)), 50.},
                {size * room / std::max(length, room)});
  }

  std::string off_scale_text(const bool logarithmic)
  {
    return logarithmic ? "not positive" : "infinite";
  }
} // namespace tercet::internal

#endif
