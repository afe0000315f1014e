#include <tercet/base/config.h>

#if TERCET_WITH_CAIRO

#include <tercet/pictures/axes.h>
#include <tercet/pictures/plot.h>

#include <algorithm>
#include <array>

namespace tercet::internal
{
  namespace
  {
    /// How the curves with one label look.
    struct LegendEntry
    {
      std::string label;
      Curve::Style style;
      Pen pen;
    };

    const LegendEntry *find_legend_entry(const std::vector<LegendEntry> &legend, const Curve &curve)
    {
      for (const LegendEntry &entry : legend)
        if (entry.label == curve.label && entry.style == curve.style)
          return &entry;
      return nullptr;
    }

    std::vector<LegendEntry> legend_entries(const std::vector<Panel> &panels)
    {
      std::vector<LegendEntry> legend;
      int n_coloured = 0;
      int n_dashed = 0;
      for (const Panel &panel : panels)
        for (const Curve &curve : panel.curves)
          if (!find_legend_entry(legend, curve))
            legend.push_back({curve.label,
                              curve.style,
                              curve.style == Curve::Style::dashed
                                ? Pen{colours::ink, 2., std::array{12., 3., 26.}[n_dashed++ % 3]}
                                : Pen{curve_colour(n_coloured++), 3.5}});
      return legend;
    }

    bool has_markers(const LegendEntry &entry)
    {
      return entry.style == Curve::Style::markers || entry.style == Curve::Style::line_and_markers;
    }

    void draw_stretch(Canvas &canvas, const std::vector<Spot> &spots, const LegendEntry &entry)
    {
      if (entry.style != Curve::Style::markers)
        canvas.line(spots, entry.pen);
      if (has_markers(entry) || spots.size() == 1)
        canvas.dots(spots, spots.size() > 64 ? 4.5 : 6.5, entry.pen.colour);
    }

    /// Lists the entries in rows below the heading, if there is a canvas. Returns their height.
    double draw_legend(Canvas *canvas, const std::vector<LegendEntry> &legend)
    {
      constexpr double row_height = 42.;
      constexpr double sample_length = 60.;
      Spot spot{page_width, margins::heading + 6. - row_height};
      double height = 0.;
      for (const LegendEntry &entry : legend)
        {
          if (entry.label.empty())
            continue;
          const double length = sample_length + 54. + 16. * entry.label.size();
          if (spot.x + length > page_width)
            {
              spot = {margins::beside_axis, spot.y + row_height};
              height += row_height;
            }
          if (canvas)
            {
              if (entry.style != Curve::Style::markers)
                canvas->line({spot, {spot.x + sample_length, spot.y}}, entry.pen);
              if (has_markers(entry))
                draw_stretch(*canvas, {{spot.x + 0.5 * sample_length, spot.y}}, entry);
              canvas->text(
                entry.label,
                {spot.x + sample_length + 14., spot.y},
                {26., 0., colours::ink, false, page_width - spot.x - sample_length - 20.});
            }
          spot.x += length;
        }
      return height;
    }

    Ruler axis_ruler(const Panel &panel, const Rectangle &box, const Side side)
    {
      const bool is_x = side == Side::bottom;
      Extent extent{is_x ? panel.log_x : panel.log_y};
      for (const Curve &curve : panel.curves)
        for (const double value : is_x ? curve.x : curve.y)
          extent.include(value);
      for (const FilledArea &area : panel.areas)
        for (const double value : is_x ? area.x : area.y)
          extent.include(value);

      const std::vector<double> &range = is_x ? panel.x_range : panel.y_range;
      const Scale scale =
        range.empty() ? extent.scale().padded(0.06) : Scale{range[0], range[1], extent.logarithmic};
      const std::string &label = is_x ? panel.x_label : panel.y_label;
      const std::vector<double> &ticks = is_x ? panel.x_ticks : panel.y_ticks;
      if (extent.empty() && range.empty())
        return {scale, label, {}};
      return ticks.empty() ? ruler_for(box, side, scale, label) : make_ruler(scale, label, ticks);
    }

    class PanelPainter
    {
    public:
      PanelPainter(Canvas &canvas, const Panel &panel, const Rectangle &box)
        : canvas(canvas)
        , panel(panel)
        , box(box)
        , x(axis_ruler(panel, box, Side::bottom))
        , y(axis_ruler(panel, box, Side::left))
      {}

      /// The lettering of the x axis can be left to a panel below.
      void draw(const std::vector<LegendEntry> &legend, const bool letter_x)
      {
        canvas.clip(box);
        draw_grid();
        for (const FilledArea &area : panel.areas)
          draw_area(area);
        for (const Curve &curve : panel.curves)
          draw_curve(curve, *find_legend_entry(legend, curve));
        mark_off_scale();
        canvas.unclip();

        if (y.ticks.empty() && panel.y_ticks.empty() && off_scale.empty())
          canvas.text(no_value_text, {box.x_at(0.5), box.y_at(0.5)}, {26., 0.5, colours::soft_ink});
        if (!panel.remark.empty())
          canvas.text(panel.remark,
                      {box.right, box.top - 14.},
                      {20., 1., colours::soft_ink, false, box.width()});
        draw_border(canvas, box);
        draw_ruler(canvas, box, Side::left, y);
        if (letter_x)
          draw_ruler(canvas, box, Side::bottom, x);
      }

    private:
      /// Cairo's coordinates overflow at 2^23 pixels. The bound is so far outside the box that the
      /// visible part of a line moves by less than its width.
      static double bounded(const double fraction) { return std::clamp(fraction, -300., 300.); }
      double x_of(const double value) const { return box.x_at(bounded(x.scale.fraction(value))); }
      double y_of(const double value) const { return box.y_at(bounded(y.scale.fraction(value))); }

      void draw_upright(const double value, const Pen &pen)
      {
        canvas.rule({x_of(value), box.top}, {x_of(value), box.bottom}, pen);
      }

      void draw_grid()
      {
        const Pen faint{colours::grid, 1.};
        for (const Tick &tick : y.ticks)
          if (!tick.text.empty())
            canvas.rule({box.left, y_of(tick.value)}, {box.right, y_of(tick.value)}, faint);
        for (const Tick &tick : x.ticks)
          if (!tick.text.empty() && panel.block_edges.empty() && panel.cell_edges.empty())
            draw_upright(tick.value, faint);
        for (const double edge : panel.cell_edges)
          draw_upright(edge, {0xd8d8d8, 1.});
        for (const double edge : panel.block_edges)
          draw_upright(edge, {0x999999, 1.});
      }

      void draw_area(const FilledArea &area)
      {
        std::vector<Spot> corners = {{x_of(area.x.front()), box.bottom}};
        for (std::size_t i = 0; i < area.x.size(); ++i)
          corners.push_back({x_of(area.x[i]), y_of(area.y[i])});
        corners.push_back({x_of(area.x.back()), box.bottom});
        canvas.fill(corners, area.colour);
      }

      void draw_curve(const Curve &curve, const LegendEntry &entry)
      {
        std::vector<Spot> stretch;
        for (std::size_t i = 0; i < curve.x.size(); ++i)
          {
            const bool has_x = x.scale.admits(curve.x[i]);
            if (has_x && y.scale.admits(curve.y[i]))
              {
                stretch.push_back({x_of(curve.x[i]), y_of(curve.y[i])});
                continue;
              }
            draw_stretch(canvas, stretch, entry);
            stretch.clear();
            if (!std::isnan(curve.y[i]))
              off_scale.push_back({has_x ? x_of(curve.x[i]) : box.left, box.bottom - 7.});
          }
        draw_stretch(canvas, stretch, entry);
      }

      void mark_off_scale()
      {
        if (off_scale.empty())
          return;
        canvas.dots(off_scale, 5., colours::off_scale);
        canvas.text("● " + off_scale_text(panel.log_x || panel.log_y),
                    {box.left + 14., box.bottom - 34.},
                    {22., 0., colours::off_scale});
      }

      Canvas &canvas;
      const Panel &panel;
      const Rectangle box;
      const Ruler x;
      const Ruler y;
      std::vector<Spot> off_scale;
    };

    bool share_x_axis(const std::vector<Panel> &panels)
    {
      return std::all_of(panels.begin(), panels.end(), [&](const Panel &panel) {
        return !panel.x_range.empty() && panel.x_range == panels[0].x_range &&
               panel.x_label == panels[0].x_label && panel.log_x == panels[0].log_x;
      });
    }

    /// Where the panels stand on the page.
    struct PanelGrid
    {
      PanelGrid(const std::vector<Panel> &panels, const int columns, const double top)
        : columns(columns)
        , rows(std::max(1, (static_cast<int>(panels.size()) + columns - 1) / columns))
        , shares_x(share_x_axis(panels))
        , top(top)
        , column_width((page_width - margins::plain) / columns)
        , box_height(columns == 1 ? std::clamp(900. / rows, 280., 720.)
                     : shares_x   ? std::max(720. / rows, 260.)
                                  : 0.62 * column_width)
        , gap(shares_x ? 34. : margins::below_axis + 14.)
      {}

      double page_height() const
      {
        return top + rows * (box_height + gap) - gap + margins::below_axis;
      }

      /// The most pixels across with which the page can be drawn.
      int greatest_width() const
      {
        // Video encoders want an even number.
        return static_cast<int>(most_pixels_down * page_width / page_height()) / 2 * 2;
      }

      Rectangle box(const int panel) const
      {
        const int row = panel / columns;
        const double left = panel % columns * column_width;
        const double box_top = top + row * (box_height + gap);
        return {left + margins::beside_axis, box_top, left + column_width, box_top + box_height};
      }

      int columns;
      int rows;
      bool shares_x;
      double top;
      double column_width;
      double box_height;
      double gap;
    };
  } // namespace

  std::string write_plot(const std::string &path,
                         const std::string &title,
                         const std::vector<Panel> &panels,
                         const int width,
                         const int columns)
  {
    const std::vector<LegendEntry> legend = legend_entries(panels);
    const int n = panels.size();
    PanelGrid grid(panels, columns, margins::heading + draw_legend(nullptr, legend));
    if (width > grid.greatest_width() && columns == 1)
      grid = PanelGrid(panels, 2, grid.top);
    const int drawn_width = std::min(width, grid.greatest_width());

    Canvas canvas(drawn_width, grid.page_height());
    draw_heading(canvas, title, margins::beside_axis);
    draw_legend(&canvas, legend);
    for (int p = 0; p < n; ++p)
      PanelPainter(canvas, panels[p], grid.box(p))
        .draw(legend, !grid.shares_x || p + grid.columns >= n);
    canvas.save(path);

    if (drawn_width == width)
      return "";
    return path + " is " + std::to_string(drawn_width) + " pixels wide, not " +
           std::to_string(width) + ", since its " + std::to_string(n) + " panels must fit into " +
           std::to_string(most_pixels_down) +
           " pixels of height.\nSo is any plot like it. Use fewer fields, or a lower "
           "Output/Picture width.";
  }
} // namespace tercet::internal

#endif
