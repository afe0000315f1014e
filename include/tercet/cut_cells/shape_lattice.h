#pragma once

#include <tercet/cut_cells/shape.h>
#include <tercet/mesh/lattice.h>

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

    bool is_gas(const Index &node) const { return (mark(node) & gas_mark) != 0; }
    Phase phase_of(const Box &some_cells) const;

    /// Whether the surface surely passes nowhere among the nodes.
    bool is_far_from_surface() const { return marks.size() == 1; }

    /// Whether the surface may be within a node's spacing: bounds do not rule that out, and the
    /// shape's change towards a neighbour is at least its own magnitude.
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

    /// Marks the nodes that bounds on the shape show to be far from the surface, in boxes that are
    /// halved until they are sure or small.
    void mark_far_nodes(const Box &some_nodes);
    /// Within a node's spacing of these; see Shape::sign_in().
    int sign_around(const Box &some_nodes) const;

    std::size_t place_of(const Index &node) const
    {
      const Index i = node - nodes.begin;
      return i[0] + nodes.size(0) * (i[1] + static_cast<std::size_t>(nodes.size(1)) * i[2]);
    }
    int mark(const Index &node) const { return marks[is_far_from_surface() ? 0 : place_of(node)]; }
    double value(const Index &node) const;

    static constexpr unsigned char gas_mark = 1;
    static constexpr unsigned char far_mark = 2;

    Lattice positions;
    /// For each node, or one for all.
    std::vector<unsigned char> marks;
    /// NaN until they are needed.
    mutable std::vector<double> values;
  };
} // namespace tercet::internal
