#include <tercet/formulas/function.h>
#include <tercet/pictures/dual_mesh.h>
#include <tercet/pictures/gathered.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// So many points along a cut cell's side, or a triangle's, look for the solid.
    constexpr int n_solid_probes = 8;

    std::unique_ptr<FormulaTree> shape_in_plane(const Frame &frame, const Viewport &view)
    {
      constexpr double least_region = 0.01;
      Point lower = view.point_at(0., 0.);
      Point upper = lower;
      Point least_widths = {};
      for (int a = 0; a < 2; ++a)
        {
          const int d = view.directions[a];
          lower[d] = frame.lower[d];
          upper[d] = frame.upper[d];
          least_widths[d] = least_region * view.window[a].length();
        }
      return std::make_unique<FormulaTree>(formula_of(frame.shape), lower, upper, least_widths);
    }

    /// Twice the signed area.
    double area_between(const PixelPlace &a, const PixelPlace &b, const PixelPlace &c)
    {
      return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    }

    /// Four triangles about the mean favour neither diagonal.
    void split_quadrilateral(const std::array<DualNode, 4> &corners,
                             const std::function<void(const DualTriangle &)> &visit)
    {
      const auto mean = [&](const auto &of) {
        return 0.25 * ((of(corners[0]) + of(corners[2])) + (of(corners[1]) + of(corners[3])));
      };
      const DualNode middle{{mean([](const DualNode &node) { return node.place[0]; }),
                             mean([](const DualNode &node) { return node.place[1]; })},
                            mean([](const DualNode &node) { return node.value; })};
      for (int k = 0; k < 4; ++k)
        visit({corners[k], corners[(k + 1) % 4], middle});
    }
  } // namespace

  DualMesh::DualMesh(const Raster &raster)
    : view(raster.view)
  {
    std::vector<MeshCell> own;
    raster.communicator.together([&] {
      choose_samples(raster.frame);
      raster.for_each_cell_in_plane([&](const VisibleCell &seen) {
        MeshCell cell{{}, {}, seen.value, seen.is_cut};
        bool is_sampled = seen.is_shown && std::isfinite(seen.value);
        for (int a = 0; a < 2 && is_sampled; ++a)
          {
            cell.start[a] = seen.start[a];
            cell.end[a] = seen.end[a];
            const auto [first, last] = samples_in(cell, a);
            is_sampled = first < last;
          }
        if (is_sampled)
          own.push_back(cell);
      });
    });
    cells = gathered(own, raster.communicator);
    own = std::vector<MeshCell>(); // Frees its memory.
    raster.communicator.on_root([&] {
      if (raster.has_solid())
        shape = shape_in_plane(raster.frame, view);
      place_nodes();
    });
  }

  void DualMesh::choose_samples(const Frame &frame)
  {
    // A neighbour is at least half as wide as a cell, so steps that grow by less cannot miss it.
    constexpr double growth = 1.4;
    for (int a = 0; a < 2; ++a)
      {
        const int d = view.directions[a];
        const std::array ends = {view.pixel_of(a, frame.lower[d]),
                                 view.pixel_of(a, frame.upper[d])};
        std::vector<double> &places = samples[a];
        for (int i = 0; i < view.pixels[a]; ++i)
          places.push_back(i + 0.5);
        const double before = -std::min(ends[0], ends[1]);
        const double after = std::max(ends[0], ends[1]) - view.pixels[a];
        for (int n = 0; 0.5 * std::pow(growth, n) < std::max(before, after); ++n)
          {
            const double distance = 0.5 * std::pow(growth, n);
            if (distance < before)
              places.push_back(-distance);
            if (distance < after)
              places.push_back(view.pixels[a] + distance);
          }
        std::sort(places.begin(), places.end());
      }
  }

  std::array<std::size_t, 2> DualMesh::samples_in(const MeshCell &cell, const int a) const
  {
    const auto first_from = [&](const double place) -> std::size_t {
      return std::lower_bound(samples[a].begin(), samples[a].end(), place) - samples[a].begin();
    };
    return {first_from(cell.start[a]), first_from(cell.end[a])};
  }

  void DualMesh::place_nodes()
  {
    cell_at.assign(samples[0].size() * samples[1].size(), -1);
    nodes.reserve(cells.size());
    for (const MeshCell &cell : cells)
      {
        nodes.push_back(node_of(cell));
        if (std::isnan(nodes.back().value))
          continue;
        const auto [left, right] = samples_in(cell, 0);
        const auto [top, bottom] = samples_in(cell, 1);
        for (std::size_t j = top; j < bottom; ++j)
          std::fill_n(&cell_at[j * samples[0].size() + left], right - left, nodes.size() - 1);
      }
  }

  DualNode DualMesh::node_of(const MeshCell &cell) const
  {
    const auto place_at = [&](const double s, const double t) {
      return PixelPlace{(1. - s) * cell.start[0] + s * cell.end[0],
                        (1. - t) * cell.start[1] + t * cell.end[1]};
    };
    if (!cell.is_cut)
      return {place_at(0.5, 0.5), cell.value};

    std::array<double, 2> sums = {};
    int n_in_gas = 0;
    for (int j = 0; j < n_solid_probes; ++j)
      for (int i = 0; i < n_solid_probes; ++i)
        if (const double s = (i + 0.5) / n_solid_probes, t = (j + 0.5) / n_solid_probes;
            !is_solid(place_at(s, t)))
          {
            sums = {sums[0] + s, sums[1] + t};
            ++n_in_gas;
          }
    if (n_in_gas == 0)
      return {{}, NAN};
    return {place_at(sums[0] / n_in_gas, sums[1] / n_in_gas), cell.value};
  }

  bool DualMesh::is_solid(const PixelPlace &place) const
  {
    return (*shape)(view.point_at(place[0], place[1])) < 0.;
  }

  bool DualMesh::are_parted(const int cell, const int other) const
  {
    if (!cells[cell].is_cut && !cells[other].is_cut)
      return false;
    const PixelPlace &from = nodes[cell].place;
    const PixelPlace &to = nodes[other].place;
    for (int k = 0; k < n_solid_probes; ++k)
      if (const double s = (k + 0.5) / n_solid_probes;
          is_solid({(1. - s) * from[0] + s * to[0], (1. - s) * from[1] + s * to[1]}))
        return true;
    return false;
  }

  void DualMesh::for_each_triangle(const std::function<void(const DualTriangle &)> &visit) const
  {
    const std::size_t width = samples[0].size();
    for (std::size_t j = 0; j + 1 < samples[1].size(); ++j)
      for (std::size_t i = j * width; i + 1 < (j + 1) * width; ++i)
        {
          const std::array around = {
            cell_at[i], cell_at[i + 1], cell_at[i + width + 1], cell_at[i + width]};
          std::array<int, 4> ring = {};
          int n = 0;
          for (int k = 0; k < 4; ++k)
            if (around[k] >= 0 && around[k] != around[(k + 1) % 4])
              ring[n++] = around[k];

          bool is_whole = n >= 3;
          for (int k = 0; k < n && is_whole; ++k)
            is_whole = !are_parted(ring[k], ring[(k + 1) % n]);
          if (is_whole && n == 3)
            visit({nodes[ring[0]], nodes[ring[1]], nodes[ring[2]]});
          else if (is_whole)
            split_quadrilateral({nodes[ring[0]], nodes[ring[1]], nodes[ring[2]], nodes[ring[3]]},
                                visit);
        }
  }

  std::vector<float> DualMesh::at_pixels(const double unit) const
  {
    const std::size_t width = view.pixels[0];
    std::vector<float> values(view.n_pixels(), NAN);
    const auto first_in_view = [&](const int a) {
      return std::lower_bound(samples[a].begin(), samples[a].end(), 0.) - samples[a].begin();
    };
    const int *row = &cell_at[first_in_view(1) * samples[0].size() + first_in_view(0)];
    for (int j = 0; j < view.pixels[1]; ++j)
      for (int i = 0; i < view.pixels[0]; ++i)
        if (const int cell = row[j * samples[0].size() + i];
            cell >= 0 && !(cells[cell].is_cut && is_solid({i + 0.5, j + 0.5})))
          values[j * width + i] = cells[cell].value / unit;

    for_each_triangle([&](const DualTriangle &corners) {
      const auto &[a, b, c] = corners;
      const double area = area_between(a.place, b.place, c.place);
      const auto [left, right] =
        view.pixels_between(0, std::minmax({a.place[0], b.place[0], c.place[0]}));
      const auto [top, bottom] =
        view.pixels_between(1, std::minmax({a.place[1], b.place[1], c.place[1]}));
      for (int j = top; j < bottom; ++j)
        for (int i = left; i < right; ++i)
          {
            constexpr double round_off = 1e-9;
            const PixelPlace centre = {i + 0.5, j + 0.5};
            const double s = area_between(a.place, centre, c.place) / area;
            const double t = area_between(a.place, b.place, centre) / area;
            if (float &value = values[j * width + i];
                s >= -round_off && t >= -round_off && s + t <= 1. + round_off && !std::isnan(value))
              value = ((1. - s - t) * a.value + s * b.value + t * c.value) / unit;
          }
    });
    return values;
  }
} // namespace tercet::internal
