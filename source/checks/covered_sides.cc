#include <tercet/base/vocabulary.h>
#include <tercet/checks/covered_sides.h>
#include <tercet/problem/sides.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/solid/solid.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// A side whose kind depends on time is sampled at this many times.
    constexpr int times_of_a_side = 16;

    /// Whether a side has faces of one kind, and whether the solid covers them. The side takes the
    /// maximum over its faces.
    enum Coverage
    {
      absent,
      covered,
      uncovered
    };

    using Openings = std::array<double, boundary_kinds.size()>;

    void add_openings(const Problem &problem, const int side, const int b, Openings &openings)
    {
      const BlockMesh &mesh = problem.mesh;
      const BlockId &id = mesh.block(b);
      const BoundarySettings &rule = problem.settings.boundaries[side];
      const int n_times = rule.choice && rule.choice.depends_on_time ? times_of_a_side : 1;
      const Box ghosts = beyond_side(mesh, side, id.level, global_cells(mesh, id));
      for_each_index(ghosts, [&](const Index &ghost) {
        const bool is_covered =
          problem.solid->is_buried(b) ||
          (problem.solid->cut(b) != nullptr &&
           problem.solid->reading(id.level, ghost).phase == ShapeLattice::Phase::solid);
        for (int i = 0; i < n_times; ++i)
          {
            const double time = problem.settings.end_time * (i + 0.5) / n_times;
            double &opening =
              openings[static_cast<int>(kind_of_side(rule, mesh.centre(id.level, ghost), time))];
            opening = std::max<double>(opening, is_covered ? covered : uncovered);
          }
      });
    }

    Openings openings_of(const Problem &problem, const int side)
    {
      const BlockMesh &mesh = problem.mesh;
      Openings openings = {};
      try
        {
          for (int b = 0; b < mesh.n_blocks(); ++b)
            if (has_formula(problem.settings.boundaries[side]) &&
                touches_side(mesh, mesh.block(b), side))
              add_openings(problem, side, b, openings);
        }
      catch (...)
        {
          // A user's function that fails is reported by the stage that needs it.
          openings.fill(uncovered);
        }
      mesh.communicator().max(openings.data(), static_cast<int>(openings.size()));
      return openings;
    }

    /// Whether `Boundaries/All` has given the side its kind, as it does to one under the ground.
    bool follows_all_sides(const Settings &settings, const int side)
    {
      const auto origin = [&](const std::string &key) {
        const auto found = settings.origins.find(key);
        return found != settings.origins.end() ? found->second : "";
      };
      return !origin("Boundaries/All").empty() &&
             origin(side_key(side)) == origin("Boundaries/All");
    }
  } // namespace

  std::vector<std::string> covered_sides(const Problem &problem)
  {
    std::vector<Openings> sides(2 * static_cast<std::size_t>(problem.mesh.dimension()));
    for (std::size_t side = 0; side < sides.size(); ++side)
      sides[side] = openings_of(problem, static_cast<int>(side));

    std::vector<std::string> notes;
    for (int side = 0; side < 2 * problem.mesh.dimension(); ++side)
      for (std::size_t kind = 0; kind < boundary_kinds.size(); ++kind)
        {
          const auto is_open = [&](const Openings &other) { return other[kind] == uncovered; };
          if (!boundary_kinds[kind].reads_boundary_state || sides[side][kind] != covered ||
              (follows_all_sides(problem.settings, side) &&
               std::any_of(sides.begin(), sides.end(), is_open)))
            continue;
          notes.push_back("The solid covers all of " + side_key(side) + " that is " +
                          boundary_kinds[kind].name +
                          ", so no gas passes there.\nSolid/Shape must be positive where gas is to "
                          "enter or leave. If the side is meant to be shut, make it a wall.");
        }
    return notes;
  }
} // namespace tercet::internal
