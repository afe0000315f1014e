#include <tercet/measurements/block_inputs.h>

#include <algorithm>

namespace tercet::internal
{
  void
  to_measured(const Physics &physics, const ConstView &states, const Box &cells, const View &result)
  {
    const int n = physics.n_components();
    physics.to_primitive(states, cells, result);
    if (physics.info.has_bed)
      copy_cells(component_of(states, n), cells, 1, component_of(result, n));
  }

  BlockInputs::BlockInputs(const BlockMesh &mesh,
                           const Physics &physics,
                           const Quantities &quantities)
    : mesh(mesh)
    , physics(physics)
    , length(longest_row(mesh))
    , primitive(mesh.cells_and_ghosts(), physics.n_stored())
    , values(length * quantities.n_inputs())
  {
    const int n = physics.n_stored();
    for (int input = n; input < quantities.gas_share_input(); ++input)
      if (quantities.reads(input))
        derivatives.push_back({input / n - 1, input % n});
    std::fill(values.end() - length, values.end(), 1.); // These cells are all gas.
    for (int d = 0; d < 3; ++d)
      {
        centres[d].resize(mesh.cells().size(d) + 2);
        parabolas[d].resize(centres[d].size());
        slopes[d].resize(centres[d].size());
      }
  }

  void BlockInputs::load(const BlockId &block, const ConstView conserved, const Box &cells)
  {
    box = cells;
    for (int d = 0; d < mesh.dimension(); ++d)
      for (int i = 0; i < box.size(d); ++i)
        {
          const Axis &axis = mesh.axis(d);
          const int cell = axis.wrapped(block.level, mesh.first_cell(block)[d] + box.begin[d] + i);
          centres[d][i] = axis.centre(block.level, cell);
          parabolas[d][i] = Parabola(axis, block.level, cell);
          slopes[d][i] = parabolas[d][i].slope(0.);
        }

    // At a side the parabolas reach inwards, even beyond a box that is one cell thick.
    Box stencils = box;
    for (int d = 0; d < mesh.dimension() && !derivatives.empty(); ++d)
      {
        const int last = box.size(d) - 1;
        stencils =
          stencils.with_range(d,
                              box.begin[d] - 1 + std::min(last + parabolas[d][last].middle(), 0),
                              box.end[d] + 1 + std::max(parabolas[d][0].middle() - last, 0));
      }
    to_measured(physics, conserved, stencils, primitive.view());
  }

  PointRow BlockInputs::row(const Index &row, const double time)
  {
    copy_cells(primitive.view(),
               {{box.begin[0], 0, 0}, {box.end[0], 1, 1}},
               physics.n_stored(),
               inputs(),
               row);
    for (const auto &[direction, variable] : derivatives)
      differentiate(row, direction, variable);
    return {box.size(0),
            centres[0].data(),
            centres[1][row[1] - box.begin[1]],
            centres[2][row[2] - box.begin[2]],
            time,
            values.data(),
            length};
  }

  void BlockInputs::differentiate(const Index &row, const int direction, const int variable)
  {
    const ConstView cells = primitive.view();
    const std::ptrdiff_t step = cells.offset(moved(cells.first, direction, 1));
    const double *first = &cells(moved(row, 0, box.begin[0]), variable);
    double *result = &values[((1 + direction) * physics.n_stored() + variable) * length];
    for (int i = 0; i < box.size(0); ++i)
      {
        const int along = direction == 0 ? i : row[direction] - box.begin[direction];
        const double *q = first + i + parabolas[direction][along].middle() * step;
        result[i] = slopes[direction][along](q[-step], *q, q[step]);
      }
  }
} // namespace tercet::internal
