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

  Frame frame_of(const Solver &solver)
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
    frame.variables = solver.physics().info.primitive;
    frame.n_blocks = mesh.n_blocks();
    frame.geometry = [&mesh](const int b, FrameBlock &block) {
      describe_block(mesh, mesh.block(b), block);
    };
    frame.values = [&solver](const int b, std::vector<double> &values) {
      const Box &cells = solver.mesh().cells();
      values.resize(cells.count() * solver.physics().n_components());
      solver.physics().to_primitive(
        solver.state()[b].view(), cells, dense_view(values.data(), cells));
    };
    frame.exact = solver.exact_solution();
    return frame;
  }
} // namespace tercet::internal
