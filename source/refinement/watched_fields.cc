#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/refinement/watched_fields.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  WatchedFields::WatchedFields(const Problem &problem, const std::vector<Measurement> &fields)
    : problem(problem)
    , cell_fields(problem.settings, problem.mesh, problem.physics, fields)
    , block_values(problem.mesh.cells_and_ghosts(), size())
    , inputs(cell_fields.quantities.n_inputs())
    , below(problem.physics.n_components())
  {}

  ConstView WatchedFields::in_block(const int b, const ConstView conserved, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    const BlockId &block = mesh.block(b);
    const Box all = mesh.cells().grown(on_axes(mesh.dimension(), 1));
    Box known = all;
    for (int d = 0; d < mesh.dimension(); ++d)
      known = known.with_range(d,
                               all.begin[d] + (mesh.is_outside(block, moved({}, d, -1)) ? 1 : 0),
                               all.end[d] - (mesh.is_outside(block, moved({}, d, 1)) ? 1 : 0));

    const View values = block_values.view();
    for_each_box_of(&Band::plain, problem.solid, b, mesh.cells(), [&](const Box &box) {
      const Box stencils = intersection(box.grown(on_axes(mesh.dimension(), 1)), known);
      cell_fields.evaluate(block, conserved, stencils, time, values);
      require_finite(block, stencils, time);
    });

    for (int d = 0; d < mesh.dimension(); ++d)
      {
        for (const auto &[layer, inwards] :
             {std::pair(all.begin[d], 1), std::pair(all.end[d] - 1, -1)})
          if (layer < known.begin[d] || layer >= known.end[d])
            {
              const int step = inwards;
              for_each_index(known.with_range(d, layer, layer + 1), [&](const Index &cell) {
                for (int k = 0; k < size(); ++k)
                  values(cell, k) =
                    2. * values(moved(cell, d, step), k) - values(moved(cell, d, 2 * step), k);
              });
            }
        known = known.with_range(d, all.begin[d], all.end[d]);
      }
    return values;
  }

  void
  WatchedFields::require_finite(const BlockId &block, const Box &cells, const double time) const
  {
    const BlockMesh &mesh = problem.mesh;
    for (int k = 0; k < size(); ++k)
      for_each_index(cells, [&](const Index &cell) {
        if (const double value = block_values.view()(cell, k); !std::isfinite(value))
          fail(time == 0.,
               locate(problem.settings, "Refinement/Variable") + ": the field " +
                 cell_fields.quantities.name(k) + " is " + to_text(value) + " at " +
                 position_text(mesh.centre(block.level, mesh.first_cell(block) + cell),
                               mesh.dimension()) +
                 ", t = " + to_text(time) +
                 ".\nGive it a finite value everywhere, or watch another variable.");
      });
  }

  bool WatchedFields::in_state(const StateFunction &state,
                               const Point &position,
                               const double time,
                               const Point &widths,
                               double *values)
  {
    const int n = problem.physics.n_components();
    state.evaluate(position, time, inputs.data());
    inputs[cell_fields.quantities.gas_share_input()] = 1.;
    for (int d = 0; d < problem.mesh.dimension() && cell_fields.quantities.has_derivatives(); ++d)
      {
        double *slopes = &inputs[(1 + d) * n];
        Point face = position;
        face[d] = position[d] - 0.5 * widths[d];
        state.evaluate(face, time, below.data());
        face[d] = position[d] + 0.5 * widths[d];
        state.evaluate(face, time, slopes);
        for (int k = 0; k < n; ++k)
          slopes[k] = (slopes[k] - below[k]) / widths[d];
      }
    cell_fields.quantities.quietly_at(position, time, inputs.data(), values);
    return std::all_of(
      values, values + size(), [](const double value) { return std::isfinite(value); });
  }

  std::vector<double> WatchedFields::responses(const std::vector<double> &state,
                                               const std::vector<double> &changes,
                                               const Point &position,
                                               const double time)
  {
    Quantities &fields = cell_fields.quantities;
    const int n = problem.physics.n_stored();
    std::fill(std::copy(state.begin(), state.end(), inputs.begin()), inputs.end(), 0.);
    inputs[fields.gas_share_input()] = 1.;
    std::vector<double> result(size());
    std::vector<double> before(size());
    std::vector<double> near(size());
    std::vector<double> far(size());
    fields.quietly_at(position, time, inputs.data(), before.data());

    for (int input = 0; input < fields.gas_share_input(); ++input)
      {
        if (!fields.reads(input) || input % n >= problem.physics.n_components())
          continue;
        double change = changes[input % n];
        if (input >= n)
          change /=
            problem.mesh.axis(input / n - 1).upper() - problem.mesh.axis(input / n - 1).lower();

        // Take the lesser of two estimates: the whole change overrates a steep function, and
        // scaling up a small part of it overrates one with a jump.
        constexpr double part = 0x1p-10;
        const double kept = inputs[input];
        inputs[input] = kept + part * change;
        fields.quietly_at(position, time, inputs.data(), near.data());
        inputs[input] = kept + change;
        fields.quietly_at(position, time, inputs.data(), far.data());
        inputs[input] = kept;
        for (int k = 0; k < size(); ++k)
          if (const double response =
                std::fmin(std::abs(near[k] - before[k]) / part, std::abs(far[k] - before[k]));
              std::isfinite(response))
            result[k] = std::max(result[k], response);
      }
    return result;
  }
} // namespace tercet::internal
