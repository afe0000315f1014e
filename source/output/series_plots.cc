#include <tercet/base/config.h>
#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/measurements/loads.h>
#include <tercet/output/growing_table.h>
#include <tercet/output/series_plots.h>
#include <tercet/pictures/colours.h>
#include <tercet/pictures/magnified.h>
#include <tercet/pictures/plot.h>
#include <tercet/pictures/ticks.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>

namespace tercet::internal
{
#if TERCET_WITH_CAIRO
  namespace
  {
    /// A curve that keeps only the least and the greatest of the values that fall on one pixel.
    class ThinnedCurve
    {
    public:
      ThinnedCurve(const std::string &label, const double pixel)
        : curve{label, {}, {}}
        , pixel(pixel)
      {}

      void add(const double time, const double value)
      {
        if (time >= pixel_end)
          {
            pixel_end = time + pixel;
            n_open = 0;
          }
        if (n_open < 2)
          {
            ++n_open;
            curve.x.push_back(time);
            curve.y.push_back(value);
            return;
          }

        double &first = curve.y[curve.y.size() - 2];
        double &last = curve.y.back();
        if (value >= std::min(first, last) && value <= std::max(first, last))
          return;
        if (std::abs(value - last) > std::abs(value - first) || std::isnan(last))
          first = last;
        last = value;
        curve.x.back() = time;
      }

      Curve curve;

    private:
      double pixel;
      double pixel_end = -HUGE_VAL;

      /// How many of the last points lie on the present pixel.
      int n_open = 0;
    };

    /// Calls `visit` with the numbers of each row.
    template <typename Visitor>
    void read_rows(const std::string &path, const Visitor &visit)
    {
      std::ifstream file(path);
      std::string line;
      std::getline(file, line);
      std::vector<double> row(csv_fields(line).size());
      while (std::getline(file, line))
        if (const std::vector<std::string> fields = csv_fields(line); fields.size() == row.size())
          {
            std::transform(fields.begin(), fields.end(), row.begin(), csv_number);
            visit(row);
          }
    }

    /// Of history.csv, against its time, or the steps of a steady run.
    std::vector<Curve> history_curves(const Settings &settings,
                                      const std::string &table,
                                      const std::vector<std::string> &names,
                                      const double pixel)
    {
      std::vector<ThinnedCurve> thinned(names.size(), {"", pixel});
      const std::vector<std::string> columns = csv_header(table);
      std::vector<std::size_t> places(names.size());
      for (std::size_t k = 0; k < places.size(); ++k)
        places[k] = std::find(columns.begin(), columns.end(), names[k]) - columns.begin();
      read_rows(table, [&](const std::vector<double> &row) {
        for (std::size_t k = 0; k < thinned.size(); ++k)
          thinned[k].add(row.at(is_steady(settings) ? 0 : 1), row.at(places[k]));
      });

      std::vector<Curve> curves(names.size());
      std::transform(
        thinned.begin(), thinned.end(), curves.begin(), std::mem_fn(&ThinnedCurve::curve));
      return curves;
    }

    /// A body that starts at once bears far more at first than ever after. Then the axis shows
    /// the rest, and this returns true.
    bool leave_out_start(Panel &panel, const double end)
    {
      constexpr double start_share = 0.1;
      constexpr double far_more = 4.;
      constexpr double padding = 0.5;
      Extent all;
      Extent later;
      for (const Curve &curve : panel.curves)
        for (std::size_t i = 0; i < curve.x.size(); ++i)
          {
            all.include(curve.y[i]);
            if (curve.x[i] > start_share * end)
              later.include(curve.y[i]);
          }
      if (later.empty() || all.greatest - all.least <= far_more * later.scale().length())
        return false;
      const Scale scale = later.scale().padded(padding);
      panel.y_range = {scale.lower, scale.upper};
      return true;
    }

    Panel time_panel(const std::string &quantity, const double end)
    {
      Panel panel{"t", quantity};
      if (end > 0.)
        panel.x_range = {0., end};
      return panel;
    }

    Panel history_panel(const Settings &settings, const std::string &quantity, const double end)
    {
      Panel panel = time_panel(quantity, end);
      panel.x_label = is_steady(settings) ? "step" : panel.x_label;
      return panel;
    }
  } // namespace

  std::string plot_integrals(const std::string &table,
                             const std::string &picture,
                             const Settings &settings,
                             const double end)
  {
    const std::vector<Measurement> &integrals = settings.output.integrals;
    const int width = settings.output.picture.width;
    std::vector<std::string> names = names_in(integrals);
    for (std::string &name : names)
      name += "_integral";
    const std::vector<Curve> curves = history_curves(settings, table, names, end / width);

    std::vector<Panel> panels(curves.size());
    for (std::size_t k = 0; k < curves.size(); ++k)
      {
        panels[k] = history_panel(settings, integrals[k].name, end);
        panels[k].curves = {curves[k]};
      }
    return write_plot(
      picture, picture_heading(settings.name, "integrals"), panels, width, columns_for(panels));
  }

  std::string plot_residual(const std::string &table,
                            const std::string &picture,
                            const Settings &settings,
                            const double end)
  {
    const int width = settings.output.picture.width;
    Panel panel = history_panel(settings, "residual", end);
    panel.log_y = true;
    panel.curves = history_curves(settings, table, {"residual"}, end / width);
    // The first row comes before any step.
    for (std::vector<double> *values : {&panel.curves[0].x, &panel.curves[0].y})
      values->erase(values->begin(), values->begin() + (values->size() > 1 ? 1 : 0));
    return write_plot(picture, picture_heading(settings.name, "residual"), {panel}, width);
  }

  std::string plot_loads(const std::string &table,
                         const std::string &picture,
                         const Settings &settings,
                         const double end)
  {
    const int width = settings.output.picture.width;
    const std::vector<std::string> names = load_names(settings);
    const std::vector<SolidPart> &parts = settings.solid.parts;
    const std::vector<Curve> curves =
      history_curves(settings, table, all_load_names(settings), end / width);
    const bool is_ring = settings.mesh.geometry != Geometry::cartesian;

    std::vector<Panel> panels;
    bool is_cut = false;
    for (std::size_t k = 0; k < names.size(); ++k)
      if (names[k] == "heat_flow" ? static_cast<bool>(settings.wall_temperature)
                                  : k == 0 || !is_ring)
        {
          Panel &panel = panels.emplace_back(history_panel(settings, names[k], end));
          for (std::size_t p = 0; p <= parts.size(); ++p)
            panel.curves.emplace_back(curves[p * names.size() + k]).label =
              p > 0           ? parts[p - 1].name
              : parts.empty() ? ""
                              : "the whole";
          is_cut = leave_out_start(panel, end) || is_cut;
        }
    return write_plot(picture,
                      picture_heading(settings.name,
                                      is_cut ? "loads on the solid, without the start's peaks"
                                             : "loads on the solid"),
                      panels,
                      width,
                      columns_for(panels));
  }

  std::string plot_probes(const std::string &table,
                          const std::string &picture,
                          const Settings &settings,
                          const double end,
                          const std::vector<long long> &numbers,
                          const std::vector<std::string> &names)
  {
    const std::vector<Point> &probes = settings.output.probes;
    const int dimension = settings.dimension;
    const int width = settings.output.picture.width;
    const std::size_t first = 2 + dimension;

    // A resumed run may have moved its probes, so they are known by their positions.
    std::vector<std::vector<ThinnedCurve>> curves(
      std::min<std::size_t>(probes.size(), n_curve_colours));
    read_rows(table, [&](const std::vector<double> &row) {
      for (std::size_t p = 0; p < curves.size(); ++p)
        if (std::equal(probes[p].begin(), probes[p].begin() + dimension, row.begin() + 2))
          {
            if (curves[p].empty())
              curves[p].resize(
                names.size(),
                {std::to_string(numbers[p]) + ": " + typeset(probes[p], dimension), end / width});
            for (std::size_t k = 0; k < names.size(); ++k)
              curves[p][k].add(row[0], row.at(first + k));
          }
    });

    std::vector<Panel> panels;
    for (std::size_t k = 0; k < names.size(); ++k)
      {
        if (names[k].empty())
          continue;
        Panel &panel = panels.emplace_back(time_panel(names[k], end));
        for (const std::vector<ThinnedCurve> &of_probe : curves)
          if (!of_probe.empty())
            panel.curves.push_back(of_probe[k].curve);
        for (Panel &closer : magnified_panels(panel))
          panels.push_back(std::move(closer));
      }
    const std::string subject = curves.size() < probes.size()
                                  ? "the first " + std::to_string(curves.size()) + " of " +
                                      std::to_string(probes.size()) + " probes"
                                  : "probes";
    return write_plot(
      picture, picture_heading(settings.name, subject), panels, width, columns_for(panels));
  }
#endif
} // namespace tercet::internal
