#pragma once

#include <tercet/pictures/dual_mesh.h>

namespace tercet::internal
{
  /// Runs with the flow, in steps of equal length.
  using Streamline = std::vector<PixelPlace>;

  /// Fills a view with lines about `spacing` pixels apart, after Jobard and Lefer (Creating
  /// evenly-spaced streamlines of arbitrary density, 1997). The `components` along the view's axes
  /// are as DualMesh::at_pixels() gives them, in units of the greatest.
  std::vector<Streamline> trace_streamlines(const Viewport &,
                                            const std::array<std::vector<float>, 2> &components,
                                            double spacing);
} // namespace tercet::internal
