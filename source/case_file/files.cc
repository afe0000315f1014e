#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/case_file/files.h>
#include <tercet/keys/paths.h>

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
    std::string
    read_bytes(const std::string &path, const std::size_t most_bytes, const std::string &too_long)
    {
      std::error_code ignored;
      if (std::filesystem::is_directory(path, ignored))
        throw InputError(path + " is a folder.\nName a file in it.");
      const std::unique_ptr<std::FILE, int (*)(std::FILE *)> file(std::fopen(path.c_str(), "rb"),
                                                                  &std::fclose);
      if (!file)
        refuse_unreadable(path);

      std::string bytes;
      std::array<char, 16384> piece{};
      while (const std::size_t n = std::fread(piece.data(), 1, piece.size(), file.get()))
        {
          if (bytes.size() + n > most_bytes)
            throw InputError(too_long);
          bytes.append(piece.data(), n);
        }
      if (std::ferror(file.get()) != 0)
        refuse_unreadable(path);
      return bytes;
    }
  } // namespace

  const File &
  FileCache::read(const std::string &path, const std::size_t most_bytes, const std::string &what)
  {
    const std::string too_long = path + " exceeds the limit of " +
                                 bytes_text(std::max(most_bytes, limits::file_bytes)) + " for " +
                                 what + ".\nCheck that it is the right file.";
    if (const auto known = files.find(path); known != files.end())
      {
        if (known->second.bytes.size() > most_bytes)
          throw InputError(too_long);
        return known->second;
      }

    File file;
    communicator.on_root([&] {
      file.bytes = read_bytes(path, most_bytes, too_long);
      std::error_code error;
      const std::filesystem::path canonical = std::filesystem::canonical(path, error);
      file.identity = error ? path : canonical.string();
    });
    return files[path] = {communicator.broadcast(file.identity),
                          communicator.broadcast(std::move(file.bytes))};
  }

  std::string FileCache::expanded(const std::filesystem::path &folder,
                                  const std::string &name) const
  try
    {
      std::error_code ignored;
      const bool is_file = communicator.is_root() && exists(folder / name, ignored);
      return communicator.any(is_file) ? name : expanded_path(name, communicator);
    }
  catch (const InputError &error)
    {
      throw InputError(name + " " + error.what());
    }
} // namespace tercet::internal
