#pragma once

#include <tercet/base/settings.h>
#include <tercet/mesh/block_mesh.h>
#include <tercet/scheme/physics.h>

namespace tercet::internal
{
  class Media;
  class Solid;
  class Terrain;

  /// What is to be solved, and where. The solver owns all of it.
  struct Problem
  {
    const Settings &settings;
    const Physics &physics;
    const BlockMesh &mesh;
    /// Null if there is none.
    Solid *solid = nullptr;
    /// Null unless the law may have interfaces.
    Media *media = nullptr;
    /// Null unless the equation has a bed.
    Terrain *terrain = nullptr;
  };
} // namespace tercet::internal
