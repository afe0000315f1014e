#include <tercet/cut_cells/thin_features.h>

#include <optional>

namespace tercet::internal
{
  namespace
  {
    /// The nodes of a window that can be reached from one of them without leaving its phase.
    class FloodFill
    {
    public:
      FloodFill(const ShapeLattice &lattice, const Box &window, const Index &start)
        : reached(window.count())
        , marks(dense_view(reached.data(), window))
      {
        std::vector<Index> front = {start};
        *marks(start) = 1.;
        while (!front.empty())
          {
            const Index node = front.back();
            front.pop_back();
            for (int side = 0; side < 2 * lattice.shape.mesh.dimension(); ++side)
              {
                const Index next = moved(node, side / 2, 2 * (side % 2) - 1);
                if (!window.contains(next))
                  escapes = escapes || lattice.nodes.contains(next);
                else if (!holds(next) && lattice.is_gas(next) == lattice.is_gas(start) &&
                         !lattice.has_other_phase_between(side % 2 == 0 ? next : node, side / 2))
                  {
                    *marks(next) = 1.;
                    front.push_back(next);
                  }
              }
          }
      }

      bool holds(const Index &node) const { return *marks(node) > 0.; }

      /// Whether it reaches a part of the window's rim that is no side of the domain.
      bool escapes = false;

    private:
      std::vector<double> reached;
      View marks;
    };
  } // namespace

  bool is_too_thin(const ShapeLattice &lattice, const Index &cell)
  {
    if (lattice.is_far_from_surface())
      return false;
    const Box own = lattice.nodes_of(box_at(cell));
    bool is_near_surface = false;
    for_each_index(own, [&](const Index &node) {
      is_near_surface = is_near_surface || lattice.is_near_surface(node);
    });
    if (!is_near_surface)
      return false;

    const Box around =
      intersection(box_at(cell).grown(on_axes(lattice.shape.mesh.dimension(), 1)), lattice.cells);
    const bool is_mixed = lattice.phase_of(around) == ShapeLattice::Phase::mixed;
    std::array<std::optional<FloodFill>, 2> floods;
    bool is_thin = false;
    for_each_index(own, [&](const Index &node) {
      std::optional<FloodFill> &flood = floods[lattice.is_gas(node) ? 1 : 0];
      if (!flood)
        flood.emplace(lattice, lattice.nodes_of(around), node);
      is_thin = is_thin || !flood->holds(node) || !flood->escapes ||
                (!is_mixed && lattice.hides_other_phase(node));
    });
    return is_thin;
  }
} // namespace tercet::internal
