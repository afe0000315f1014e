#include <tercet/base/division.h>
#include <tercet/mesh/axis.h>

#include <algorithm>
#include <random>

namespace tercet::internal
{
  namespace
  {
    /// Uses no std distribution: the standard fixes the engine's output, but not theirs.
    void jitter_faces(std::vector<double> &faces, const MeshSettings &mesh, const int direction)
    {
      std::seed_seq seed = {mesh.seed & 0xffffffff, mesh.seed >> 32, std::uint64_t(direction)};
      std::mt19937_64 engine(seed);
      const std::vector<double> even = faces;
      for (std::size_t i = 1; i + 1 < faces.size(); ++i)
        {
          const double share = static_cast<double>(engine() >> 11) * 0x1p-52 - 1.;
          faces[i] += mesh.jitter * share * std::min(even[i] - even[i - 1], even[i + 1] - even[i]);
        }
    }
  } // namespace

  Axis::Axis(const MeshSettings &mesh, const int direction, const bool periodic, const int power)
    : n_base_cells(mesh.axes[direction].cells)
    , lower_end(mesh.axes[direction].lower)
    , upper_end(mesh.axes[direction].upper)
    , periodic(periodic)
    , radial_power(power)
    , base_faces(mesh.axes[direction].faces)
  {
    const auto &map = mesh.axes[direction].map;
    if (base_faces.empty() && (map || mesh.jitter > 0.))
      for (int i = 0; i <= n_base_cells; ++i)
        {
          const double even = between(lower_end, upper_end, i, n_base_cells);
          base_faces.push_back(map ? map(even) : even);
        }
    if (base_faces.empty())
      return;

    if (mesh.jitter > 0.)
      jitter_faces(base_faces, mesh, direction);
    lower_end = base_faces.front();
    upper_end = base_faces.back();
  }

  double Axis::mean_width(const int level) const
  {
    return (upper_end - lower_end) / n_cells(level);
  }

  double Axis::largest_width(const int level) const
  {
    double largest = width(level, 0);
    for (int i = 1; i < n_base_cells && !is_uniform(); ++i)
      largest = std::max(largest, width(level, i << level));
    return largest;
  }

  double Axis::width(const int level, const int cell) const
  {
    if (is_uniform())
      return mean_width(level);
    const int base = mirrored(level, mirrored(level, wrapped(level, cell))) >> level;
    return (base_faces[base + 1] - base_faces[base]) / (1 << level);
  }

  double Axis::face(const int level, const int cell) const
  {
    const int n = n_cells(level);
    if (cell < 0)
      return face(level, cell + 1) - width(level, cell);
    if (cell > n)
      return face(level, cell - 1) + width(level, cell - 1);
    if (is_uniform() || cell == n)
      return between(lower_end, upper_end, cell, n);
    const int base = cell >> level;
    return between(base_faces[base], base_faces[base + 1], cell - (base << level), 1 << level);
  }

  double Axis::measure(const int level, const int cell) const
  {
    const double h = width(level, cell);
    if (radial_power == 0)
      return h;

    const double r = std::abs(centre(level, cell));
    return radial_power == 1 ? 2. * M_PI * r * h : 4. * M_PI * (r * r + h * h / 12.) * h;
  }

  double Axis::share(const int level, const int cell) const
  {
    const double own = measure(level, cell);
    return own / (own + measure(level, cell ^ 1));
  }

  int Axis::cell_at(const int level, const double position) const
  {
    // Bounds the search beyond the ends, where face() adds up widths cell by cell.
    constexpr int most_ghosts = 8;
    const int n = n_cells(level);
    int below = position < lower_end ? -std::min(n, most_ghosts) : 0;
    int above = position < upper_end ? n : n + std::min(n, most_ghosts);
    while (above - below > 1)
      {
        const int middle = below + (above - below) / 2;
        (position < face(level, middle) ? above : below) = middle;
      }
    return below;
  }

  int Axis::wrapped(const int level, const int cell) const
  {
    const int n = n_cells(level);
    if (!periodic || (cell >= 0 && cell < n))
      return cell;
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): an axis has cells.
    return cell < 0 ? n - 1 - (-1 - cell) % n : cell % n;
  }

  int Axis::mirrored(const int level, const int cell) const
  {
    const int n = n_cells(level);
    return cell < 0 ? -1 - cell : cell >= n ? n - 1 - (cell - n) : cell;
  }
} // namespace tercet::internal
