#include <tercet/base/errors.h>
#include <tercet/formula_law/gauss_states.h>
#include <tercet/operator/background.h>
#include <tercet/operator/open_sides.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tercet::internal
{
  void Background::rebuild(const WidthTables &widths, BlockKernel &kernel)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    mesh.resize(cells, n);
    patches = Field(mesh.n_blocks());
    views.assign(mesh.n_blocks(), {});

    mesh.communicator().together([&] {
      BlockMap<BlockSamples> old = std::move(kept);
      kept.clear();
      for (int b = 0; b < mesh.n_blocks(); ++b)
        {
          const BlockId &id = mesh.block(b);
          BlockSamples own = old.count(id) > 0 ? std::move(old[id]) : sample(id);
          views[b].cells = cells[b].view();
          views[b].at_faces = own.at_faces;
          for_each_index(mesh.cells(), [&](const Index &cell) {
            for (int c = 0; c < n; ++c)
              views[b].cells(cell, c) = own.averages(cell, c);
          });
          if (mesh.max_level() > 0)
            kept[id] = std::move(own);
        }
    });

    GhostFiller ghosts(problem, widths, true);
    ghosts.fill_all(cells, 0.);
    mesh.communicator().together([&] {
      if (failure)
        std::rethrow_exception(std::exchange(failure, nullptr));
      if (!ghosts.boundaries.complaint().empty())
        throw InputError(ghosts.boundaries.complaint());
    });

    mesh.communicator().together([&] { record(widths, ghosts, kernel); });
    pool.tidy();
    if (problem.physics.info.n_tracers > 0)
      wind.rebuild(widths, views);
  }

  void Background::record(const WidthTables &widths, const GhostFiller &ghosts, BlockKernel &kernel)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    const int dim = mesh.dimension();
    OpenSides open_sides(problem, ghosts, nullptr);
    CellArray result(mesh.cells_and_ghosts(), n);
    CellArray sources(mesh.cells(), n);
    std::array<CellArray, 3> fluxes;
    BackgroundRecord record = {{}, sources.view()};
    for (int d = 0; d < dim; ++d)
      {
        fluxes[d] = CellArray(mesh.faces_across(d), n);
        record.fluxes[d] = fluxes[d].view();
      }

    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        BlockStage stage;
        stage.widths = widths.of_block(b);
        stage.place = widths.place(b, 0.);
        stage.background = &views[b];
        stage.cut = band_scheme(problem.solid, b);
        stage.ranges = problem.ranges.data();
        stage.walls = ghosts.walls(b);
        stage.open_faces = open_sides.of_block(b);
        stage.state = cells[b].view();
        stage.result = result.view();

        sources.set_to_zero();
        for (CellArray &array : fluxes)
          array.set_to_zero();
        views[b].record = &record;
        if (problem.solid == nullptr || !problem.solid->is_buried(b))
          kernel.run(stage);
        views[b].record = nullptr;

        views[b].sources = pool.copy_of(sources.view(), mesh.cells(), n);
        for (int d = 0; d < dim; ++d)
          views[b].fluxes[d] = pool.copy_of(fluxes[d].view(), mesh.faces_across(d), n);
      }
  }

  void Background::keep_patch(const int b,
                              const ConstView patch,
                              const Box &box,
                              const std::vector<Box> &children)
  try
    {
      const BlockMesh &mesh = problem.mesh;
      const int n = problem.physics.n_components();
      patches[b] = CellArray(box, n);
      copy_cells(patch, box, n, patches[b].view());

      const BlockId &id = mesh.block(b);
      for (const Box &ghosts : children)
        {
          Index shift = mesh.first_cell(id);
          for (int d = 0; d < mesh.dimension(); ++d)
            shift[d] = mesh.axis(d).wrapped(id.level, shift[d] + ghosts.begin[d]) - ghosts.begin[d];
          copy_cells(
            averages(id.level, ghosts.shifted(shift)).view(), ghosts, n, cells[b].view(), shift);
        }
    }
  catch (...)
    {
      failure = std::current_exception(); // This rank must go on communicating.
    }

  CellArray Background::plain_averages(const int level, const Box &box)
  {
    if (!averager)
      averager.emplace(problem, problem.settings.background_state, "Background state");

    const int n = problem.physics.n_components();
    const int n_tracers = problem.physics.info.n_tracers;
    CellArray values(box, n);
    averager->average_box(level, box, 0., values.view());
    fill_cells(0., box, n_tracers, component_of(values.view(), n - n_tracers));
    return values;
  }

  CellArray Background::averages(const int level, const Box &box)
  {
    if (level == 0)
      return plain_averages(level, box);

    const int n = problem.physics.n_components();
    const Index two = on_axes(problem.mesh.dimension(), 2, 1);
    const Box parents = parents_of(box);
    const Box families = {parents.begin * two, parents.end * two};
    CellArray values = plain_averages(level, families);

    CellArray shifts(parents, n);
    Transfer{parents, {}, two}.apply(
      values.view(), n, shifts.view(), problem.mesh.radius(level, {}));
    add_cells(averages(level - 1, parents).view(), -1., shifts.view(), parents, n, shifts.view());

    if (problem.solid != nullptr)
      {
        // The children of a cut cell do not add up to it, and never replace it.
        const ShapeLattice lattice(problem.solid->shape, level, families);
        for_each_index(parents, [&](const Index &parent) {
          if (lattice.phase_of(box_of(two).shifted(parent * two)) != ShapeLattice::Phase::gas)
            fill_cells(0., box_at(parent), n, shifts.view());
        });
      }

    CellArray shifted(families, n);
    for_each_index(families, [&](const Index &cell) {
      for (int c = 0; c < n; ++c)
        shifted.view()(cell, c) = values.view()(cell, c) + shifts.view()(halved(cell), c);
    });
    replace_inadmissible(problem.physics, shifted.view(), families, values.view());
    return shifted;
  }

  void Background::correct(const BlockId &block, const View result)
  {
    if (block.level == 0)
      return;

    const Physics &physics = problem.physics;
    const int n = physics.n_components();
    const Box box = global_cells(problem.mesh, block);
    const View given = result.shifted(box.begin);
    CellArray values = averages(block.level, box);
    const CellArray plain = plain_averages(block.level, box);
    const View sum = values.view();

    for_each_index(box, [&](const Index &cell) {
      for (int c = 0; c < n; ++c)
        if (c >= n - physics.info.n_tracers)
          sum(cell, c) = given(cell, c) / given(cell, 0) * sum(cell, 0);
        else if (given(cell, c) != plain.view()(cell, c))
          sum(cell, c) = given(cell, c) + (sum(cell, c) - plain.view()(cell, c));
    });
    replace_inadmissible(physics, sum, box, given);
    copy_cells(sum, box, n, given);
  }

  Background::BlockSamples Background::sample(const BlockId &block)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    BlockSamples own;
    const Box box = global_cells(mesh, block);
    own.averages =
      pool.copy_of(averages(block.level, box).view().shifted(Index{} - box.begin), mesh.cells(), n);
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Box faces = mesh.faces_across(d);
        std::array<CellArray, 2> sides = {CellArray(faces, n), CellArray(faces, n)};
        sample_faces(block, d, {sides[0].view(), sides[1].view()});
        for (int side = 0; side < 2; ++side)
          own.at_faces[d][side] = pool.copy_of(sides[side].view(), faces, n);
      }
    return own;
  }

  /// Reads a little below and above each face, so that a jump may lie on it.
  void Background::sample_faces(const BlockId &block, const int d, const std::array<View, 2> &sides)
  {
    const BlockMesh &mesh = problem.mesh;
    const Physics &physics = problem.physics;
    const Axis &axis = mesh.axis(d);
    const int n = physics.n_components() - physics.info.n_tracers;
    const Box faces = mesh.faces_across(d);

    const BlockCoordinates coordinates(mesh, block);
    const auto along = GaussStates::Axes::except(mesh.dimension(), d);
    StateSampler sampler(problem.settings.background_state, physics);
    Field points(along.n_points());
    for (int side = 0; side < 2; ++side)
      {
        std::vector<double> positions;
        for (int i = 0; i < faces.end[d]; ++i)
          {
            const int cell = axis.wrapped(block.level, mesh.first_cell(block)[d] + i + side - 1);
            const double inset = (2 * side - 1) * CellPart::inset * axis.width(block.level, cell);
            const int face = cell + 1 - side;
            const bool is_at_end =
              !axis.is_periodic() && (face == 0 || face == axis.n_cells(block.level));
            positions.push_back(axis.face(block.level, face) + (is_at_end ? 0. : inset));
          }

        Place::Lists lists = coordinates.place().centres;
        lists[d] = positions.data();
        for (int p = 0; p < along.n_points(); ++p)
          {
            points[p] = CellArray(faces, physics.n_components());
            sampler.sample(along.at(p, coordinates.place(), lists), 0., faces, points[p].view());
          }
        for_each_index(faces, [&](const Index &face) {
          for (int c = 0; c < n; ++c)
            sides[side](face, c) = mean_over_points(
              along.n_points(), [&](const int p) { return points[p].view()(face, c); });
        });

        // Where the formulas fail on a face itself, the nearest average serves.
        for_each_index(faces, [&](const Index &face) {
          if (physics.admissible(sides[side], box_at(face)))
            return;
          const int cell =
            std::clamp(axis.wrapped(block.level, mesh.first_cell(block)[d] + face[d] + side - 1),
                       0,
                       axis.n_cells(block.level) - 1);
          const Box one = box_at(mesh.first_cell(block) + face).with_range(d, cell, cell + 1);
          copy_cells(
            averages(block.level, one).view(), box_at(face), n, sides[side], one.begin - face);
        });
      }

    // The two readings of a smooth state differ a little, since they lie two insets apart. Below
    // this relative difference there is no jump, and both sides get their mean.
    constexpr double least_jump = 1e-6;
    for_each_index(faces, [&](const Index &face) {
      for (int c = 0; c < n; ++c)
        if (double &below = sides[0](face, c), &above = sides[1](face, c);
            std::abs(above - below) < least_jump * std::abs(above + below))
          below = above = 0.5 * (below + above);
    });
  }
} // namespace tercet::internal
