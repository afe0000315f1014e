#include <tercet/pictures/streamlines.h>

#include <algorithm>
#include <optional>

namespace tercet::internal
{
  namespace
  {
    /// Slower flow counts as rest, which keeps lines out of the noise ahead of a wave.
    constexpr double least_drawn_speed = 1e-5;

    constexpr int steps_per_spacing = 24;

    /// In spacings: how near a line may come to another, and the shortest that is kept.
    constexpr double nearest_approach = 0.5;
    constexpr double shortest_streamline = 1.5;

    PixelPlace ahead_of(const PixelPlace &place, const double distance, const PixelPlace &heading)
    {
      return {place[0] + distance * heading[0], place[1] + distance * heading[1]};
    }

    double pixel_dot(const PixelPlace &a, const PixelPlace &b)
    {
      return a[0] * b[0] + a[1] * b[1];
    }

    class StreamlineTracer
    {
    public:
      StreamlineTracer(const Viewport &view,
                       const std::array<std::vector<float>, 2> &components,
                       const double spacing)
        : view(view)
        , components(components)
        , spacing(spacing)
        , stretch(view.pixels[1] * view.window[0].length() /
                  (view.pixels[0] * view.window[1].length()))
        , n_bins{static_cast<int>(view.pixels[0] / spacing) + 1,
                 static_cast<int>(view.pixels[1] / spacing) + 1}
        , bins(static_cast<std::size_t>(n_bins[0]) * n_bins[1])
      {}

      /// Starts a line at `seed` if there is room, and then all that fit beside it and each other.
      void spread_from(const PixelPlace &seed)
      {
        std::size_t next = lines.size();
        try_line(seed);
        for (; next < lines.size(); ++next)
          for (std::size_t k = 0; k < lines[next].size(); k += steps_per_spacing / 4)
            {
              const PixelPlace place = lines[next][k];
              if (const std::optional<PixelPlace> heading = heading_at(place))
                for (const double side : {-spacing, spacing})
                  try_line(ahead_of(place, side, {-(*heading)[1], (*heading)[0]}));
            }
      }

      std::vector<Streamline> lines;

    private:
      /// A point of a line. Its steps count from the seed, with the flow.
      struct Footprint
      {
        PixelPlace place;
        PixelPlace heading;
        std::size_t line;
        int step;
      };

      /// The flow's direction in the picture, if there is any.
      std::optional<PixelPlace> heading_at(const PixelPlace &place) const
      {
        std::array<int, 2> first = {};
        std::array<int, 2> second = {};
        PixelPlace share = {};
        for (int a = 0; a < 2; ++a)
          {
            if (!(place[a] >= 0. && place[a] <= view.pixels[a]))
              return std::nullopt;
            const double index = std::clamp(place[a] - 0.5, 0., view.pixels[a] - 1.);
            first[a] = static_cast<int>(index);
            second[a] = std::min(first[a] + 1, view.pixels[a] - 1);
            share[a] = index - first[a];
          }
        const auto blend = [&](const std::vector<float> &values) {
          const auto in_row = [&](const std::size_t j) {
            return (1. - share[0]) * values[j * view.pixels[0] + first[0]] +
                   share[0] * values[j * view.pixels[0] + second[0]];
          };
          return (1. - share[1]) * in_row(first[1]) + share[1] * in_row(second[1]);
        };
        const double u = blend(components[0]);
        const double v = blend(components[1]);
        if (!(u * u + v * v > least_drawn_speed * least_drawn_speed))
          return std::nullopt;
        const double length = std::sqrt(u * u + stretch * v * stretch * v);
        return PixelPlace{u / length, -stretch * v / length};
      }

      std::vector<Footprint> &bin_of(const PixelPlace &place)
      {
        return bins[static_cast<int>(place[1] / spacing) * n_bins[0] +
                    static_cast<int>(place[0] / spacing)];
      }

      /// Whether a footprint within `distance`, which is a spacing at most, passes `test`.
      template <typename Test>
      bool any_near(const PixelPlace &place, const double distance, const Test &test) const
      {
        const auto bin = [&](const int a, const double shift) {
          return std::clamp(static_cast<int>((place[a] + shift) / spacing), 0, n_bins[a] - 1);
        };
        for (int j = bin(1, -distance); j <= bin(1, distance); ++j)
          for (int i = bin(0, -distance); i <= bin(0, distance); ++i)
            for (const Footprint &other : bins[j * n_bins[0] + i])
              if (const PixelPlace gap = ahead_of(other.place, -1., place);
                  pixel_dot(gap, gap) < distance * distance && test(other, gap))
                return true;
        return false;
      }

      /// A line gives way to itself only once it runs abreast, so that a closed one closes.
      bool is_crowded(const Footprint &own, const int sense) const
      {
        return any_near(own.place,
                        nearest_approach * spacing,
                        [&](const Footprint &other, const PixelPlace &gap) {
                          return other.line != own.line ||
                                 (std::abs(other.step - own.step) > steps_per_spacing &&
                                  pixel_dot(other.heading, own.heading) > 0. &&
                                  sense * pixel_dot(gap, own.heading) <= 0.);
                        });
      }

      /// Goes on by the midpoint rule, with the flow for a `sense` of 1 and against it for -1.
      void extend(Streamline &line, Footprint last, const int sense)
      {
        const double step = sense * spacing / steps_per_spacing;
        for (bool has_room = true; has_room;)
          {
            const auto midway = heading_at(ahead_of(last.place, 0.5 * step, last.heading));
            if (!midway)
              return;
            const PixelPlace place = ahead_of(last.place, step, *midway);
            const auto heading = heading_at(place);
            if (!heading || pixel_dot(*midway, last.heading) <= 0. ||
                pixel_dot(*heading, *midway) <= 0.) // It has passed a sink.
              return;
            last = {place, *heading, last.line, last.step + sense};
            has_room = !is_crowded(last, sense);
            line.push_back(place);
            bin_of(place).push_back(last);
          }
      }

      void try_line(const PixelPlace &seed)
      {
        const std::optional<PixelPlace> heading = heading_at(seed);
        if (!heading || any_near(seed, 0.98 * spacing, [](const auto &...) { return true; }))
          return;
        const Footprint start{seed, *heading, lines.size(), 0};
        bin_of(seed).push_back(start);
        Streamline line = {seed};
        extend(line, start, -1);
        std::reverse(line.begin(), line.end());
        extend(line, start, 1);
        if (line.size() > shortest_streamline * steps_per_spacing)
          return lines.push_back(std::move(line));
        for (const PixelPlace &place : line)
          bin_of(place).pop_back();
      }

      const Viewport &view;
      const std::array<std::vector<float>, 2> &components;
      double spacing;

      /// How much larger the vertical axis is drawn than the horizontal.
      double stretch;

      /// Squares as wide as the spacing.
      std::array<int, 2> n_bins;
      std::vector<std::vector<Footprint>> bins;
    };
  } // namespace

  std::vector<Streamline> trace_streamlines(const Viewport &view,
                                            const std::array<std::vector<float>, 2> &components,
                                            const double spacing)
  {
    StreamlineTracer tracer(view, components, spacing);
    tracer.spread_from({0.5 * view.pixels[0], 0.5 * view.pixels[1]});

    // Solids, land and still fluid cut some regions off.
    const double stride = 0.5 * spacing;
    for (int j = 0; j * stride < view.pixels[1]; ++j)
      for (int i = 0; i * stride < view.pixels[0]; ++i)
        tracer.spread_from({(i + 0.5) * stride, (j + 0.5) * stride});
    return std::move(tracer.lines);
  }
} // namespace tercet::internal
