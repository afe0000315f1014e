#pragma once

#include <tercet/gas/ideal_gas.h>
#include <tercet/scheme/physics.h>

// The primitive states at which a gas's source is read.
namespace tercet::internal
{
  /// Works in place. Unlike Physics::to_primitive(), whose results are shown to the user, this
  /// takes one division for the velocity and the pressure.
  void make_gas_primitive(const Physics &, const IdealGas &, const View &states, const Box &box);

  /// Does the work of GaussStates::spread() along all axes and of the above, in one pass and with
  /// the same bits. Returns false if a point is inadmissible; `points` are then of no use.
  bool find_gas_at_points(const Physics &,
                          const IdealGas &,
                          const BlockStage &stage,
                          const Index &first,
                          int count,
                          const View &points);
} // namespace tercet::internal
