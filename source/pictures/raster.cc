#include <tercet/pictures/colours.h>
#include <tercet/pictures/raster.h>
#include <tercet/pictures/silhouette.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Faces are rounded to this part of a pixel. The weights in a pixel then add up to its square,
    /// and the weighted sum of an 8-bit channel fits 16 bits.
    constexpr int parts = 16;
    constexpr int full_weight = parts * parts;

    int to_parts(const double place, const int n_pixels)
    {
      return std::rint(std::clamp<double>(place, 0., n_pixels) * parts);
    }

    int parts_in_pixel(const int start, const int end, const int pixel)
    {
      return std::min(end, (pixel + 1) * parts) - std::max(start, pixel * parts);
    }

    /// The layer of a block's cells that holds `position`, or -1.
    int layer_at(const std::vector<double> &faces, const double position, const double domain_end)
    {
      if (position == domain_end && position == faces.back())
        return static_cast<int>(faces.size()) - 2;
      if (position >= faces.back())
        return -1;
      return std::upper_bound(faces.begin(), faces.end(), position) - faces.begin() - 1;
    }

    template <typename Number>
    void
    reduce(std::vector<Number> &numbers, MPI_Datatype type, MPI_Op op, const Communicator &ranks)
    {
      // In portions, because MPI takes buffers as large as the message.
      constexpr std::size_t portion = 1 << 17;
      for (std::size_t start = 0; start < numbers.size(); start += portion)
        MPI_Reduce(ranks.is_root() ? MPI_IN_PLACE : &numbers[start],
                   ranks.is_root() ? &numbers[start] : nullptr,
                   std::min(portion, numbers.size() - start),
                   type,
                   op,
                   0,
                   ranks.handle());
      if (!ranks.is_root())
        numbers.clear();
    }

    /// Raises `opacity` along those of a tile's lines that cross the axis `a`.
    void add_lines(const std::array<std::vector<double>, 2> &lines,
                   const int a,
                   const Viewport &view,
                   const int thickness,
                   const double strongest,
                   std::vector<std::uint8_t> &opacity)
    {
      const auto covered = [&](const double from, const double to, const int axis) {
        const auto pixel = [&](const double place) -> int {
          return std::clamp<double>(std::floor(place + 0.501), 0., view.pixels[axis]);
        };
        return std::pair(pixel(std::min(from, to) - 0.5 * thickness),
                         pixel(std::max(from, to) + 0.5 * thickness));
      };
      const std::array<std::size_t, 2> strides = {1, static_cast<std::size_t>(view.pixels[0])};
      const auto [begin, end] = covered(lines[1 - a].front(), lines[1 - a].back(), 1 - a);
      for (std::size_t n = 0; n < lines[a].size(); ++n)
        {
          const double gap = std::abs(lines[a][n] - lines[a][n == 0 ? 1 : n - 1]) / thickness;
          const std::uint8_t strength = 255. * strongest * std::clamp((gap - 1.5) / 6., 0., 1.);
          const auto [first, last] = covered(lines[a][n], lines[a][n], a);
          for (int across = first; across < last; ++across)
            for (int along = begin; along < end; ++along)
              {
                std::uint8_t &pixel = opacity[across * strides[a] + along * strides[1 - a]];
                pixel = std::max(pixel, strength);
              }
        }
    }
  } // namespace

  Point Viewport::point_at(const double i, const double j) const
  {
    Point point = {slice_position, slice_position, slice_position};
    point[directions[0]] = window[0].value_at(i / pixels[0]);
    point[directions[1]] = window[1].value_at(1. - j / pixels[1]);
    return point;
  }

  std::array<int, 2> Viewport::pixels_between(const int a,
                                              const std::pair<double, double> &places) const
  {
    const auto in_view = [&](const double pixel) -> int {
      return std::clamp<double>(pixel, 0., pixels[a]);
    };
    return {in_view(std::ceil(places.first - 0.5)), in_view(std::floor(places.second + 0.5))};
  }

  struct Raster::Tile
  {
    /// In pixels, so that the vertical ones fall.
    std::array<std::vector<double>, 2> faces;

    const double *values = nullptr;
    std::array<std::size_t, 2> strides = {};

    /// The shares of gas and the water's depths, laid out as the values; null if none matter.
    const double *shares = nullptr;
    const double *depths = nullptr;
  };

  void Raster::for_each_tile(const Reach reach,
                             const bool with_values,
                             const std::function<void(const Tile &)> &visit) const
  {
    const int normal = 3 - view.directions[0] - view.directions[1];
    FrameBlock block;
    std::vector<double> values;
    Tile tile;
    for (int b = 0; b < frame.n_blocks; ++b)
      {
        frame.geometry(b, block);
        const int layer =
          frame.dimension == 2
            ? 0
            : layer_at(block.faces[normal], view.slice_position, frame.upper[normal]);
        const std::array<std::size_t, 3> strides = {
          1, block.widths[0].size(), block.widths[0].size() * block.widths[1].size()};
        bool visible = layer >= 0;
        for (int a = 0; a < 2; ++a)
          {
            const Scale &window = view.window[a];
            tile.faces[a] = block.faces[view.directions[a]];
            visible &= reach == Reach::plane || (tile.faces[a].front() < window.upper &&
                                                 tile.faces[a].back() > window.lower);
            for (double &face : tile.faces[a])
              face = view.pixel_of(a, face);
            tile.strides[a] = strides[view.directions[a]];
          }
        if (!visible)
          continue;

        const double level = block.level;
        if (view.variable == static_cast<int>(frame.variables.size()))
          {
            tile.values = &level;
            tile.strides = {0, 0};
          }
        else if (with_values)
          {
            frame.values(b, values);
            tile.values = &values[view.variable * block.n_cells() + layer * strides[normal]];
            if (has_solid() && view.variable != frame.gas_share)
              tile.shares = &values[frame.gas_share * block.n_cells() + layer * strides[normal]];
            if (has_land())
              tile.depths = &values[layer * strides[normal]];
          }
        visit(tile);
      }
  }

  template <typename Visit>
  void Raster::for_each_cell(const Reach reach, const Visit &visit) const
  {
    for_each_tile(reach, true, [&](const Tile &tile) {
      const auto &[x, y] = tile.faces;
      for (std::size_t j = 0; j + 1 < y.size(); ++j)
        for (std::size_t i = 0; i + 1 < x.size(); ++i)
          if (reach == Reach::plane ||
              (x[i + 1] > 0. && x[i] < view.pixels[0] && y[j] > 0. && y[j + 1] < view.pixels[1]))
            {
              const std::size_t cell = i * tile.strides[0] + j * tile.strides[1];
              const double value = tile.values[cell];
              const double share = tile.shares == nullptr ? 1. : tile.shares[cell];
              const bool is_land = tile.depths != nullptr && share > 0. &&
                                   view.shoreline->is_land(tile.depths[cell], view.variable, value);
              visit(VisibleCell{value,
                                {x[i], y[j + 1]},
                                {x[i + 1], y[j]},
                                share > 0. && !is_land,
                                is_land,
                                share < 1.});
            }
    });
  }

  void Raster::for_each_cell_in_plane(const std::function<void(const VisibleCell &)> &visit) const
  {
    for_each_cell(Reach::plane, visit);
  }

  template <typename Amount>
  std::vector<std::uint64_t> Raster::weighted_sums(const Amount &amount_of) const
  {
    std::vector<std::uint64_t> sums;
    communicator.together([&] {
      sums.resize(view.n_pixels());
      const std::size_t width = view.pixels[0];
      for_each_cell(Reach::window, [&](const VisibleCell &cell) {
        const int left = to_parts(cell.start[0], view.pixels[0]);
        const int right = to_parts(cell.end[0], view.pixels[0]);
        const int top = to_parts(cell.start[1], view.pixels[1]);
        const int bottom = to_parts(cell.end[1], view.pixels[1]);
        const std::uint64_t amount = amount_of(cell);
        for (int j = top / parts; j * parts < bottom; ++j)
          for (int i = left / parts; i * parts < right; ++i)
            sums[j * width + i] +=
              amount * parts_in_pixel(top, bottom, j) * parts_in_pixel(left, right, i);
      });
    });
    reduce(sums, MPI_UINT64_T, MPI_SUM, communicator);
    return sums;
  }

  Extent Raster::extent(const bool logarithmic) const
  {
    Extent own{logarithmic};
    communicator.together([&] {
      for_each_cell(Reach::window, [&](const VisibleCell &cell) {
        if (cell.is_shown)
          own.include(cell.value);
      });
    });
    return over_ranks(own, communicator);
  }

  Extent over_ranks(const Extent &own, const Communicator &communicator)
  {
    return {own.logarithmic,
            communicator.min(own.least),
            communicator.max(own.greatest),
            communicator.any(own.off_scale),
            communicator.any(own.has_gaps)};
  }

  Image Raster::paint(const std::function<Colour(double)> &colour_of) const
  {
    const std::vector<std::uint64_t> sums = weighted_sums([&](const VisibleCell &cell) {
      const std::uint64_t colour = cell.is_shown ? colour_of(cell.value) : colours::solid;
      return (colour & 0xff0000) << 16 | (colour & 0xff00) << 8 | (colour & 0xff);
    });
    Image image{view.pixels[0], view.pixels[1], {}};
    communicator.on_root([&] {
      image.pixels.resize(sums.size());
      std::transform(sums.begin(), sums.end(), image.pixels.begin(), [](const std::uint64_t sum) {
        const auto mean_at = [&](const int bit) -> Colour {
          return ((sum >> bit & 0xffff) + full_weight / 2) / full_weight;
        };
        return mean_at(32) << 16 | mean_at(16) << 8 | mean_at(0);
      });
    });
    return image;
  }

  std::vector<float> Raster::mean(const std::function<double(const VisibleCell &)> &quantity) const
  {
    constexpr double unit = 0x1p-24;
    const std::vector<std::uint64_t> sums =
      weighted_sums([&](const VisibleCell &cell) { return std::llrint(quantity(cell) / unit); });
    std::vector<float> means;
    communicator.on_root([&] {
      means.reserve(sums.size());
      for (const std::uint64_t sum : sums)
        means.push_back(static_cast<std::int64_t>(sum) * unit / full_weight);
    });
    return means;
  }

  void Raster::draw_solid(Image &image) const
  {
    if (has_solid())
      communicator.on_root([&] { draw_silhouette(frame.shape, view, image); });
  }

  void
  Raster::outline(Image &image, const bool cells, const int thickness, const Colour colour) const
  {
    std::vector<std::uint8_t> opacity;
    communicator.together([&] {
      opacity.resize(view.n_pixels());
      for_each_tile(Reach::window, false, [&](const Tile &tile) {
        std::array<std::vector<double>, 2> lines = tile.faces;
        if (!cells)
          for (std::vector<double> &faces : lines)
            faces = {faces.front(), faces.back()};
        for (int a = 0; a < 2; ++a)
          add_lines(lines, a, view, thickness, cells ? 0.3 : 0.6, opacity);
      });
    });
    reduce(opacity, MPI_UINT8_T, MPI_MAX, communicator);
    for (std::size_t p = 0; p < opacity.size(); ++p)
      if (opacity[p] > 0)
        image.pixels[p] = mix(image.pixels[p], colour, opacity[p] / 255.);
  }
} // namespace tercet::internal
