#include <tercet/base/errors.h>
#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/checks/covered_sides.h>
#include <tercet/checks/shape_checks.h>
#include <tercet/checks/solid_checks.h>
#include <tercet/cut_cells/thin_features.h>
#include <tercet/measurements/loads.h>
#include <tercet/mesh/line_points.h>
#include <tercet/refinement/level_ceiling.h>
#include <tercet/sampling/search_levels.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// A cell that is given more than this share of extra gas gets a note. Smaller additions occur
    /// in ordinary corners.
    constexpr double noted_added_share = 0.25;

    /// Counts places, and keeps the box around them.
    class Places
    {
    public:
      void add(const Point &point)
      {
        ++count;
        for (int d = 0; d < 3; ++d)
          {
            ends[d] = std::max(ends[d], -point[d]);
            ends[3 + d] = std::max(ends[3 + d], point[d]);
          }
      }

      /// Empty if there are none. Collective.
      std::string text(const BlockMesh &mesh)
      {
        if (mesh.communicator().sum(count) == 0)
          return "";
        mesh.communicator().max(ends.data(), 6);
        const std::string lower = position_text({-ends[0], -ends[1], -ends[2]}, mesh.dimension());
        const std::string upper = position_text({ends[3], ends[4], ends[5]}, mesh.dimension());
        return lower == upper ? "near " + lower : "between " + lower + " and " + upper;
      }

    private:
      long long count = 0;
      std::array<double, 6> ends = {
        -HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    };

    std::string shape_key(const Problem &problem)
    {
      return locate(problem.settings, "Solid/Shape");
    }

    void require_both_phases(const Problem &problem)
    {
      const BlockMesh &mesh = problem.mesh;
      bool has_gas = false;
      for (int b = 0; b < mesh.n_blocks(); ++b)
        has_gas = has_gas || !problem.solid->is_buried(b);
      if (!mesh.communicator().any(has_gas))
        throw InputError(shape_key(problem) +
                         " leaves no gas in any cell.\nIt must be positive in the gas, and "
                         "negative inside the solid. A narrow channel needs more cells." +
                         extents_of_shapes(problem));
      if (!mesh.communicator().any(!problem.solid->cut_blocks().empty()))
        throw InputError(shape_key(problem) +
                         " puts no solid into any cell.\nIt must be negative "
                         "inside the solid. A small body needs more cells." +
                         extents_of_shapes(problem));
    }

    /// Whether a whole cell is shut off from a side where that makes a difference.
    bool has_wall_on_side(const Problem &problem, const int b, const Band::Cell &cell)
    {
      constexpr double whole = 1. - 1e-9;
      const BlockMesh &mesh = problem.mesh;
      const Index index = mesh.first_cell(mesh.block(b)) + cell.index;
      for (int side = 0; side < 2 * mesh.dimension() && cell.share > whole; ++side)
        if (const int d = side / 2;
            cell.areas[side] == 0. &&
            index[d] == side % 2 * (mesh.axis(d).n_cells(mesh.block(b).level) - 1))
          if (const auto &kind = problem.settings.boundaries[side].kind;
              kind == BoundaryKind::periodic ||
              (kind == BoundaryKind::wall && has_noslip_solid(problem.settings) &&
               d != mesh.radial_direction()))
            return true;
      return false;
    }

    /// A comparison such as x < 1 is 1 where it holds and 0 elsewhere, and so would turn a body
    /// inside out.
    void require_negative_values(const Problem &problem)
    {
      const BlockMesh &mesh = problem.mesh;
      double least = HUGE_VAL;
      mesh.communicator().together([&] {
        for (int b = 0; b < mesh.n_blocks(); ++b)
          {
            const auto read = [&](const Box &box) {
              least = std::min(least, problem.solid->shape(mesh.centre_of(b, box.begin)));
            };
            if (problem.solid->is_buried(b))
              read(mesh.cells());
            else if (const BandScheme *scheme = problem.solid->cut(b))
              scheme->band.solid.for_each_box(read);
          }
      });
      if (mesh.communicator().min(least) == 0.)
        throw InputError(shape_key(problem) +
                         " is 0 in whole cells, but never negative there, as a test would be."
                         "\nWrite a difference that is negative inside: x - 1 for x < 1. If it "
                         "cuts a part along one of its faces, move that plane a little.");
    }

    /// The geometry of one level cannot be turned into that of another without changing the mass.
    void require_settled_levels(const Problem &problem)
    {
      const BlockMesh &mesh = problem.mesh;
      LevelCeiling ceiling(problem);
      mesh.communicator().together([&] {
        for (const int b : problem.solid->cut_blocks())
          if (ceiling.may_refine(mesh.block(b)) || ceiling.is_too_fine(mesh.block(b)))
            throw InputError(locate(problem.settings, "Refinement/Levels") +
                             " and Highest level ask for another level at the solid than it has."
                             "\nA resumed run cannot change that. Set them back, or start anew.");
      });
    }

    void require_background_at_rest(const Problem &problem, const Band::Cell &cell)
    {
      // A normal velocity below this share of √(p/ρ) counts as round-off. A wall below this share
      // of a face's area is too small to judge.
      constexpr double negligible_speed = 1e-8;
      constexpr double negligible_area = 1e-3;
      const int dim = problem.mesh.dimension();
      const double narrowest = *std::min_element(cell.widths.begin(), cell.widths.begin() + dim);
      PaddedState w = {};
      problem.settings.background_state.evaluate(cell.centroid, 0., w.data());
      for (const Band::Wall &wall : cell.walls)
        if (std::abs(dot_product({w[1], w[2], dim == 3 ? w[3] : 0.}, wall.normal)) >
              negligible_speed * std::sqrt(w[dim + 1] / w[0]) &&
            std::sqrt(dot_product(wall.area, wall.area)) * cell.share * narrowest > negligible_area)
          throw InputError(locate(problem.settings, "Background state") +
                           " flows into the solid near " + position_text(cell.centroid, dim) +
                           ".\nGive it a gas at rest, and put the wind into Initial state.");
    }

    /// The middle of the first cut block that passes `test`, if any does.
    template <typename Test>
    std::string first_cut_block(const Problem &problem, const Test &test)
    {
      const BlockMesh &mesh = problem.mesh;
      const std::vector<int> &numbers = problem.solid->cut_blocks();
      std::string place;
      if (const auto found = std::find_if(numbers.begin(), numbers.end(), test);
          found != numbers.end())
        place = position_text(mesh.centre_of(*found, halved(mesh.cells().end)), mesh.dimension());
      return mesh.communicator().first_text(place);
    }

    std::string missed_part(const Problem &problem, const std::string &place)
    {
      return shape_key(problem) + " has a part that coarser cells miss, in the block around " +
             place + ".\nGive it a Refinement/Region, and start anew.";
    }

    void require_measurements_in_gas(const Problem &problem)
    {
      const OutputSettings &output = problem.settings.output;
      for (std::size_t p = 0; p < output.probes.size(); ++p)
        if (!problem.solid->point_in_gas(output.probes[p]))
          throw InputError(locate(problem.settings, "Output/Probes") + ": probe " +
                           std::to_string(p + 1) + " at " +
                           position_text(output.probes[p], problem.mesh.dimension()) +
                           " is inside the solid.\nMove it to the surface, or into the gas.");

      const auto is_in_gas = [&](const Point &point) {
        return problem.solid->point_in_gas(point).has_value();
      };
      for (std::size_t l = 0; l < output.lines.size(); ++l)
        {
          const std::vector<Point> points = points_along(output.lines[l], problem.mesh);
          if (std::none_of(points.begin(), points.end(), is_in_gas))
            throw InputError(locate(problem.settings, "Output/Lines") + ": line " +
                             std::to_string(l + 1) +
                             " lies inside the solid.\nLet it reach into the gas.");
        }
    }

    void require_parts_on_surface(const Problem &problem)
    {
      const Communicator &communicator = problem.mesh.communicator();
      for (const SolidPart &part : problem.settings.solid.parts)
        {
          bool is_found = false;
          communicator.together([&] {
            for (const int b : problem.solid->cut_blocks())
              for (const Band::Cell &cell : problem.solid->cut(b)->band.cells)
                for (const Band::Wall &wall : cell.walls)
                  is_found = (wall.normal != Point{} &&
                              holds(problem.settings, part, cell.position_of(wall))) ||
                             is_found;
          });
          if (!communicator.any(is_found))
            throw InputError(locate(problem.settings, "Solid/Parts") + ": " + part.name +
                             " holds nowhere on the surface.\nWrite a test such as x < 1. Leave it "
                             "some room, since a shape is only nearly 0 at the cells' walls.");
        }
    }

    void require_one_level_at_each_surface(const Problem &problem)
    {
      const std::string place =
        first_cut_block(problem, [&](const int b) { return problem.solid->has_level_jump(b); });
      if (place.empty())
        return;
      if (!problem.settings.refinement.highest_level)
        throw InputError(missed_part(problem, place));
      throw InputError(
        locate(problem.settings, "Refinement/Highest level") +
        " changes too near the solid, in the block around " + place +
        ".\nAll blocks at one surface need one level. Move the change away from it.");
    }
  } // namespace

  std::string objection_to_regrid(const Problem &problem, const BlockMap<CellArray> &old_cells)
  {
    const std::string place = first_cut_block(problem, [&](const int b) {
      return old_cells.count(problem.mesh.block(b)) == 0 || problem.solid->has_level_jump(b);
    });
    return place.empty() ? "" : missed_part(problem, place);
  }

  void require_sound_solid(const Problem &problem)
  {
    require_negative_values(problem);
    require_both_phases(problem);
    require_one_level_at_each_surface(problem);
    require_settled_levels(problem);
    require_parts_on_surface(problem);

    problem.mesh.communicator().together([&] {
      require_measurements_in_gas(problem);
      if (problem.settings.background_state)
        for (const int b : problem.solid->cut_blocks())
          for (const Band::Cell &cell : problem.solid->cut(b)->band.cells)
            require_background_at_rest(problem, cell);
    });
  }

  std::vector<std::string> solid_notes(const Problem &problem)
  {
    const BlockMesh &mesh = problem.mesh;
    const Shape &shape = problem.solid->shape;
    Places thin;
    Places widened;
    Places cut_off;
    Places on_sides;
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        {
          const BlockId &id = mesh.block(b);
          const Box cells = global_cells(mesh, id);
          const ShapeLattice lattice(shape, id.level, cells.grown(on_axes(mesh.dimension(), 2)));
          for_each_index(cells, [&](const Index &cell) {
            if (is_too_thin(lattice, cell))
              thin.add(mesh.centre(id.level, cell));
          });
          if (const BandScheme *scheme = problem.solid->cut(b))
            for (const Band::Cell &cell : scheme->band.cells)
              {
                if (cell.added_share > noted_added_share)
                  widened.add(cell.centroid);
                if (has_wall_on_side(problem, b, cell))
                  on_sides.add(cell.centroid);
              }

          const Box nodes = lattice.nodes_of(cells);
          for (int d = 0; d < mesh.dimension(); ++d)
            if (mesh.axis(d).is_periodic() && cells.begin[d] == 0)
              for_each_index(nodes.with_range(d, 0, 1), [&](const Index &node) {
                if (shape.is_cut_off(lattice.position(node)))
                  cut_off.add(lattice.position(node));
              });
        }
    });

    std::vector<std::string> notes = covered_sides(problem);
    if (const std::string place = thin.text(mesh); !place.empty())
      notes.push_back("The solid has parts or gaps that are thinner than the cells,\n" + place +
                      ".\nGas may pass through such a part, and such a gap may be closed. Use more "
                      "cells or levels.");
    if (const std::string place = widened.text(mesh); !place.empty())
      notes.push_back("Gaps at the solid are too narrow for the step,\n" + place +
                      ".\nTheir cells are given more gas than the shape leaves them. Use more "
                      "cells if that matters.");
    if (const std::string place = on_sides.text(mesh); !place.empty())
      notes.push_back(
        "The solid's surface lies on a periodic side or a mirror plane, and is a wall there,\n" +
        place +
        ".\nIf the gas is to reach that side, let the shape's inside reach a little beyond it.");
    if (const std::string place = cut_off.text(mesh); !place.empty())
      notes.push_back(
        "The solid differs on two periodic sides, and so ends there in a flat wall,\n" + place +
        ".\nTo carry a body across, join it to its shifted image with min.");
    return notes;
  }
} // namespace tercet::internal
