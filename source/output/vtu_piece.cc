#include <tercet/output/vtk_array.h>
#include <tercet/output/vtk_xml.h>
#include <tercet/output/vtu_arrays.h>
#include <tercet/output/vtu_piece.h>

#include <limits>

namespace tercet::internal
{
  namespace
  {
    const std::string point_attributes = R"( type="Float64" Name="Points" NumberOfComponents="3")";
    const std::string level_attributes = R"( type="Int32" Name="level")";
    const std::string velocity_attributes =
      R"( type="Float64" Name="velocity" NumberOfComponents="3")";
    const std::string ghost_attributes = R"( type="UInt8" Name="vtkGhostType")";

    /// vtkDataSetAttributes::HIDDENCELL.
    constexpr std::uint8_t hidden_cell = 32;

    std::string variable_attributes(const std::string &name)
    {
      return R"( type="Float64")" + xml_attribute("Name", name);
    }

    /// Names the arrays that filters take by default.
    std::string active_arrays(const Frame &frame)
    {
      return xml_attribute("Scalars", frame.variables[0]) +
             (velocity_components(frame).empty() ? "" : xml_attribute("Vectors", "velocity"));
    }

    /// What the file's layout needs to know about a block.
    struct PieceShape
    {
      int level;
      std::array<std::int64_t, 3> cells;
      std::array<std::int64_t, 3> points;

      std::int64_t n_cells() const { return cells[0] * cells[1] * cells[2]; }
      std::int64_t n_points() const { return points[0] * points[1] * points[2]; }
    };

    /// Writes one array after the other, each in a pass over the blocks.
    class PieceWriter
    {
    public:
      PieceWriter(const Frame &frame, const Geometry geometry, Section &section)
        : frame(frame)
        , geometry(geometry)
        , section(section)
        , n_corners(1 << frame.dimension)
      {
        for (int b = 0; b < frame.n_blocks; ++b)
          {
            frame.geometry(b, block);
            PieceShape shape{block.level, {1, 1, 1}, {1, 1, 1}};
            for (int d = 0; d < frame.dimension; ++d)
              {
                shape.cells[d] = block.cells(d);
                shape.points[d] = block.cells(d) + 1;
              }
            n_cells += shape.n_cells();
            n_points += shape.n_points();
            shapes.push_back(shape);
          }
      }

      void write()
      {
        section.append("<Piece" + xml_attribute("NumberOfPoints", std::to_string(n_points)) +
                       xml_attribute("NumberOfCells", std::to_string(n_cells)) + ">\n<Points>\n");
        write_points();
        section.append("</Points>\n<Cells>\n");
        if (n_cells * n_corners <= std::numeric_limits<std::int32_t>::max())
          write_cells<std::int32_t>(R"( type="Int32")");
        else
          write_cells<std::int64_t>(R"( type="Int64")");
        section.append("</Cells>\n<CellData" + active_arrays(frame) + ">\n");
        write_variables();
        write_levels();
        // The Python package tells these from a user's fields by their place after the levels.
        if (const std::vector<int> components = velocity_components(frame); !components.empty())
          write_velocity(components);
        if (gets_volume(frame, geometry))
          write_volumes();
        if (gets_ghost_type(frame))
          write_ghost_types();
        section.append("</CellData>\n</Piece>\n");
      }

    private:
      void write_points()
      {
        write_data_array<double>(section, point_attributes, 3 * n_points, [&](const auto &add) {
          for (int b = 0; b < frame.n_blocks; ++b)
            {
              frame.geometry(b, block);
              for (int k = 0; k < shapes[b].points[2]; ++k)
                for (int j = 0; j < shapes[b].points[1]; ++j)
                  for (const double x : block.faces[0])
                    {
                      add(x);
                      add(block.faces[1][j]);
                      add(block.faces[2][k]);
                    }
            }
        });
      }

      template <typename Add>
      void
      list_corners(const PieceShape &shape, const std::int64_t first_point, const Add &add) const
      {
        // VTK goes round the lower face, then round the upper; lines and quadrilaterals stop early.
        const std::int64_t y = shape.points[0];
        const std::int64_t z = y * shape.points[1];
        const std::array<std::int64_t, 8> corners = {0, 1, y + 1, y, z, z + 1, z + y + 1, z + y};
        for (int k = 0; k < shape.cells[2]; ++k)
          for (int j = 0; j < shape.cells[1]; ++j)
            for (int i = 0; i < shape.cells[0]; ++i)
              for (int c = 0; c < n_corners; ++c)
                add(first_point + k * z + j * y + i + corners[c]);
      }

      template <typename Index>
      void write_cells(const std::string &type)
      {
        write_data_array<Index>(
          section, type + R"( Name="connectivity")", n_cells * n_corners, [&](const auto &add) {
            std::int64_t first_point = 0;
            for (const PieceShape &shape : shapes)
              {
                list_corners(shape, first_point, add);
                first_point += shape.n_points();
              }
          });
        write_data_array<Index>(
          section, type + R"( Name="offsets")", n_cells, [&](const auto &add) {
            for (std::int64_t cell = 1; cell <= n_cells; ++cell)
              add(cell * n_corners);
          });
        write_data_array<std::uint8_t>(
          section, R"( type="UInt8" Name="types")", n_cells, [&](const auto &add) {
            constexpr std::array<std::uint8_t, 3> line_quad_hexahedron = {3, 9, 12};
            for (std::int64_t cell = 0; cell < n_cells; ++cell)
              add(line_quad_hexahedron[frame.dimension - 1]);
          });
      }

      /// Calls `visit(value)` for each cell, where `value(v)` is that of variable v.
      template <typename Visitor>
      void for_each_cell_of(const int b, const Visitor &visit)
      {
        frame.values(b, values);
        const std::int64_t n = shapes[b].n_cells();
        for (std::int64_t cell = 0; cell < n; ++cell)
          visit([&](const std::size_t v) { return values[v * n + cell]; });
      }

      void write_variables()
      {
        for (std::size_t v = 0; v < frame.variables.size(); ++v)
          write_data_array<double>(
            section, variable_attributes(frame.variables[v]), n_cells, [&](const auto &add) {
              for (int b = 0; b < frame.n_blocks; ++b)
                for_each_cell_of(b, [&](const auto &value) { add(value(v)); });
            });
      }

      void write_levels()
      {
        write_data_array<std::int32_t>(section, level_attributes, n_cells, [&](const auto &add) {
          for (const PieceShape &shape : shapes)
            for (std::int64_t cell = 0; cell < shape.n_cells(); ++cell)
              add(shape.level);
        });
      }

      void write_velocity(const std::vector<int> &components)
      {
        write_data_array<double>(section, velocity_attributes, 3 * n_cells, [&](const auto &add) {
          for (int b = 0; b < frame.n_blocks; ++b)
            for_each_cell_of(b, [&](const auto &value) {
              for (int d = 0; d < 3; ++d)
                add(d < frame.dimension ? value(components[d]) : 0.);
            });
        });
      }

      void write_volumes()
      {
        std::vector<double> whole;
        write_data_array<double>(
          section, variable_attributes("volume"), n_cells, [&](const auto &add) {
            for (int b = 0; b < frame.n_blocks; ++b)
              {
                frame.geometry(b, block);
                find_whole_volumes(block, frame.dimension, geometry, whole);
                auto volume = whole.begin();
                for_each_cell_of(b, [&](const auto &value) {
                  add(*volume++ * (frame.gas_share < 0 ? 1. : value(frame.gas_share)));
                });
              }
          });
      }

      void write_ghost_types()
      {
        write_data_array<std::uint8_t>(section, ghost_attributes, n_cells, [&](const auto &add) {
          for (int b = 0; b < frame.n_blocks; ++b)
            for_each_cell_of(
              b, [&](const auto &value) { add(value(frame.gas_share) > 0. ? 0 : hidden_cell); });
        });
      }

      const Frame &frame;
      const Geometry geometry;
      Section &section;
      const int n_corners;
      FrameBlock block;
      std::vector<double> values;
      std::vector<PieceShape> shapes;
      std::int64_t n_cells = 0;
      std::int64_t n_points = 0;
    };
  } // namespace

  void write_vtu_piece(const Frame &frame, const Geometry geometry, Section &section)
  {
    PieceWriter(frame, geometry, section).write();
  }

  std::string declare_vtu_arrays(const Frame &frame, const Geometry geometry)
  {
    const auto array = [](const std::string &attributes) {
      return "<PDataArray" + attributes + "/>\n";
    };
    std::string text = "<PPoints>\n" + array(point_attributes) + "</PPoints>\n<PCellData" +
                       active_arrays(frame) + ">\n";
    for (const std::string &name : frame.variables)
      text += array(variable_attributes(name));
    text += array(level_attributes);
    if (!velocity_components(frame).empty())
      text += array(velocity_attributes);
    if (gets_volume(frame, geometry))
      text += array(variable_attributes("volume"));
    if (gets_ghost_type(frame))
      text += array(ghost_attributes);
    return text + "</PCellData>\n";
  }
} // namespace tercet::internal
