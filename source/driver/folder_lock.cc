#include <tercet/base/errors.h>
#include <tercet/checkpoint/folder.h>
#include <tercet/driver/folder_lock.h>
#include <tercet/output/output_folder.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <map>
#include <system_error>

namespace tercet::internal
{
  /// An open lock file, which the runs of one process share.
  struct FolderLock::File
  {
    explicit File(const int descriptor)
      : descriptor(descriptor)
    {}

    File(const File &) = delete;
    ~File() { ::close(descriptor); }

    /// Takes over `descriptor`, and returns the File that this process has of it already, if any.
    static std::shared_ptr<File> share(const int descriptor)
    {
      static std::map<std::pair<dev_t, ino_t>, std::weak_ptr<File>> files;
      for (auto entry = files.begin(); entry != files.end();)
        entry = entry->second.expired() ? files.erase(entry) : std::next(entry);

      const auto opened = std::make_shared<File>(descriptor);
      struct stat status = {};
      ::fstat(descriptor, &status);
      return files.try_emplace({status.st_dev, status.st_ino}, opened).first->second.lock();
    }

    int descriptor;
    int n_claims = 0;
  };

  FolderLock::FolderLock(Settings case_settings, const Communicator &communicator)
    : settings(std::move(case_settings))
    , communicator(communicator)
  {
    if (settings.output.directory.empty())
      return;
    communicator.on_root([this] { lock(false); });
    first_checkpoints = checkpoint_steps(settings.output.directory, communicator);
  }

  std::string FolderLock::claim()
  {
    const std::string &directory = settings.output.directory;
    std::string warning;
    communicator.on_root([&] {
      create_output_folder(settings);
      if (const int error = lock(true); error != 0)
        warning = directory + " cannot be locked: " + std::generic_category().message(error) +
                  ".\nSee to it that no other run uses this folder at the same time.";
    });

    // In a new folder, another run may have come and gone while this one was set up.
    if (checkpoint_steps(directory, communicator) != first_checkpoints)
      refuse();
    if (file)
      own_claim = ++file->n_claims;
    return communicator.broadcast(warning);
  }

  void FolderLock::require_claim() const
  {
    if (file && file->n_claims != own_claim)
      throw RunError("A later simulation has taken over " + settings.output.directory +
                     ".\nGive each simulation an Output/Directory of its own.");
  }

  int FolderLock::lock(const bool may_create)
  {
    // NFS passes on only the locks of files that are open for writing. Elsewhere reading serves
    // too, as it must for the file of another user.
    const std::string path = settings.output.directory + "/.tercet-lock";
    int descriptor = ::open(path.c_str(), O_RDWR | O_CLOEXEC | (may_create ? O_CREAT : 0), 0666);
    if (descriptor < 0 && errno == EACCES)
      descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
      return errno;

    file = File::share(descriptor);
    if (::flock(file->descriptor, LOCK_EX | LOCK_NB) == 0)
      return 0;
    if (errno == EWOULDBLOCK)
      refuse();
    return errno;
  }

  void FolderLock::refuse() const
  {
    throw InputError(locate(settings, "Output/Directory") + " = " + settings.output.directory +
                     " is in use by another run.\nWait for its end, or choose another folder. If "
                     "you meant one run on several ranks, start it with the launcher of the MPI "
                     "that Tercet was built with.");
  }
} // namespace tercet::internal
