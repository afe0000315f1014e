#pragma once

#include <tercet/base/communicator.h>

#include <filesystem>
#include <map>
#include <string>

namespace tercet::internal
{
  struct File
  {
    /// The same for every path to the file.
    std::string identity;

    std::string bytes;
  };

  /// Reads each file once, since it may be a pipe.
  class FileCache
  {
  public:
    explicit FileCache(const Communicator &communicator)
      : communicator(communicator)
    {}

    /// Collective: the root rank reads at most `most_bytes`, and all ranks get them. If the file
    /// cannot be read, or is too long for `what` it is, all throw an InputError that starts with
    /// the path.
    const File &read(const std::string &path, std::size_t most_bytes, const std::string &what);

    /// `name` itself if `folder` has such a file, and else its expanded_path(). Collective.
    std::string expanded(const std::filesystem::path &folder, const std::string &name) const;

  private:
    const Communicator &communicator;
    std::map<std::string, File> files;
  };
} // namespace tercet::internal
