#include <tercet/base/value_range.h>
#include <tercet/formulas/scope.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/sampling/terrain.h>
#include <tercet/water/shallow_water.h>

#include <algorithm>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    /// Velocities need not be finite on dry land, so this leaves them out.
    StateFunction surface_alone(const StateFunction &state, const int dimension)
    {
      StateFunction surface = state;
      if (const FormulaFunction *known = formulas_of(state))
        {
          std::vector<Formula> formulas(1 + dimension, constant_formula(0.));
          formulas[0] = known->formulas[0];
          surface.evaluate = Scope::state(formulas).evaluate;
        }
      else
        surface.evaluate = [&state, dimension](const Point &x, const double t, double *values) {
          state.evaluate(x, t, values);
          std::fill_n(values + 1, dimension, 0.);
        };
      return surface;
    }

    bool is_still(const StateFunction &state)
    {
      const FormulaFunction *known = formulas_of(state);
      return known != nullptr && std::all_of(known->formulas.begin() + 1,
                                             known->formulas.end(),
                                             [](const Formula &u) { return u.constant() == 0.; });
    }
  } // namespace

  double bed_at(const Settings &settings, const Point &position)
  {
    const FieldFunction &bed = settings.equation.water.bed;
    return bed ? bed.evaluate(position, 0.) : 0.;
  }

  void
  to_depth_form(const StateFunction &state, const double bed, const int dimension, double *values)
  {
    double &h = values[0];
    if (state.gives_surface)
      h = h < bed ? 0. : h - bed;
    for (int c = 1; c <= dimension; ++c)
      values[c] = h <= dry_depth ? 0. : state.gives_discharge ? values[c] / h : values[c];
  }

  StateFunction depth_form(const Settings &settings, const StateFunction &state)
  {
    if (!state.gives_surface && !state.gives_discharge)
      return state;
    return {[&settings, state](const Point &position, const double time, double *values) {
              state.evaluate(position, time, values);
              to_depth_form(state, bed_at(settings, position), settings.dimension, values);
            },
            state.depends_on_time};
  }

  BlockAverager::BlockAverager(const Problem &problem,
                               const StateFunction &state,
                               const std::string &section,
                               const bool must_be_admissible)
    : problem(problem)
    , state(state)
    , depths(depth_form(problem.settings, state))
    , averager(problem, depths, section, must_be_admissible)
  {
    if (!state.gives_surface)
      return;
    surface = surface_alone(state, problem.mesh.dimension());
    surface_averager.emplace(problem, surface, section, false);
    surfaces = CellArray(problem.mesh.cells(), problem.physics.n_components());
  }

  void BlockAverager::average_block(const BlockId &block, const double time, const View result)
  {
    if (!surface_averager)
      return averager.average_block(block, time, result);

    const Box &cells = problem.mesh.cells();
    surface_averager->average_block(block, time, surfaces.view());
    std::vector<Index> level_cells;
    for_each_index(cells, [&](const Index &cell) {
      if (is_level(block, cell, time))
        level_cells.push_back(cell);
    });

    if (is_still(state) && static_cast<long long>(level_cells.size()) == cells.count())
      fill_cells(0., cells, problem.physics.n_components(), result);
    else
      averager.average_block(block, time, result);
    for (const Index &cell : level_cells)
      lay_surface(block, cell, result);
  }

  bool BlockAverager::is_level(const BlockId &block, const Index &cell, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    const StateAverager::Part part =
      StateAverager::part_of(mesh, block.level, mesh.first_cell(block) + cell);
    const int n_corners = 1 << mesh.dimension();
    ValueRange heights = ValueRange::empty();
    heights.include(*surfaces.view()(cell));
    for (int k = 0; k < n_corners; ++k)
      {
        std::array<double, 3> values = {};
        surface.evaluate(part.corner(k), time, values.data());
        heights.include(values[0]);
      }
    if (heights.least == heights.greatest)
      return true;

    const ConstView bed = problem.terrain->bed(block);
    ValueRange beds = {bed(cell, Terrain::lowest), bed(cell, Terrain::highest)};
    for (int k = 0; k < n_corners; ++k)
      beds.include(bed_at(problem.settings, part.corner(k)));
    return heights.least > beds.greatest ||
           2. * (heights.greatest - heights.least) <= beds.greatest - beds.least;
  }

  /// Keeps the velocity of the average in `result`.
  void BlockAverager::lay_surface(const BlockId &block, const Index &cell, const View &result)
  {
    const BlockMesh &mesh = problem.mesh;
    const double bed = *problem.terrain->bed(block)(cell);
    const double h = std::max(*surfaces.view()(cell) - bed, 0.);
    const double averaged = std::exchange(*result(cell), h);
    for (int c = 1; c <= mesh.dimension(); ++c)
      result(cell, c) *= h <= dry_depth || averaged <= dry_depth ? 0. : h / averaged;
  }
} // namespace tercet::internal
