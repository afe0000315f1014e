#include <tercet/pictures/colours.h>
#include <tercet/pictures/profile.h>
#include <tercet/pictures/shoreline.h>
#include <tercet/pictures/subject.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    constexpr long long most_cells_with_markers = 128;

    /// The least and greatest of the values that fall in each narrow strip of the window.
    class Strips
    {
    public:
      Strips(const Scale &window, const int n)
        : window(window)
        , n(n)
        , maxima(3 * n, -std::numeric_limits<double>::infinity())
      {}

      void add(const double x, const double value)
      {
        const int strip = std::clamp(window.fraction(x) * n, 0., n - 1.);
        if (std::isnan(value))
          {
            maxima[2 * n + strip] = 1.;
            return;
          }
        maxima[2 * strip] = std::max(maxima[2 * strip], -value);
        maxima[2 * strip + 1] = std::max(maxima[2 * strip + 1], value);
      }

      void merge(const Communicator &communicator) { communicator.max(maxima.data(), 3 * n); }

      int size() const { return n; }
      double least(const int strip) const { return -maxima[2 * strip]; }
      double greatest(const int strip) const { return maxima[2 * strip + 1]; }
      bool is_filled(const int strip) const { return least(strip) <= greatest(strip); }
      bool has_gap(const int strip) const { return maxima[2 * n + strip] > 0.; }

      /// One value from each strip that has any.
      std::vector<double> samples() const
      {
        std::vector<double> values;
        for (int strip = 0; strip < n; ++strip)
          if (is_filled(strip))
            values.push_back(least(strip));
        return values;
      }

    private:
      Scale window;
      int n;
      std::vector<double> maxima;
    };

    /// All that the picture shows of the cells in the window, from all ranks.
    struct Profile
    {
      Profile(const Frame &frame,
              const Scale &window,
              const int n_strips,
              const Communicator &ranks)
        : window(window)
        , centres(window, n_strips)
        , block_edges(centres)
        , cell_edges(centres)
        , variables(frame.variables.size() + 1, centres)
      {
        const double film_depth = frame.bed >= 0 ? find_shoreline(frame, {}, ranks).film_depth : 0.;
        ranks.together([&] {
          FrameBlock block;
          std::vector<double> values;
          for (int b = 0; b < frame.n_blocks; ++b)
            {
              frame.geometry(b, block);
              frame.values(b, values);
              for (std::size_t i = 0; i < block.n_cells() && frame.bed >= 0; ++i)
                if (values[i] <= film_depth)
                  values[frame.surface * block.n_cells() + i] = NAN;
              values.insert(values.end(), block.n_cells(), block.level);
              add(block.faces[0], values);
            }
        });
        n_cells = ranks.sum(n_cells);
        for (Strips *strips : {&centres, &block_edges, &cell_edges})
          strips->merge(ranks);
        for (Strips &strips : variables)
          strips.merge(ranks);
      }

      void add(const std::vector<double> &faces, const std::vector<double> &values)
      {
        const std::size_t n = faces.size() - 1;
        for (std::size_t i = 0; i < n; ++i)
          {
            if (faces[i + 1] <= window.lower || faces[i] >= window.upper)
              continue;
            const double x = 0.5 * (faces[i] + faces[i + 1]);
            ++n_cells;
            centres.add(x, x);
            (i == 0 ? block_edges : cell_edges).add(faces[i], faces[i]);
            for (std::size_t v = 0; v < variables.size(); ++v)
              variables[v].add(x, values[v * n + i]);
          }
      }

      Scale window;
      long long n_cells = 0;
      Strips centres;
      Strips block_edges;
      Strips cell_edges;

      /// The frame's variables, then the level. Dry land has no surface.
      std::vector<Strips> variables;
    };

    Curve computed_curve(const Profile &profile, const Strips &values)
    {
      Curve curve{"", {}, {}, Curve::Style::line};
      if (profile.n_cells <= most_cells_with_markers)
        curve.style = Curve::Style::line_and_markers;
      for (int strip = 0; strip < values.size(); ++strip)
        {
          const auto add = [&](const double x, const double y) {
            curve.x.push_back(x);
            curve.y.push_back(y);
          };
          const double left = profile.centres.least(strip);
          const double right = profile.centres.greatest(strip);

          // A gap within a strip lies on the side of a gap before it.
          const bool follows_gap = !curve.y.empty() && std::isnan(curve.y.back());
          if (values.is_filled(strip))
            {
              double first = values.least(strip);
              double last = values.greatest(strip);
              if (!curve.y.empty() && curve.y.back() > 0.5 * (first + last))
                std::swap(first, last);
              add(left, first);
              if (right != left)
                add(right, last);
            }
          if (values.has_gap(strip) && !(follows_gap && values.is_filled(strip)))
            add(values.is_filled(strip) ? right : left, NAN);
        }
      return curve;
    }

    /// A curve for each primitive variable, or none.
    std::vector<Curve> exact_curves(const Frame &frame, const Scale &window, const int n_points)
    {
      if (!frame.exact)
        return {};
      const Scale span{std::max(window.lower, frame.lower[0]),
                       std::min(window.upper, frame.upper[0])};
      const int n_primitive = frame.bed >= 0
                                ? 1 + frame.dimension
                                : static_cast<int>(frame.variables.size()) - frame.n_fields;
      std::vector<Curve> curves(n_primitive, {"exact", {}, {}, Curve::Style::dashed});
      std::vector<double> state(frame.variables.size());
      for (int i = 0; i < n_points; ++i)
        {
          const double x = span.value_at((i + 0.5) / n_points);
          frame.exact.evaluate({x, 0., 0.}, frame.time, state.data());
          for (std::size_t v = 0; v < curves.size(); ++v)
            {
              curves[v].x.push_back(x);
              curves[v].y.push_back(state[v]);
            }
        }
      return curves;
    }

    /// The range is that of the first panel. The others follow a logarithmic scale where they can.
    Panel make_panel(const Profile &profile,
                     const int variable,
                     const PictureSettings &settings,
                     const bool is_first)
    {
      Panel panel{"x", ""};
      panel.x_range = {profile.window.lower, profile.window.upper};
      panel.curves = {computed_curve(profile, profile.variables[variable])};
      const std::vector<double> &y = panel.curves[0].y;
      panel.log_y =
        settings.log_scale &&
        (is_first || std::none_of(y.begin(), y.end(), [](double v) { return v <= 0.; }));
      if (is_first)
        panel.y_range = settings.range;
      if (settings.block_outlines || settings.cell_outlines)
        panel.block_edges = profile.block_edges.samples();
      if (settings.cell_outlines)
        panel.cell_edges = profile.cell_edges.samples();
      return panel;
    }

    /// An area for each stretch of water. It goes on level to the next cell, or to that cell's bed
    /// if that is lower, so that the ground covers its end.
    std::vector<FilledArea> water_areas(const Curve &surface, const Curve &bed)
    {
      std::vector<FilledArea> areas;
      const std::size_t n = surface.x.size();
      const auto is_wet = [&](const std::size_t i) { return i < n && !std::isnan(surface.y[i]); };
      const auto add_shore = [&](const std::size_t dry, const std::size_t wet) {
        const auto at = std::lower_bound(bed.x.begin(), bed.x.end(), surface.x[dry]);
        areas.back().x.push_back(surface.x[dry]);
        areas.back().y.push_back(std::min(surface.y[wet], bed.y[at - bed.x.begin()]));
      };
      for (std::size_t i = 0; i < n; ++i)
        {
          if (!is_wet(i))
            continue;
          if (i == 0 || !is_wet(i - 1))
            {
              areas.push_back({{}, {}, blues(0.15)});
              if (i > 0)
                add_shore(i - 1, i);
            }
          areas.back().x.push_back(surface.x[i]);
          areas.back().y.push_back(surface.y[i]);
          if (i + 1 < n && !is_wet(i + 1))
            add_shore(i + 1, i);
        }
      return areas;
    }

    /// The bed as ground, with the water on it.
    Panel water_panel(const Profile &profile, const Frame &frame, PictureSettings settings)
    {
      settings.log_scale = false;
      Panel panel = make_panel(profile, frame.surface, settings, true);
      panel.y_label = "bed and water";
      const Curve bed = computed_curve(profile, profile.variables[frame.bed]);
      panel.areas = water_areas(panel.curves[0], bed);
      panel.curves.clear();
      panel.areas.push_back({bed.x, bed.y, earth(0.4)});

      // Fill the outer halves of the first and the last cell.
      for (FilledArea &area : panel.areas)
        {
          if (area.x.front() == bed.x.front())
            {
              area.x.insert(
                area.x.begin(),
                std::min(std::max(frame.lower[0], profile.window.lower), area.x.front()));
              area.y.insert(area.y.begin(), area.y.front());
            }
          if (area.x.back() == bed.x.back())
            {
              area.x.push_back(
                std::max(std::min(frame.upper[0], profile.window.upper), area.x.back()));
              area.y.push_back(area.y.back());
            }
        }
      return panel;
    }
  } // namespace

  std::vector<Panel> profile_panels(const Frame &frame,
                                    const PictureSettings &settings,
                                    const Communicator &communicator)
  {
    const int n_variables = frame.variables.size();
    const int first = settings.variable.empty() ? 0 : variable_index(frame, settings.variable);
    const int last = settings.variable.empty() ? n_variables - 1 : first;
    const Profile profile(frame, window_along(frame, settings, 0, 0), settings.width, communicator);

    std::vector<Panel> panels;
    communicator.on_root([&] {
      const std::vector<Curve> exact = exact_curves(frame, profile.window, settings.width);
      const bool shows_ground = frame.bed >= 0 && settings.variable.empty();
      for (int v = first; v <= last; ++v)
        {
          if (shows_ground && v == frame.bed)
            continue;
          Panel &panel = panels.emplace_back(make_panel(profile, v, settings, v == first));
          panel.y_label = variable_name(frame, v);
          if (v == n_variables)
            panel.y_ticks = panel.curves[0].y;
          else if (!exact.empty())
            {
              panel.curves[0].label = std::to_string(profile.n_cells) + " cells";
              if (v < static_cast<int>(exact.size()))
                panel.curves.push_back(exact[v]);
            }
        }
      if (shows_ground)
        {
          panels[0].y_range.clear();
          panels.insert(panels.begin(), water_panel(profile, frame, settings));
        }
    });
    return panels;
  }
} // namespace tercet::internal
