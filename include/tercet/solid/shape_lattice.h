#pragma once

#include <tercet/mesh/lattice.h>
#include <tercet/solid/shape.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// The shape on the *nodes* of some cells: their centres, and those of their faces, edges and
  /// corners. Indices are global, and run on across periodic seams.
  class ShapeLattice
  {
  public:
    enum class Phase
    {
      gas,
      mixed,
      solid
    };

    /// Keeps those of the cells that lie in the domain.
    ShapeLattice(const Shape &shape, int level, const Box &wanted);

    Box nodes_of(const Box &some_cells) const;
    Point position(const Index &node) const { return positions(node); }

    bool is_gas(const Index &node) const { return *gas.view()(node) > 0.; }
    Phase phase_of(const Box &some_cells) const;

    /// Whether the surface may be within a node's spacing: the shape's change towards a neighbour
    /// is at least its own magnitude.
    bool is_near_surface(const Index &node) const;

    /// Whether the other phase lies between a node and the next one of its own phase.
    bool has_other_phase_between(const Index &node, int direction) const;

    /// Whether the other phase lies around a node, although its neighbours do not show it.
    bool hides_other_phase(const Index &node) const;

    /// Whether the surface meets the cells, as far as a search can tell.
    bool meets_surface() const;

    const Shape &shape;
    const int level;
    const Box cells;
    const Box nodes;

  private:
    /// Whether the shape's magnitude has a local minimum at this node, so steep that it may reach 0
    /// between the nodes.
    bool is_dip(const Index &node, int direction) const;

    CellArray values;
    CellArray gas;
    Lattice positions;

    /// Whether no node is near the surface.
    bool is_far_from_surface = false;
  };
} // namespace tercet::internal
