#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/case_file/files.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    [[noreturn]] void refuse_unreadable(const std::string &path)
    {
      const std::string reason = std::strerror(errno);
      throw InputError(path + " cannot be read: " + reason +
                       ".\nCheck its name, its folder and its permissions.");
    }

    /// Reads in pieces, since a pipe tells no size beforehand.
    std::string read_bytes(const std::string &path, const std::size_t most_bytes)
    {
      std::error_code ignored;
      if (std::filesystem::is_directory(path, ignored))
        throw InputError(path + " is a folder.\nName a case file, such as one that ends in .prm.");
      const std::unique_ptr<std::FILE, int (*)(std::FILE *)> file(std::fopen(path.c_str(), "rb"),
                                                                  &std::fclose);
      if (!file)
        refuse_unreadable(path);

      std::string bytes;
      std::array<char, 16384> piece{};
      while (const std::size_t n = std::fread(piece.data(), 1, piece.size(), file.get()))
        {
          if (bytes.size() + n > most_bytes)
            throw InputError(path + " exceeds the limit of " + bytes_text(limits::file_bytes) +
                             " for a case with its includes.\nCheck that it is a case file.");
          bytes.append(piece.data(), n);
        }
      if (std::ferror(file.get()) != 0)
        refuse_unreadable(path);
      return bytes;
    }
  } // namespace

  File
  read_file(const std::string &path, const std::size_t most_bytes, const Communicator &communicator)
  {
    File file;
    communicator.on_root([&] {
      file.bytes = read_bytes(path, most_bytes);
      std::error_code error;
      const std::filesystem::path canonical = std::filesystem::canonical(path, error);
      file.identity = error ? path : canonical.string();
    });
    return {communicator.broadcast(file.identity), communicator.broadcast(file.bytes)};
  }
} // namespace tercet::internal
