#include <tercet/measurements/cell_fields.h>
#include <tercet/output/solver_frame.h>

namespace tercet::internal
{
  namespace
  {
    void describe_block(const BlockMesh &mesh, const BlockId &id, FrameBlock &block)
    {
      block.level = id.level;
      for (int d = mesh.dimension(); d < 3; ++d)
        {
          block.faces[d] = {0., 0.};
          block.widths[d] = {0.};
        }
      for (int d = 0; d < mesh.dimension(); ++d)
        {
          const int first = mesh.first_cell(id)[d];
          block.faces[d] = {mesh.axis(d).face(id.level, first)};
          block.widths[d].clear();
          for (int i = first; i < first + mesh.cells().end[d]; ++i)
            {
              block.faces[d].push_back(mesh.axis(d).face(id.level, i + 1));
              block.widths[d].push_back(mesh.axis(d).width(id.level, i));
            }
        }
    }
  } // namespace

  Frame frame_of(Solver &solver)
  {
    const BlockMesh &mesh = solver.mesh();
    Frame frame;
    frame.dimension = mesh.dimension();
    frame.time = solver.progress().time;
    frame.step = solver.progress().step;
    frame.is_adaptive = solver.settings().refinement.levels > 0;
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        frame.lower[d] = mesh.axis(d).lower();
        frame.upper[d] = mesh.axis(d).upper();
      }
    const Settings &settings = solver.settings();
    frame.variables = frame_variables(settings.output, solver.physics().info);
    frame.n_fields = static_cast<int>(settings.output.fields.size());
    frame.n_blocks = mesh.n_blocks();
    frame.geometry = [&mesh](const int b, FrameBlock &block) {
      describe_block(mesh, mesh.block(b), block);
    };

    std::shared_ptr<CellFields> fields;
    if (frame.n_fields > 0)
      {
        fields =
          std::make_shared<CellFields>(settings, mesh, solver.physics(), settings.output.fields);
        solver.state_with_ghosts();
      }
    frame.values = [&solver, fields](const int b, std::vector<double> &values) {
      const Box &cells = solver.mesh().cells();
      const ConstView conserved = solver.state()[b].view();
      const std::size_t n_primitive = cells.count() * solver.physics().n_components();
      values.resize(n_primitive + cells.count() * solver.settings().output.fields.size());
      solver.physics().to_primitive(conserved, cells, dense_view(values.data(), cells));
      if (fields)
        fields->evaluate(solver.mesh().block(b),
                         conserved,
                         cells,
                         solver.progress().time,
                         dense_view(&values[n_primitive], cells));
    };
    frame.exact = solver.exact_solution();
    return frame;
  }
} // namespace tercet::internal
