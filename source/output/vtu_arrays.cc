#include <tercet/base/text.h>
#include <tercet/output/vtu_arrays.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  int radial_power_of(const Geometry geometry)
  {
    return geometry == Geometry::cartesian ? 0 : geometry == Geometry::cylindrical ? 1 : 2;
  }

  std::vector<int> velocity_components(const Frame &frame)
  {
    const std::vector<std::string> &names = frame.variables;
    if (contains(names, "velocity"))
      return {};
    std::vector<int> places;
    for (int d = 0; d < frame.dimension; ++d)
      {
        const auto found = std::find(names.begin() + 1, names.end(), std::string(1, "uvw"[d]));
        if (found == names.end())
          return {};
        places.push_back(static_cast<int>(found - names.begin()));
      }
    return places;
  }

  bool gets_volume(const Frame &frame, const Geometry geometry)
  {
    return (frame.gas_share >= 0 || geometry != Geometry::cartesian) &&
           !contains(frame.variables, "volume");
  }

  bool gets_ghost_type(const Frame &frame)
  {
    return frame.gas_share >= 0 && !contains(frame.variables, "vtkGhostType");
  }

  void find_whole_volumes(const FrameBlock &block,
                          const int dimension,
                          const Geometry geometry,
                          std::vector<double> &volumes)
  {
    const auto measure = [&](const int d, const int i) {
      if (d >= dimension)
        return 1.;
      const double h = block.widths[d][i];
      if (geometry == Geometry::cartesian || d < dimension - 1)
        return h;
      const double r = 0.5 * (block.faces[d][i] + block.faces[d][i + 1]);
      return geometry == Geometry::cylindrical ? 2. * M_PI * r * h
                                               : 4. * M_PI * (r * r + h * h / 12.) * h;
    };
    volumes.clear();
    for (int k = 0; k < block.cells(2); ++k)
      for (int j = 0; j < block.cells(1); ++j)
        for (int i = 0; i < block.cells(0); ++i)
          volumes.push_back(measure(0, i) * measure(1, j) * measure(2, k));
  }
} // namespace tercet::internal
