#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// A file is written as a draft and then renamed, so that no half-written file bears a final name.
// Every failure is a RunError that names the file and gives the system's reason.
namespace tercet::internal
{
  /// What a draft's name has after the final one.
  inline constexpr std::string_view draft_suffix = ".part";

  std::string draft_of(const std::string &path);

  /// The open draft of the file at `path`. Several ranks may write to different parts of it,
  /// once each has reserved its own.
  class FileDraft
  {
  public:
    enum class Mode
    {
      create,
      join
    };

    FileDraft(std::string path, Mode mode);
    FileDraft(const FileDraft &) = delete;
    FileDraft &operator=(const FileDraft &) = delete;
    ~FileDraft();

    /// Makes sure that writes within a stretch change no byte beside it. An NFS client otherwise
    /// sends whole pages, with zeros or old bytes for what other machines have written there.
    void reserve(std::uint64_t offset, std::uint64_t size);

    void write(std::uint64_t offset, std::string_view bytes) const;

    /// Unlike the destructor, reports failure: network file systems delay some until now.
    void close();

  private:
    std::string path;
    int descriptor;
  };

  /// Gives the draft of `path` its final name.
  void publish_draft(const std::string &path);

  /// Waits until this machine's writes to the draft of `path` are on the disk, and forgets its
  /// copy of them, so that it next reads what is really there.
  void sync_draft(const std::string &path);

  /// Waits until the name `path` is on the disk.
  void sync_name(const std::string &path);

  /// Removes the draft of `path`, if there is one.
  void discard_draft(const std::string &path);

  /// Writes or replaces a whole file. Not collective.
  void write_file(const std::string &path, const std::string &text);

  /// Creates a folder in an existing one, unless it is there already.
  void make_folder(const std::string &path);
} // namespace tercet::internal
