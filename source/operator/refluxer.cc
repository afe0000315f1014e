#include <tercet/base/symmetric_sum.h>
#include <tercet/operator/refluxer.h>
#include <tercet/scheme/block_kernel.h>
#include <tercet/water/friction.h>
#include <tercet/water/level_jumps.h>

namespace tercet::internal
{
  namespace
  {
    /// The side through which a direction leaves, or -1 for an edge or a corner.
    int side_towards(const Index &direction)
    {
      for (int d = 0; d < 3; ++d)
        if (direction == moved({}, d, direction[d]))
          return 2 * d + (direction[d] > 0 ? 1 : 0);
      return -1;
    }
  } // namespace

  Refluxer::Refluxer(const Problem &problem, const WidthTables &widths)
    : problem(problem)
    , widths(widths)
    , n_sides(2 * problem.mesh.dimension())
    , exchange(problem.mesh, problem.physics.n_on_faces(), n_sides)
    , fluxes(static_cast<std::size_t>(problem.mesh.n_blocks()) * n_sides)
    , has_jump(problem.mesh.n_blocks())
    , finer_sides(problem.mesh.n_blocks())
  {
    const BlockMesh &mesh = problem.mesh;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      for (const Neighbour &neighbour : mesh.neighbours(b))
        if (neighbour.id.level != mesh.block(b).level)
          if (const int side = side_towards(neighbour.direction); side >= 0)
            add_side(b, neighbour, side);
    exchange.connect();
  }

  void Refluxer::add_side(const int b, const Neighbour &neighbour, const int side)
  {
    const BlockMesh &mesh = problem.mesh;
    const Index cells = mesh.cells().end;
    const Box faces = BlockKernel::side_faces(cells, side);
    has_jump[b] = true;
    for (CellArray *array : {&fluxes[b * n_sides + side], &corrections[side]})
      if (!array->view())
        *array = CellArray(faces, problem.physics.n_on_faces());
    if (neighbour.id.level < mesh.block(b).level)
      return;

    const int d = side / 2;
    Transfer transfer = mesh.child_to_parent(neighbour.id.offset_in_parent());
    transfer.box = transfer.box.with_range(d, faces.begin[d], faces.end[d]);
    transfer.shift[d] = cells[d] - 2 * faces.begin[d];
    transfer.ratio[d] = 1;

    // A side's neighbours follow each other in the list.
    if (finer_sides[b].empty() || finer_sides[b].back().side != side)
      finer_sides[b].push_back({side, {}});
    finer_sides[b].back().tickets.push_back(
      exchange.request(neighbour.id, neighbour.rank, transfer, side ^ 1));
  }

  std::array<View, 6> Refluxer::side_fluxes(const int b)
  {
    std::array<View, 6> views;
    for (int side = 0; has_jump[b] && side < n_sides; ++side)
      views[side] = fluxes[b * n_sides + side].view();
    return views;
  }

  void Refluxer::add_bed_forces(const int b, const BlockStage &stage)
  {
    for (int side = 0; has_jump[b] && side < n_sides; ++side)
      if (fluxes[b * n_sides + side].view())
        complete_side_fluxes(stage,
                             problem.settings.equation.water.gravity,
                             problem.mesh.dimension(),
                             side,
                             BlockKernel::side_faces(problem.mesh.cells().end, side));
  }

  void Refluxer::correct(const int b, const double factor, const View result)
  {
    const Box &cells = problem.mesh.cells();
    const int n = problem.physics.n_components();
    const bool has_bed = problem.physics.info.has_bed;
    const ConstView ground = has_bed ? widths.place(b, 0.).ground : ConstView();
    const std::vector<FinerSide> &sides = finer_sides[b];
    std::array<Box, 6> layers;
    std::array<View, 6> changes;

    for (std::size_t s = 0; s < sides.size(); ++s)
      {
        const int d = sides[s].side / 2;
        const int upper = sides[s].side % 2;
        const Box faces = BlockKernel::side_faces(cells.end, sides[s].side);
        const View fine = corrections[sides[s].side].view();
        const ConstView coarse = fluxes[b * n_sides + sides[s].side].view();
        for (const Exchange::Ticket &ticket : sides[s].tickets)
          exchange.pull(ticket, fluxes, fine);

        layers[s] = faces.shifted(moved({}, d, -upper));
        changes[s] = fine.shifted(moved({}, d, -upper));
        const auto entry = [&](const int column) {
          return widths.of_block(b)[d]->column(column)[layers[s].begin[d]];
        };
        const double inverse_width =
          entry(WidthTable::inverse) + entry(WidthTable::excess_area + upper);
        const double weight = (upper == 1 ? -factor : factor) * inverse_width;
        for_each_index(faces, [&](const Index &face) {
          const std::ptrdiff_t place = fine.offset(face);
          if (has_bed)
            fine(face, 1 + d) += fine(face, n + 1) - coarse(face, n);
          for (std::ptrdiff_t i = place; i < place + n * fine.component_stride;
               i += fine.component_stride)
            fine.data[i] = weight * (fine.data[i] - coarse.data[i]);
        });
      }

    // A cell on several sides takes all its corrections at once, to keep symmetry in every bit.
    for (std::size_t s = 0; s < sides.size(); ++s)
      for_each_index(layers[s], [&](const Index &cell) {
        std::array<std::size_t, 3> on{};
        std::size_t count = 0;
        for (std::size_t other = 0; other < sides.size(); ++other)
          if (other == s || layers[other].contains(cell))
            on[count++] = other;
        if (on[0] != s)
          return;
        std::array<double, 3> of_water = {};
        for (int c = 0; c < n; ++c)
          {
            std::array<double, 3> terms = {};
            for (std::size_t i = 0; i < count; ++i)
              terms[i] = changes[on[i]](cell, c);
            (has_bed ? of_water[c] : result(cell, c)) +=
              count == 1 ? terms[0] : symmetric_sum(terms);
          }
        if (has_bed)
          add_to_water(n - 1,
                       of_water.data(),
                       factor,
                       ground ? ground(cell, roughness_component) : 0.,
                       result,
                       cell);
      });
  }
} // namespace tercet::internal
