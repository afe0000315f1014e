#pragma once

#include <tercet/base/frame.h>

#include <vector>

// The cell data that a VTU frame has besides its variables. A variable of the same name wins.
namespace tercet::internal
{
  /// The power of the radius with which areas grow: 0, 1 or 2.
  int radial_power_of(Geometry);

  /// The places of u, v and w among the variables, one for each axis. Empty if the frame gets no
  /// `velocity`, as where u is a scalar law's unknown.
  std::vector<int> velocity_components(const Frame &);

  bool gets_volume(const Frame &, Geometry);
  bool gets_ghost_type(const Frame &);

  /// Sets the volumes of a block's whole cells, with x running fastest.
  void find_whole_volumes(const FrameBlock &, int dimension, Geometry, std::vector<double> &);
} // namespace tercet::internal
