#include <tercet/base/config.h>

#if TERCET_WITH_CAIRO

#include <tercet/base/text.h>
#include <tercet/pictures/axes.h>
#include <tercet/pictures/colour_bar.h>

#include <algorithm>
#include <numeric>

namespace tercet::internal
{
  namespace
  {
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

  } // namespace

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
    for (const double value : shading.marked_values)
      if (value > scale.lower && value < scale.upper)
        canvas.rule({bar.left, bar.y_at(scale.fraction(value))},
                    {bar.right, bar.y_at(scale.fraction(value))},
                    {0x000000, 1.});
    draw_border(canvas, bar);

    Ruler ruler = shading.is_blank ? Ruler{scale, shading.quantity, {}}
                                   : ruler_for(bar, Side::right, scale, shading.quantity);
    if (shading.whole_numbers && ruler.ticks.size() > scale.length())
      {
        std::vector<double> levels(std::max(0., scale.upper) + 1);
        std::iota(levels.begin(), levels.end(), 0.);
        ruler = make_ruler(scale, shading.quantity, levels);
      }
    draw_ruler(canvas, bar, Side::right, ruler);
  }

  void draw_footer(Canvas &canvas,
                   const Rectangle &axes,
                   const Shading &shading,
                   const std::string &remark)
  {
    const Extent &extent = shading.extent;
    std::vector<std::string> notes;
    if (goes_below(shading) || goes_above(shading))
      notes.push_back(shading.quantity + " from " + typeset(extent.least, 4) + " to " +
                      typeset(extent.greatest, 4));
    if (!remark.empty())
      notes.push_back(remark);

    const double y = axes.bottom + margins::below_axis + 0.3 * footer_height;
    constexpr double size = 22.;
    constexpr double right = page_width - margins::plain;
    double left = margins::beside_axis;
    const auto explain = [&](const Colour colour, const std::string &meaning) {
      canvas.fill({{left, y - 10.}, {left + 20., y - 10.}, {left + 20., y + 10.}, {left, y + 10.}},
                  colour);
      canvas.text(meaning, {left + 28., y}, {size, 0., colours::soft_ink});
      left += canvas.text_length(meaning, size) + 56.;
    };
    if (extent.off_scale)
      explain(colours::off_scale, off_scale_text(extent.logarithmic));
    if (extent.has_gaps)
      explain(colours::no_value, no_value_text);
    canvas.text(join(notes, ";  "), {right, y}, {size, 1., colours::soft_ink, false, right - left});
    if (!shading.legend.empty())
      canvas.text(join(shading.legend, ";  "),
                  {right, y + 0.9 * footer_height},
                  {size, 1., colours::soft_ink, false, right - margins::plain});
  }
} // namespace tercet::internal

#endif
