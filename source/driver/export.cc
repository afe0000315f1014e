#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/checkpoint/folder.h>
#include <tercet/checkpoint/reader.h>
#include <tercet/driver/export.h>
#include <tercet/driver/log.h>
#include <tercet/driver/starting_point.h>
#include <tercet/output/frame_series.h>
#include <tercet/output/frame_writer.h>
#include <tercet/output/lines.h>
#include <tercet/output/solver_frame.h>
#include <tercet/output/surface_files.h>

namespace tercet::internal
{
  namespace
  {
    void require_free_name(const std::string &name, const Settings &settings)
    {
      const OutputSettings &output = settings.output;
      if (name.empty() || name.find('/') != std::string::npos || name == "history" ||
          name == "convergence" || (name == "probes" && !output.probes.empty()) ||
          (name == "integrals" && !output.integrals.empty()) ||
          (name == "residual" && is_steady(settings)) ||
          (name == "forces" && settings.solid.shape && output.png) ||
          frame_number_of(name + ".csv"))
        throw InputError("--export cannot use the name \"" + name +
                         "\".\nGive a file name, without folder and ending, that the run's own "
                         "files do not have, such as close-up.");
    }
  } // namespace

  std::string export_checkpoint(const std::string &name,
                                const Settings &settings,
                                const Catalogue &catalogue,
                                const Communicator &communicator)
  {
    require_free_name(name, settings);
    const OutputSettings &output = settings.output;
    if (!output.vtu && !output.csv && !output.png)
      throw InputError(locate(settings, "Output/Formats") +
                       " = none leaves --export nothing to write.\nSet it to vtu, png or csv.");

    StartingPoint start = find_newest_checkpoint(settings, communicator);
    if (!start.saved)
      throw InputError("There is no checkpoint in " + output.directory +
                       " to export.\nRun the case with Checkpoint/At end = true first.");

    // No step follows, so what only limits the steps gives way to the checkpoint.
    start.settings.end_time = start.saved->progress.time;
    int &levels = start.settings.refinement.levels;
    levels = std::max(levels, static_cast<int>(start.saved->finest_level));
    take_up(start, catalogue);
    Solver solver(start.settings, catalogue, communicator);
    restore_checkpoint(checkpoint_path(output.directory, start.step), *start.saved, solver);

    PictureNotes pictures;
    const FrameFiles files = write_frame(frame_of(solver),
                                         settings.mesh.geometry,
                                         name,
                                         output,
                                         settings.name,
                                         communicator,
                                         pictures);
    std::string report = start.report + log_line("Read",
                                                 checkpoint_path(output.directory, start.step) +
                                                   ", at t = " + to_text(start.settings.end_time));
    std::vector<std::string> written = write_lines(solver, name + "-", "", pictures);
    for (const std::string &file : write_surface(solver, name + "-surface", pictures))
      written.push_back(file);
    pictures.require_all_pictures();
    written.insert(written.begin(), {files.vtu, files.csv, files.png});
    for (const std::string &file : written)
      if (!file.empty())
        report += log_line("Written", output.directory + "/" + file);
    for (const std::string &note : pictures.notes())
      report += log_line("Note", note);
    return report;
  }
} // namespace tercet::internal
