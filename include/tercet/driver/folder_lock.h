#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/settings.h>

#include <memory>

namespace tercet::internal
{
  /// Keeps other runs out of an output folder. The root rank locks a file there, which the system
  /// frees when the process ends, however it ends. The file stays, and means nothing by itself.
  ///
  /// A program may start a run while an earlier one of its own still lives. The later run then
  /// takes the folder over, and the earlier may write no more.
  class FolderLock
  {
  public:
    /// Locks a folder that a run has used before, and creates nothing. Throws an InputError if
    /// another process has it. Collective.
    FolderLock(Settings settings, const Communicator &communicator);

    /// Creates the folder, and locks it if that is still to do. Throws an InputError if it cannot
    /// be written to, or if another run has come first. Returns a warning if the file system has
    /// no locks. Collective.
    std::string claim();

    /// Throws a RunError if a later run has claimed the folder. For the root rank.
    void require_claim() const;

  private:
    struct File;

    /// Returns the system's error if there is no lock to be had, and else 0.
    int lock(bool may_create);

    [[noreturn]] void refuse() const;

    Settings settings;
    Communicator communicator;
    std::shared_ptr<File> file;
    int own_claim = 0;

    /// The steps of the checkpoints from which the run has chosen its start.
    std::vector<long long> first_checkpoints;
  };
} // namespace tercet::internal
