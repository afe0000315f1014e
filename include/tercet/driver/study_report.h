#pragma once

#include <tercet/case_file/case_file.h>
#include <tercet/driver/folder_lock.h>
#include <tercet/output/report.h>
#include <tercet/problem/progress.h>

namespace tercet::internal
{
  /// The report.html of a convergence study, whose film goes through the meshes' last frames. A
  /// build without Cairo writes none. Collective.
  class StudyReport
  {
  public:
    StudyReport(const Case &coarsest,
                const std::string &directory,
                const FolderLock &lock,
                const Communicator &communicator);

    /// Links to a mesh's own report, whose run has started.
    void start_mesh(const Settings &settings);

    /// `line` is the log's on the mesh, and `warnings` are those of the study so far.
    void finish_mesh(const std::string &line,
                     std::size_t n_frames,
                     const std::vector<Warning> &warnings);

    /// Says why the study has ended early.
    void break_off(const std::string &reason);

    /// Returns the log's line on the page.
    std::string conclude(const std::string &figures);

  private:
    /// Returns the log's line on the page, or on why there is none.
    std::string write(const std::string &status);

    std::string directory;
    const FolderLock &lock;
    Communicator communicator;
    Report page;

    /// Of the present mesh.
    std::string folder;
    std::string caption;
  };
} // namespace tercet::internal
