#include <tercet/base/config.h>
#include <tercet/base/errors.h>
#include <tercet/driver/log.h>
#include <tercet/driver/study_report.h>
#include <tercet/files/files.h>

#include <filesystem>

namespace tercet::internal
{
  StudyReport::StudyReport(const Case &coarsest,
                           const std::string &directory,
                           const FolderLock &lock,
                           const Communicator &communicator)
    : directory(directory + "/")
    , lock(lock)
    , communicator(communicator)
  {
    page.title = coarsest.settings.name + ": convergence";
    page.parameters = coarsest.parameters;
  }

  void StudyReport::start_mesh(const Settings &settings)
  {
    folder = std::filesystem::path(settings.output.directory).filename().string() + "/";
    caption = std::to_string(settings.mesh.axes[0].cells) + " cells in x";
    if (settings.output.png)
      page.links.push_back({"The run on " + caption, folder + report_name});
    write("Not finished. The study was at " + caption + " when it wrote this page.");
  }

  void StudyReport::finish_mesh(const std::string &line,
                                const std::size_t n_frames,
                                const std::vector<Warning> &warnings)
  {
    page.setup += line;
    page.warnings.clear();
    for (const Warning &warning : warnings)
      page.warnings.push_back(warning.text);
    communicator.on_root([&] {
      std::vector<std::string> pictures = pictures_of_frames(directory + folder, n_frames).back();
      for (std::string &name : pictures)
        name.insert(0, folder);
      if (!pictures.empty())
        page.film.push_back({caption, pictures});
    });
  }

  void StudyReport::break_off(const std::string &reason)
  {
    if (!folder.empty()) // Until a run has started, the study has not claimed its folder.
      write(reason);
  }

  std::string StudyReport::conclude(const std::string &figures)
  {
    page.is_finished = true;
    page.figures = figures;
    page.plots = {"convergence.png"};
    page.links.push_back({"convergence.csv", "convergence.csv"});
    return write("Finished. The frames are the last of each mesh.");
  }

  std::string StudyReport::write(const std::string &status)
  try
    {
      if (TERCET_WITH_CAIRO == 0)
        return "";
      page.status = status;
      communicator.on_root([&] {
        lock.require_claim();
        write_file(directory + report_name, report_html(page));
      });
      return log_line("Report", directory + report_name);
    }
  catch (const Error &error)
    {
      return log_line("Note", std::string("The report is missing or out of date. ") + error.what());
    }
} // namespace tercet::internal
