#include <tercet/operator/background.h>
#include <tercet/solid/solid.h>
#include <tercet/sources/stage_sources.h>
#include <tercet/stepping/source_solver.h>

namespace tercet::internal
{
  SourceSolver::SourceSolver(const SolverParts &problem)
    : problem(problem)
  {}

  SourceSolver::~SourceSolver() = default;

  std::optional<BlockCell> SourceSolver::add_to(const Stage &stage,
                                                const Field &start,
                                                const Times &times,
                                                const WidthTables &widths)
  {
    const Timings::Scope scope(problem.timings, Timings::kernel);
    const BlockMesh &mesh = problem.mesh;
    if (!sources)
      sources = std::make_unique<StageSources>(problem.settings, problem.physics);
    mesh.resize(added, sources->size());

    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const StageSources::Task task = {
          widths.place(b, times.start),
          start[b].view(),
          problem.background != nullptr ? problem.background->of_block(b).cells : View(),
          stage.result[b].view(),
          added[b].view(),
          times.is_first ? 0. : stage.weight,
          times.span,
          stage.weight * stage.dt,
          stage.scales};
        std::optional<Index> failure;
        for_each_box_of(&Band::plain, problem.solid, b, mesh.cells(), [&](const Box &cells) {
          failure = failure ? failure : sources->advance(task, cells);
        });
        if (failure)
          return BlockCell{b, *failure};

        // The band's cells are read at their centroids.
        const BandScheme *scheme = band_scheme(problem.solid, b);
        for (std::size_t k = 0; scheme != nullptr && k < scheme->band.cells.size(); ++k)
          {
            const Band::Cell &cell = scheme->band.cells[k];
            const Index shift = Index{} - cell.index;
            const PointPlace place(cell.centroid, times.start);
            StageSources::Task own = task;
            own.place = place;
            for (ConstView *view : {&own.start, &own.background})
              *view = view->shifted(shift);
            for (View *view : {&own.result, &own.added})
              *view = view->shifted(shift);
            if (sources->advance(own, box_at({})))
              return BlockCell{b, cell.index};
          }
      }
    return std::nullopt;
  }
} // namespace tercet::internal
