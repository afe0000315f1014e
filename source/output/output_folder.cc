#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/files/files.h>
#include <tercet/output/csv.h>
#include <tercet/output/frame_series.h>
#include <tercet/output/growing_table.h>
#include <tercet/output/output_folder.h>
#include <tercet/output/report.h>

#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace tercet::internal
{
  namespace
  {
    /// Whether a name in a frame's folder is a piece's, such as 12.vtu, or that of its draft.
    bool is_piece(const std::string &name)
    {
      const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
      const std::string rest = name.substr(digits);
      return digits > 0 && (rest == ".vtu" || rest == ".vtu" + std::string(draft_suffix));
    }

    /// Removes a file, or a folder of pieces. A folder that holds anything else stays with that.
    void remove_result(const std::filesystem::path &path)
    {
      if (std::filesystem::is_directory(std::filesystem::symlink_status(path)))
        {
          for (const auto &entry : std::filesystem::directory_iterator(path))
            if (is_piece(entry.path().filename()))
              std::filesystem::remove(entry.path());
          if (!std::filesystem::is_empty(path))
            return;
        }
      std::filesystem::remove(path);
    }
  } // namespace

  void create_output_folder(const Settings &settings)
  {
    const std::string &directory = settings.output.directory;
    std::error_code error;
    std::filesystem::create_directories(directory, error);
    if (!error && access(directory.c_str(), W_OK | X_OK) != 0)
      error.assign(errno, std::generic_category());
    if (error)
      throw InputError(locate(settings, "Output/Directory") + " = " + directory +
                       " cannot be written to: " + error.message() + ".\nChoose another folder.");
  }

  void remove_stale_results(const std::string &directory, const int first_frame)
  {
    std::vector<std::filesystem::path> stale;

    // An export, or the user, may have taken these names for something else.
    const auto first_line = [&](const char *name) {
      std::string line;
      std::getline(std::ifstream(directory + name), line);
      return line;
    };
    if (first_line("/probes.csv").rfind("time,probe,", 0) == 0)
      {
        stale.emplace_back(directory + "/probes.png");
        if (first_frame == 0)
          stale.emplace_back(directory + "/probes.csv");
      }
    // The columns of Output/Integrals follow those of the extrema.
    const std::string header = first_line("/history.csv");
    if (header.find("_integral", header.rfind("_max")) != std::string::npos)
      stale.emplace_back(directory + "/integrals.png");

    if (header.find(",moment_z") != std::string::npos)
      stale.emplace_back(directory + "/forces.png");
    if (contains(csv_fields(header), "residual"))
      stale.emplace_back(directory + "/residual.png");
    if (has_frame_times(directory))
      stale.emplace_back(directory + "/frames.csv");
    if (const std::string report = directory + "/" + report_name; is_report(report))
      stale.emplace_back(report);

    for (const auto &entry : std::filesystem::directory_iterator(directory))
      {
        const std::string name = entry.path().filename();
        if (name == "summary.json" || name == "solution.pvd" ||
            frame_number_of(name).value_or(-1) >= first_frame)
          stale.push_back(entry.path());
      }
    for (const auto &path : stale)
      remove_result(path);
  }
} // namespace tercet::internal
