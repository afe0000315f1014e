#include <tercet/base/errors.h>
#include <tercet/files/files.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    [[noreturn]] void fail(const std::string &path)
    {
      const std::string reason = std::generic_category().message(errno);
      throw RunError("Cannot write " + path + ": " + reason + ".");
    }

    /// `target` is a file or a folder, and `path` the name to report.
    void sync_to_disk(const std::string &target, const std::string &path)
    {
      const int descriptor = ::open(target.c_str(), O_RDONLY | O_CLOEXEC);
      if (descriptor < 0)
        fail(path);
      const int error = ::fsync(descriptor) == 0 ? 0 : errno;
#ifdef POSIX_FADV_DONTNEED
      ::posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
#endif
      ::close(descriptor);
      errno = error;
      if (error != 0 && error != EINVAL) // Some file systems cannot sync a folder.
        fail(path);
    }
  } // namespace

  std::string draft_of(const std::string &path)
  {
    return path + std::string(draft_suffix);
  }

  FileDraft::FileDraft(std::string final_path, const Mode mode)
    : path(std::move(final_path))
    , descriptor(::open(draft_of(path).c_str(),
                        O_WRONLY | O_CLOEXEC | (mode == Mode::create ? O_CREAT | O_TRUNC : 0),
                        0666))
  {
    if (descriptor < 0)
      fail(path);
  }

  FileDraft::~FileDraft()
  {
    if (descriptor >= 0)
      ::close(descriptor);
  }

  void FileDraft::reserve(const std::uint64_t offset, const std::uint64_t size)
  {
    // Linux sends exactly the bytes written if a part of the file is locked, or else if writes are
    // synchronous, which is slower (nfs_can_extend_write in fs/nfs/write.c).
    struct flock stretch = {};
    stretch.l_type = F_WRLCK;
    stretch.l_whence = SEEK_SET;
    stretch.l_start = static_cast<off_t>(offset);
    stretch.l_len = static_cast<off_t>(size); // 0 would stand for all the rest.
    if (size == 0 || ::fcntl(descriptor, F_SETLK, &stretch) == 0)
      return;

    close();
    descriptor = ::open(draft_of(path).c_str(), O_WRONLY | O_CLOEXEC | O_DSYNC);
    if (descriptor < 0)
      fail(path);
  }

  void FileDraft::write(std::uint64_t offset, std::string_view bytes) const
  {
    while (!bytes.empty())
      {
        const ssize_t n = ::pwrite(descriptor, bytes.data(), bytes.size(), offset);
        if (n < 0 && errno == EINTR)
          continue;
        if (n < 0)
          fail(path);
        offset += n;
        bytes.remove_prefix(n);
      }
  }

  void FileDraft::close()
  {
    if (::close(std::exchange(descriptor, -1)) != 0 && errno != EINTR)
      fail(path);
  }

  void publish_draft(const std::string &path)
  {
    if (std::rename(draft_of(path).c_str(), path.c_str()) != 0)
      fail(path);
  }

  void sync_draft(const std::string &path)
  {
    sync_to_disk(draft_of(path), path);
  }

  void sync_name(const std::string &path)
  {
    sync_to_disk(std::filesystem::absolute(path).parent_path(), path);
  }

  void discard_draft(const std::string &path)
  {
    ::unlink(draft_of(path).c_str());
  }

  void write_file(const std::string &path, const std::string &text)
  {
    try
      {
        FileDraft draft(path, FileDraft::Mode::create);
        draft.write(0, text);
        draft.close();
        publish_draft(path);
      }
    catch (const RunError &)
      {
        discard_draft(path);
        throw;
      }
  }

  void make_folder(const std::string &path)
  {
    if (::mkdir(path.c_str(), 0777) != 0 && errno != EEXIST)
      fail(path);
  }
} // namespace tercet::internal
