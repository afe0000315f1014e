#include <tercet/base/config.h>
#include <tercet/base/text.h>
#include <tercet/files/files.h>
#include <tercet/mesh/line_points.h>
#include <tercet/output/csv.h>
#include <tercet/output/lines.h>
#include <tercet/output/probe_log.h>
#include <tercet/pictures/plot.h>
#include <tercet/pictures/ticks.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    std::string line_table(const PointSampler &sampler, const double *value, const int dimension)
    {
      std::vector<std::string> columns(dimension);
      for (int d = 0; d < dimension; ++d)
        columns[d] = axis_name(d);
      columns.insert(columns.end(), sampler.names().begin(), sampler.names().end());

      std::string text = csv_line(columns);
      for (const Point &point : sampler.points())
        {
          if (std::isnan(*value)) // The point lies in the solid.
            {
              value += sampler.names().size();
              continue;
            }
          for (std::size_t k = 0; k < columns.size(); ++k)
            text += to_exact_text(static_cast<int>(k) < dimension ? point[k] : *value++) + ",";
          text.back() = '\n';
        }
      return text;
    }

#if TERCET_WITH_CAIRO
    /// The plot's axis is the one coordinate that changes, or else the distance along the line.
    std::vector<Panel>
    line_panels(const PointSampler &sampler, const double *values, const Solver &solver)
    {
      const std::vector<Point> &points = sampler.points();
      const Point &start = points.front();
      std::vector<int> changing;
      for (int d = 0; d < 3; ++d)
        if (start[d] != points.back()[d])
          changing.push_back(d);
      const bool is_oblique = changing.size() > 1;

      const StateFunction &exact = solver.exact_solution();
      std::vector<double> state(exact ? solver.physics().n_components() : 0);
      std::vector<Panel> panels;
      for (const std::string &name : sampler.names())
        {
          Panel &panel =
            panels.emplace_back(Panel{is_oblique ? "distance" : axis_name(changing.at(0)), name});
          panel.curves = {{exact ? "computed" : "", {}, {}}};
          if (panels.size() <= state.size())
            panel.curves.push_back({"exact", {}, {}, Curve::Style::dashed});
        }

      const auto place_of = [&](const Point &point) {
        return is_oblique
                 ? std::hypot(point[0] - start[0], point[1] - start[1], point[2] - start[2])
                 : point[changing[0]];
      };
      for (const Point &point : points)
        {
          const bool is_in_solid = std::isnan(*values);
          if (is_in_solid)
            std::fill(state.begin(), state.end(), NAN);
          else if (exact)
            exact.evaluate(point, solver.progress().time, state.data());
          for (std::size_t k = 0; k < panels.size(); ++k)
            for (Curve &curve : panels[k].curves)
              {
                curve.x.push_back(is_in_solid ? NAN : place_of(point));
                curve.y.push_back(curve.style == Curve::Style::dashed ? state[k] : *values++);
              }
        }

      const std::array ends = {place_of(start), place_of(points.back())};
      for (Panel &panel : panels)
        panel.x_range = {std::min(ends[0], ends[1]), std::max(ends[0], ends[1])};
      return panels;
    }

    std::string plot_line(const std::string &path,
                          const PointSampler &sampler,
                          const double *values,
                          const Solver &solver)
    {
      const Settings &settings = solver.settings();
      const std::vector<Panel> panels = line_panels(sampler, values, solver);
      const std::string moment =
        typeset_moment(solver.progress().time, solver.progress().step, is_steady(settings));
      return write_plot(path,
                        picture_heading(settings.name, moment) + ",  from " +
                          typeset(sampler.points().front(), settings.dimension) + " to " +
                          typeset(sampler.points().back(), settings.dimension),
                        panels,
                        settings.output.picture.width,
                        columns_for(panels));
    }
#endif
  } // namespace

  std::vector<std::string> write_lines(Solver &solver,
                                       const std::string &prefix,
                                       const std::string &suffix,
                                       [[maybe_unused]] PictureNotes &pictures)
  {
    const Settings &settings = solver.settings();
    const OutputSettings &output = settings.output;
    std::vector<std::string> files;
    for (std::size_t i = 0; i < output.lines.size(); ++i)
      {
        PointSampler sampler(solver.problem(), points_along(output.lines[i], solver.mesh()));
        sampler.locate();
        const double *values = sample_state(sampler, solver).data();

        const std::string name = prefix + "line-" + std::to_string(i + 1) + suffix;
        const std::string path = output.directory + "/" + name;
        const Communicator &communicator = solver.mesh().communicator();
        communicator.on_root(
          [&] { write_file(path + ".csv", line_table(sampler, values, settings.dimension)); });
        files.push_back(name + ".csv");
#if TERCET_WITH_CAIRO
        const auto draw = [&] {
          std::string remark;
          communicator.on_root([&] { remark = plot_line(path + ".png", sampler, values, solver); });
          return remark;
        };
        if (output.png && pictures.attempt(path + ".png", draw))
          files.push_back(name + ".png");
#endif
      }
    return files;
  }
} // namespace tercet::internal
