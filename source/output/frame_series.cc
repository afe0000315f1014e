#include <tercet/base/text.h>
#include <tercet/files/files.h>
#include <tercet/output/frame_series.h>
#include <tercet/output/frame_writer.h>
#include <tercet/output/growing_table.h>
#include <tercet/output/vtk_xml.h>
#include <tercet/output/vtu.h>

#include <unistd.h>

#include <algorithm>
#include <charconv>

namespace tercet::internal
{
  namespace
  {
    const std::string frame_prefix = "solution-";

    std::string frame_name(const std::size_t number)
    {
      return frame_prefix + frame_digits(number);
    }

    /// The name that a line's or a surface's file would have as its frame's: solution-0002.csv for
    /// line-1-0002.csv.
    std::string as_frame_file(const std::string &name)
    {
      if (const std::string surface = "surface-"; name.rfind(surface, 0) == 0)
        return frame_prefix + name.substr(surface.size());
      const std::string start = "line-";
      const std::size_t dash = name.find_first_not_of("0123456789", start.size());
      const bool is_of_line =
        name.rfind(start, 0) == 0 && dash != std::string::npos && dash > start.size() &&
        name[dash] == '-' &&
        (name.find(".csv") != std::string::npos || name.find(".png") != std::string::npos);
      return is_of_line ? frame_prefix + name.substr(dash + 1) : name;
    }
  } // namespace

  std::string frame_digits(const std::size_t number)
  {
    const std::string digits = std::to_string(number);
    return std::string(4 - std::min<std::size_t>(digits.size(), 4), '0') + digits;
  }

  FrameSeries::FrameSeries(OutputSettings output_settings,
                           std::string title,
                           const Communicator &communicator,
                           std::vector<double> earlier_times)
    : settings(std::move(output_settings))
    , title(std::move(title))
    , communicator(communicator)
    , frame_times(std::move(earlier_times))
  {
    if (frame_times.empty())
      return;
    communicator.on_root([this] {
      list_earlier_frames();
      write_times();
    });
    n_vtu_files = static_cast<int>(communicator.sum(n_vtu_files));
  }

  void FrameSeries::write(const Frame &frame, const Geometry geometry)
  {
    const FrameFiles files = write_frame(frame,
                                         geometry,
                                         frame_name(frame_times.size()),
                                         settings,
                                         title,
                                         communicator,
                                         pictures,
                                         n_vtu_files);
    if (!files.vtu.empty())
      communicator.on_root([&] {
        list(frame.time, files.vtu);
        write_list();
      });
    picture_path = files.png.empty() ? "" : path_of(files.png);
    frame_times.push_back(frame.time);
    communicator.on_root([this] { write_times(); });
  }

  void FrameSeries::list_earlier_frames()
  {
    // The earlier run may have had other ranks and formats, so only the folder knows the files.
    for (std::size_t number = 0; number < frame_times.size(); ++number)
      for (const char *extension : {".pvtu", ".vtu"})
        if (const std::string file = frame_name(number) + extension;
            ::access(path_of(file).c_str(), F_OK) == 0)
          {
            list(frame_times[number], file);
            if (n_vtu_files == 0)
              n_vtu_files = count_vtu_files(settings.directory, frame_name(number));
            break;
          }
    if (!data_sets.empty())
      write_list();
  }

  void FrameSeries::list(const double time, const std::string &file)
  {
    data_sets += "<DataSet" + xml_attribute("timestep", to_exact_text(time)) + " part=\"0\"" +
                 xml_attribute("file", file) + "/>\n";
  }

  void FrameSeries::write_list() const
  {
    write_file(path_of("solution.pvd"),
               vtk_file_start("Collection") + data_sets + vtk_file_end("Collection"));
  }

  void FrameSeries::write_times()
  {
    const std::string path = path_of("frames.csv");
    if (::access(path.c_str(), F_OK) == 0 && !has_frame_times(settings.directory))
      return;
    for (std::size_t number = time_rows.size(); number < frame_times.size(); ++number)
      time_rows.push_back(std::to_string(number) + "," + to_exact_text(frame_times[number]) + "\n");
    write_file(path, "frame,time\n" + join(time_rows, ""));
  }

  bool has_frame_times(const std::string &directory)
  {
    return csv_header(directory + "/frames.csv") == std::vector<std::string>{"frame", "time"};
  }

  std::optional<int> frame_number_of(const std::string &entry)
  {
    const std::string file_name = as_frame_file(entry);
    if (file_name.compare(0, frame_prefix.size(), frame_prefix) != 0)
      return std::nullopt;
    int number = -1;
    std::from_chars(
      file_name.data() + frame_prefix.size(), file_name.data() + file_name.size(), number);
    if (number < 0)
      return std::nullopt;

    const std::string name = frame_name(number);
    if (file_name == name + std::string(pieces_suffix))
      return number;
    for (const char *extension : {".vtu", ".pvtu", ".csv", ".png"})
      if (file_name == name + extension ||
          file_name == name + extension + std::string(draft_suffix))
        return number;
    return std::nullopt;
  }
} // namespace tercet::internal
