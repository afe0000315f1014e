#include <tercet/keys/measurement_record.h>
#include <tercet/measurements/cell_fields.h>
#include <tercet/output/solver_frame.h>

#include <algorithm>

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

    int index_in(const std::vector<std::string> &names, const std::string &name)
    {
      return static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
    }

    /// Leaves the cells without gas as they are.
    void find_values(const Solver &solver, const int b, CellFields *fields, View values)
    {
      const BlockMesh &mesh = solver.mesh();
      const ConstView conserved = solver.state()[b].view();
      for_each_box_of(&Band::gas, solver.solid(), b, mesh.cells(), [&](const Box &box) {
        solver.physics().to_primitive(conserved, box, values);
      });
      values = component_of(values, solver.physics().n_components());
      if (const Solid *solid = solver.solid())
        {
          for_each_index(mesh.cells(),
                         [&](const Index &cell) { *values(cell) = solid->share(b, cell); });
          values = component_of(values, 1);
        }
      if (const Records *records = solver.records())
        for_each_box_of(&Band::gas, solver.solid(), b, mesh.cells(), [&](const Box &box) {
          const int first = fields != nullptr ? fields->quantities.size() : 0;
          copy_cells(records->cells[b].view(), box, records->size(), component_of(values, first));
        });
      if (fields == nullptr)
        return;

      const double time = solver.progress().time;
      for_each_box_of(&Band::plain, solver.solid(), b, mesh.cells(), [&](const Box &box) {
        fields->evaluate(mesh.block(b), conserved, box, time, values);
      });
      if (BandScheme *scheme = band_scheme(solver.solid(), b))
        fields->evaluate(*scheme, conserved, time, values);
    }
  } // namespace

  Frame frame_of(Solver &solver)
  {
    const BlockMesh &mesh = solver.mesh();
    Frame frame;
    frame.dimension = mesh.dimension();
    frame.time = solver.progress().time;
    frame.step = solver.progress().step;
    frame.is_steady = is_steady(solver.settings());
    frame.is_adaptive = solver.settings().refinement.levels > 0;
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        frame.lower[d] = mesh.axis(d).lower();
        frame.upper[d] = mesh.axis(d).upper();
      }
    const Settings &settings = solver.settings();
    frame.variables = frame_variables(settings.output, solver.physics().info);
    const std::vector<Measurement> all_fields =
      frame_fields(settings.output, solver.physics().info);
    const std::vector<std::string> records = record_names(settings.output);
    frame.variables.insert(frame.variables.end(), records.begin(), records.end());
    frame.n_fields = static_cast<int>(all_fields.size() + records.size());
    if (solver.physics().info.has_bed)
      {
        frame.bed = index_in(frame.variables, bed_name);
        frame.surface = index_in(frame.variables, surface_name);
      }
    if (solver.solid() != nullptr)
      {
        frame.shape = settings.solid.shape;
        frame.gas_share = solver.physics().n_components();
        frame.variables.insert(frame.variables.begin() + frame.gas_share, gas_share_name);
      }
    frame.n_blocks = mesh.n_blocks();
    frame.geometry = [&mesh](const int b, FrameBlock &block) {
      describe_block(mesh, mesh.block(b), block);
    };

    std::shared_ptr<CellFields> fields;
    if (!all_fields.empty())
      {
        fields = std::make_shared<CellFields>(settings, mesh, solver.physics(), all_fields);
        solver.state_with_ghosts();
      }
    frame.values = [&solver, fields, n = frame.variables.size()](const int b,
                                                                 std::vector<double> &values) {
      const Box &cells = solver.mesh().cells();
      values.assign(n * cells.count(), 0.);
      find_values(solver, b, fields.get(), dense_view(values.data(), cells));
    };
    frame.exact = solver.exact_solution();
    return frame;
  }
} // namespace tercet::internal
