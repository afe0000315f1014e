#include <tercet/base/config.h>
#include <tercet/base/text.h>
#include <tercet/output/csv.h>
#include <tercet/output/surface_files.h>
#include <tercet/output/vtk_array.h>
#include <tercet/output/vtk_xml.h>
#include <tercet/pictures/surface_picture.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    void compose_surface_table(const SolidSurface &surface, const bool is_first, Section &section)
    {
      std::string text = is_first ? csv_line(surface.columns) : "";
      for (std::size_t k = 0; k < surface.values.size(); ++k)
        text +=
          to_exact_text(surface.values[k]) + ((k + 1) % surface.columns.size() == 0 ? "\n" : ",");
      section.append(text);
    }

    /// Each facet has the values of its patch. ParaView knows their positions and areas itself.
    void compose_surface_data(const SolidSurface &surface, Section &section)
    {
      const int dim = surface.dimension;
      const auto write = [&](std::string name, const int first, const bool is_vector) {
        while (is_vector && contains(surface.columns, name))
          name += "_";
        const int length = is_vector ? 3 : 1;
        write_data_array<double>(section,
                                 R"( type="Float64")" + xml_attribute("Name", name) +
                                   xml_attribute("NumberOfComponents", std::to_string(length)),
                                 length * surface.facets.size(),
                                 [&](const auto &add) {
                                   for (const SolidSurface::Facet &facet : surface.facets)
                                     for (int d = 0; d < length; ++d)
                                       add(d < dim ? surface.patch(facet.patch)[first + d] : 0.);
                                 });
      };
      write("normal", dim, true);
      for (int c = surface.first_variable(); c < surface.first_stress(); ++c)
        write(surface.columns[c], c, false);
      write("shear", surface.first_stress(), true);
      write(surface.columns[surface.first_stress() + dim], surface.first_stress() + dim, false);
    }

    void compose_surface_piece(const SolidSurface &surface, Section &section)
    {
      const int dim = surface.dimension;
      const auto n = static_cast<std::int64_t>(surface.facets.size());
      section.append("<Piece" + xml_attribute("NumberOfPoints", std::to_string(dim * n)) +
                     xml_attribute("NumberOfCells", std::to_string(n)) + ">\n<Points>\n");
      write_data_array<double>(section,
                               R"( type="Float64" Name="Points" NumberOfComponents="3")",
                               3L * dim * n,
                               [&](const auto &add) {
                                 for (const SolidSurface::Facet &facet : surface.facets)
                                   for (int k = 0; k < dim; ++k)
                                     std::for_each(
                                       facet.corners[k].begin(), facet.corners[k].end(), add);
                               });
      section.append("</Points>\n<Cells>\n");
      const auto write_series =
        [&](const char *name, const std::int64_t count, const int first, const int step) {
          write_data_array<std::int64_t>(
            section, R"( type="Int64")" + xml_attribute("Name", name), count, [&](const auto &add) {
              for (std::int64_t k = 0; k < count; ++k)
                add(first + k * step);
            });
        };
      write_series("connectivity", dim * n, 0, 1);
      write_series("offsets", n, dim, dim);
      write_data_array<std::uint8_t>(
        section, R"( type="UInt8" Name="types")", n, [&](const auto &add) {
          constexpr std::array<std::uint8_t, 2> line_and_triangle = {3, 5};
          for (std::int64_t k = 0; k < n; ++k)
            add(line_and_triangle[dim - 2]);
        });
      section.append("</Cells>\n<CellData>\n");
      compose_surface_data(surface, section);
      section.append("</CellData>\n</Piece>\n");
    }

    /// One file, with a piece from each rank that has a part of the surface.
    void write_surface_vtu(const SolidSurface &surface,
                           const std::string &path,
                           const Communicator &communicator)
    {
      const auto compose = [&](Section &section) {
        if (communicator.is_root())
          section.append(vtk_file_start("UnstructuredGrid") +
                         vtk_field_data(surface.time, surface.step));
        if (!surface.facets.empty())
          compose_surface_piece(surface, section);
        if (communicator.rank() + 1 == communicator.size())
          section.append(vtk_file_end("UnstructuredGrid"));
      };
      write_jointly({path}, 0, compose, communicator);
    }
  } // namespace

  std::vector<std::string>
  write_surface(Solver &solver, const std::string &name, [[maybe_unused]] PictureNotes &pictures)
  {
    const Settings &settings = solver.settings();
    const OutputSettings &output = settings.output;
    const bool has_vtu = output.surface && output.vtu;
    const bool has_picture = output.png && (output.surface || settings.dimension == 3);
    if (solver.solid() == nullptr || !(output.surface || has_picture))
      return {};

    const SolidSurface surface =
      solver.surface(has_vtu || (has_picture && settings.dimension == 3));
    const Communicator &communicator = solver.mesh().communicator();
    const std::string path = output.directory + "/" + name;
    std::vector<std::string> files;
    if (output.surface)
      {
        const auto compose = [&](Section &section) {
          compose_surface_table(surface, communicator.is_root(), section);
        };
        write_jointly({path + ".csv"}, 0, compose, communicator);
        files.push_back(name + ".csv");
      }
    if (has_vtu)
      {
        write_surface_vtu(surface, path + ".vtu", communicator);
        files.push_back(name + ".vtu");
      }
#if TERCET_WITH_CAIRO
    const auto draw = [&] {
      return (settings.dimension == 2 ? plot_surface
                                      : draw_body)(path + ".png", surface, settings, communicator);
    };
    if (has_picture && pictures.attempt(path + ".png", draw))
      files.push_back(name + ".png");
#endif
    return files;
  }
} // namespace tercet::internal
