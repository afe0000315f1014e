#include <tercet/files/files.h>
#include <tercet/output/joint_files.h>
#include <tercet/output/vtk_xml.h>
#include <tercet/output/vtu.h>
#include <tercet/output/vtu_arrays.h>
#include <tercet/output/vtu_piece.h>

#include <algorithm>
#include <filesystem>

namespace tercet::internal
{
  namespace
  {
    constexpr int most_files = 32;

    std::string piece_file(const std::string &name, const int number)
    {
      return name + std::string(pieces_suffix) + "/" + std::to_string(number) + ".vtu";
    }

    std::string vtu_start(const Frame &frame, const Geometry geometry)
    {
      return vtk_file_start("UnstructuredGrid") +
             vtk_field_data(frame.time, frame.step, radial_power_of(geometry));
    }

    /// A file with the frame's arrays, but no cells.
    std::string empty_vtu_text(Frame frame, const Geometry geometry)
    {
      frame.n_blocks = 0;
      std::string piece;
      Section section([&](const std::uint64_t position, const std::string_view bytes) {
        piece.resize(std::max<std::uint64_t>(piece.size(), position + bytes.size()));
        piece.replace(position, bytes.size(), bytes);
      });
      write_vtu_piece(frame, geometry, section);
      return vtu_start(frame, geometry) + piece + vtk_file_end("UnstructuredGrid");
    }

    /// Deals out the `n_writers` ranks that have blocks evenly among the files.
    void write_pieces(const Frame &frame,
                      const Geometry geometry,
                      const std::vector<std::string> &paths,
                      const std::uint64_t n_writers,
                      const Communicator &communicator)
    {
      const bool writes = frame.n_blocks > 0;
      const std::uint64_t writer = communicator.sum_over_lower_ranks({writes ? 1U : 0U})[0];
      const auto file_of = [&](const std::uint64_t w) -> int {
        return w * paths.size() / n_writers;
      };
      const auto compose = [&](Section &section) {
        if (writer == 0 || file_of(writer - 1) != file_of(writer))
          section.append(vtu_start(frame, geometry));
        write_vtu_piece(frame, geometry, section);
        if (file_of(writer + 1) != file_of(writer))
          section.append(vtk_file_end("UnstructuredGrid"));
      };
      write_jointly(
        paths, writes ? std::optional(file_of(writer)) : std::nullopt, compose, communicator);
    }

    std::string
    pvtu_text(const Frame &frame, const Geometry geometry, const std::vector<std::string> &sources)
    {
      std::string text = vtk_file_start("PUnstructuredGrid", xml_attribute("GhostLevel", "0")) +
                         vtk_field_data(frame.time, frame.step, radial_power_of(geometry)) +
                         declare_vtu_arrays(frame, geometry);
      for (const std::string &source : sources)
        text += "<Piece" + xml_attribute("Source", source) + "/>\n";
      return text + vtk_file_end("PUnstructuredGrid");
    }
  } // namespace

  std::string write_vtu(const Frame &frame,
                        const Geometry geometry,
                        const std::string &directory,
                        const std::string &name,
                        const Communicator &communicator,
                        int n_files)
  {
    const int n_writers = communicator.sum(frame.n_blocks > 0 ? 1 : 0);
    const int n_possible_writers = frame.is_adaptive ? communicator.size() : n_writers;
    if (n_possible_writers == 1)
      {
        write_pieces(frame, geometry, {directory + "/" + name + ".vtu"}, n_writers, communicator);
        return name + ".vtu";
      }

    if (n_files == 0)
      n_files = std::min(n_possible_writers, most_files);
    std::vector<std::string> sources;
    std::vector<std::string> paths;
    for (int file = 0; file < n_files; ++file)
      {
        sources.push_back(piece_file(name, file));
        if (file < n_writers)
          paths.push_back(directory + "/" + sources.back());
      }
    communicator.on_root([&] { make_folder(directory + "/" + name + std::string(pieces_suffix)); });
    write_pieces(frame, geometry, paths, n_writers, communicator);
    communicator.on_root([&] {
      for (int file = n_writers; file < n_files; ++file)
        write_file(directory + "/" + sources[file], empty_vtu_text(frame, geometry));
      write_file(directory + "/" + name + ".pvtu", pvtu_text(frame, geometry, sources));
    });
    return name + ".pvtu";
  }

  int count_vtu_files(const std::string &directory, const std::string &name)
  {
    int n = 0;
    while (std::filesystem::exists(directory + "/" + piece_file(name, n)))
      ++n;
    return n;
  }
} // namespace tercet::internal
