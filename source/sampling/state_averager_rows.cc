#include <tercet/base/errors.h>
#include <tercet/base/sweep.h>
#include <tercet/media/media.h>
#include <tercet/numerics/gauss.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/sampling/state_averager.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>

// Whole boxes of cells: smooth data by rows and in packs, and the rest cell by cell.

namespace tercet::internal
{
  void StateAverager::average_block(const BlockId &block, const double time, const View result)
  {
    average_box(block.level,
                global_cells(problem.mesh, block),
                time,
                result.shifted(problem.mesh.first_cell(block)));
  }

  void StateAverager::average_box(const int level,
                                  const Box &cells,
                                  const double time,
                                  const View result)
  {
    last_time = time;
    if (problem.solid == nullptr)
      average_whole_cells(level, cells, result);
    else
      average_gas_cells(level, cells, result);
    jump_averager.mend(level, cells, time, result);
    if (problem.media != nullptr)
      for_each_index(cells, [&](const Index &cell) {
        if (problem.media->is_rough(level, cell) &&
            !average(level, cell, time, result(cell), result.component_stride))
          fail(time == 0., complaint());
      });
  }

  void StateAverager::average_gas_cells(const int level, const Box &cells, const View result)
  {
    using Phase = ShapeLattice::Phase;
    const ShapeLattice lattice(
      problem.solid->shape, level, cells.grown(on_axes(problem.mesh.dimension(), 1)));
    problem.solid->fill(result, cells);
    const CellSet whole(cells, [&](const Index &cell) {
      const Phase phase = lattice.phase_of(box_at(cell));
      if (phase == Phase::mixed &&
          !average(level, cell, last_time, result(cell), result.component_stride))
        fail(last_time == 0., complaint());
      return phase == Phase::gas;
    });
    whole.for_each_box([&](const Box &box) { average_whole_cells(level, box, result); });
  }

  void StateAverager::average_whole_cells(const int level, const Box &cells, const View result)
  {
    const BlockMesh &mesh = problem.mesh;
    if (samplers.empty())
      {
        for (int k = 0; k < 4; ++k)
          samplers.emplace_back(state, problem.physics);
        row_states =
          CellArray(box_of({longest_stretch, points.size(0), 1}), problem.physics.n_components());
        needs_cell_average.resize(longest_stretch);
      }

    std::array<std::array<std::vector<double>, 3>, 3> lists; // By axis and point.
    for (int d = 0; d < 3; ++d)
      for (int i = cells.begin[d]; i < cells.end[d]; ++i)
        {
          const Index cell = moved(cells.begin, d, i - cells.begin[d]);
          for (int k = 0; k < 3; ++k)
            lists[d][k].push_back(mesh.centre(level, cell)[d] +
                                  (k - 1) * (gauss_3::point * mesh.widths(level, cell)[d]));
        }

    // Neighbouring cells share their vertices, so looking for jumps costs one evaluation a cell.
    const CellArray vertices = vertex_states(level, cells);
    for_each_stretch(cells, [&](const Index &first, const int count) {
      for (int p = 0; p < points.size(0); ++p)
        {
          Place::Lists at = {};
          for (int d = 0; d < 3; ++d)
            at[d] = &lists[d][offsets[p][d] + 1][first[d] - cells.begin[d]];
          samplers[offsets[p][0] + 1].sample(
            at, last_time, box_of({count, 1, 1}), row_states.view().shifted({0, -p, 0}));
        }

      const bool is_plain =
        mesh.radial_direction() < 0 &&
        problem.physics.admissible(row_states.view(), box_of({count, points.size(0), 1}));
      std::fill_n(needs_cell_average.begin(), count, is_plain ? 0. : 1.);
      if (is_plain)
        average_stretch(first, count, vertices.view(), result);
      for (int i = 0; i < count; ++i)
        if (needs_cell_average[i] > 0.)
          average_cell(level, moved(first, 0, i), vertices.view(), result);
    });
  }

  void StateAverager::average_stretch(const Index &first,
                                      const int count,
                                      const ConstView vertices,
                                      const View result)
  {
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        std::array<const double *, 27 + 8> rows = {};
        for (int p = 0; p < corners.end[0]; ++p)
          rows[p] = p < points.size(0) ? &row_states.view()({0, p, 0}, c)
                                       : &vertices(first + child_offset(p - points.size(0)), c);

        for_each_once(count, [&, averages = &result(first, c)](auto number, const int i) {
          using Number = decltype(number);
          const auto read = [&](const int p) { return load<Number>(rows[p] + i); };
          store<Number>(plain_rule(read), averages + i);
          store<Number>(select(detector.is_plainly_smooth(read),
                               load<Number>(&needs_cell_average[i]),
                               Number(1.)),
                        &needs_cell_average[i]);
        });
      }
  }

  void StateAverager::average_cell(const int level,
                                   const Index &cell,
                                   const ConstView vertices,
                                   const View result)
  {
    const Part whole = part_of(problem.mesh, level, cell);
    if (!apply_rule(whole, result(cell), result.component_stride))
      fail(last_time == 0., complaint());

    for (int k = 0; k < corners.size(0); ++k)
      for (int c = 0; c < problem.physics.n_components(); ++c)
        conserved.view()({corners.begin[0] + k, 0, 0}, c) = vertices(cell + child_offset(k), c);
    if (axes_to_halve() == 0)
      return;

    sample_corners(whole);
    problem.physics.to_conserved(primitive.view(), corners, conserved.view());
    refine(whole, most_parts, result(cell), result.component_stride);
  }

  CellArray StateAverager::vertex_states(const int level, const Box &cells)
  {
    const BlockMesh &mesh = problem.mesh;
    const Box box = {cells.begin, cells.end + on_axes(mesh.dimension(), 1)};
    std::array<std::vector<double>, 3> faces = {{{0.}, {0.}, {0.}}};
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        const int last = axis.n_cells(level) - 1;
        faces[d].resize(box.size(d));
        for (int i = 0; i < box.size(d); ++i)
          faces[d][i] = std::clamp(axis.face(level, box.begin[d] + i),
                                   axis.lower() + inset * axis.width(level, 0),
                                   axis.upper() - inset * axis.width(level, last));
      }

    CellArray states(box, problem.physics.n_components());
    samplers.back().sample({faces[0].data(), faces[1].data(), faces[2].data()},
                           last_time,
                           box_of(box.end - box.begin),
                           states.view().shifted(Index{} - box.begin));
    return states;
  }
} // namespace tercet::internal
