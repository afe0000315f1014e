#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>
#include <tercet/base/settings.h>
#include <tercet/output/picture_notes.h>

#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// The numbered frames of a run in the output folder, and solution.pvd and frames.csv, which
  /// list them.
  class FrameSeries
  {
  public:
    /// `earlier_times` are those of the frames that a resumed run has written already. Their files
    /// are left alone, the lists are cut back to them, and the numbering goes on after them.
    /// The folder must exist. Collective.
    FrameSeries(OutputSettings,
                std::string title,
                const Communicator &,
                std::vector<double> earlier_times = {});

    /// Writes the next frame in the formats asked for. Collective; all ranks throw the same
    /// RunError.
    void write(const Frame &, Geometry = Geometry::cartesian);

    const std::vector<double> &times() const { return frame_times; }

    /// The path of the picture that the last write() drew, or nothing.
    std::string last_picture() const { return picture_path; }

    /// On its own pictures, and on others that go with the frames.
    PictureNotes pictures;

  private:
    std::string path_of(const std::string &name) const { return settings.directory + "/" + name; }
    void list_earlier_frames();
    void list(double time, const std::string &file);
    void write_list() const;
    void write_times();

    OutputSettings settings;
    std::string title;
    Communicator communicator;
    std::vector<double> frame_times;
    std::string picture_path;

    /// How many files the .pvtu frames of the run that this one resumes have each, or 0.
    int n_vtu_files = 0;

    /// The entries of solution.pvd, on the root rank.
    std::string data_sets;

    /// The rows of frames.csv, on the root rank.
    std::vector<std::string> time_rows;
  };

  /// Whether the folder has a frames.csv that lists frames. An export, or the user, may have taken
  /// the name for something else, which is then left alone.
  bool has_frame_times(const std::string &directory);

  /// "0012".
  std::string frame_digits(std::size_t number);

  /// The frame to which a file or folder in the output folder belongs, if a run writes that name
  /// for a frame, its lines or its surface. The drafts that a killed run leaves behind count too.
  std::optional<int> frame_number_of(const std::string &entry);
} // namespace tercet::internal
