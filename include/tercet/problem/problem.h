#pragma once

#include <tercet/base/settings.h>
#include <tercet/base/timings.h>
#include <tercet/mesh/block_mesh.h>
#include <tercet/scheme/physics.h>
#include <tercet/scheme/reconstructor.h>

namespace tercet::internal
{
  class Background;
  class Solid;

  /// What the solver's parts work with. The solver owns all of it.
  struct Problem
  {
    const Settings &settings;
    const Physics &physics;
    const Reconstructor &reconstructor;
    const BlockMesh &mesh;

    /// In the paper's variant, H3Lc's α for each conserved variable.
    const std::vector<double> &alpha;

    /// For each variable. The local variant bounds a scalar, and the tracers' mass fractions.
    const std::vector<ValueRange> &ranges;

    Timings &timings;
    /// Each is null if there is none.
    Background *background;
    Solid *solid = nullptr;
  };
} // namespace tercet::internal
