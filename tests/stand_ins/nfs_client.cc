// Preloaded into a process, this makes it treat drafts as a Linux NFS client on a machine of its
// own does: a write that is neither locked nor synchronous sends its page from the start, as this
// process knows it. NFS_FAULT in the environment may add one of:
//
//   no locks   Every lock fails, as on a cluster file system that is mounted without them.
//   lose NAME  Writes beyond the first 40,000 bytes of the draft of NAME arrive as zeros.

#include <fcntl.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <string>

namespace
{
  constexpr off_t page_bytes = 4096;

  std::string fault()
  {
    const char *text = std::getenv("NFS_FAULT");
    return text != nullptr ? text : "";
  }

  std::filesystem::path path_of(const int descriptor)
  {
    std::error_code ignored;
    return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored);
  }

  /// Whether a lock of this process covers the byte. A lock of the open file itself would clash.
  bool is_locked(const int descriptor, const off_t offset)
  {
    struct flock lock = {F_WRLCK, SEEK_SET, offset, 1, 0};
    syscall(SYS_fcntl, descriptor, F_OFD_GETLK, &lock);
    return lock.l_type != F_UNLCK && lock.l_pid == getpid();
  }

  ssize_t send(const int descriptor, const void *bytes, const size_t size, const off_t offset)
  {
    return syscall(SYS_pwrite64, descriptor, bytes, size, offset);
  }

  void send_start_of_page(const int descriptor, const std::string &known, const off_t offset)
  {
    const off_t start = offset / page_bytes * page_bytes;
    if (start < offset && known[offset - 1] == '\0')
      usleep(100'000); // The worst case: the machine that owns these bytes comes first.
    send(descriptor, &known[start], offset - start, start);
  }

  int without_locks()
  {
    errno = ENOLCK;
    return -1;
  }
} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset)
{
  const std::filesystem::path path = path_of(descriptor);
  if (path.extension() != ".part")
    return send(descriptor, bytes, size, offset);
  if (fault() == "lose " + path.stem().string() && offset > 40'000)
    return send(descriptor, std::string(size, '\0').data(), size, offset);

  static std::map<std::string, std::string> cache;
  std::string &known = cache[path];
  known.resize(std::max(known.size(), offset + size));
  known.replace(offset, size, static_cast<const char *>(bytes), size);
  if ((syscall(SYS_fcntl, descriptor, F_GETFL) & O_DSYNC) == 0 && !is_locked(descriptor, offset))
    send_start_of_page(descriptor, known, offset);
  return send(descriptor, bytes, size, offset);
}

extern "C" int fcntl(int descriptor, int command, ...)
{
  va_list rest;
  va_start(rest, command);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  if (command == F_SETLK && fault() == "no locks" && path_of(descriptor).extension() == ".part")
    return without_locks();
  return static_cast<int>(syscall(SYS_fcntl, descriptor, command, argument));
}

extern "C" int flock(int descriptor, int operation) noexcept
{
  if (fault() == "no locks")
    return without_locks();
  return static_cast<int>(syscall(SYS_flock, descriptor, operation));
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
