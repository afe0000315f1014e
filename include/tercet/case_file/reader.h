#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/limits.h>
#include <tercet/case_file/files.h>
#include <tercet/case_file/key_index.h>
#include <tercet/case_file/statements.h>
#include <tercet/keys/key.h>

#include <filesystem>

namespace tercet::internal
{
  /// Follows subsections and includes, and puts each key's text and origin into a draft. What is
  /// wrong goes to the draft's problems.
  class Reader
  {
  public:
    Reader(const std::deque<Key> &keys, CaseDraft &draft, FileCache &files);

    /// Collective. Throws an InputError if the file cannot be read at all, or sets nothing.
    /// Overrides look like "Mesh/Cells=64,64".
    void read_case(const std::string &path, const std::vector<std::string> &overrides);

    /// The same for what a ParameterHandler holds, in the form of overrides. Paths are relative to
    /// the working folder.
    void read_entries(const std::vector<std::string> &entries);

    /// Whether every included file was read. If not, nobody can tell which keys are missing.
    bool has_all_files() const { return is_whole; }

    /// See CaseDraft::load. A path is relative to the file that set the key. Collective.
    const std::string &
    load(const std::string &key, std::string &path, std::size_t most_bytes, const char *what) const;

    /// See CaseDraft::find.
    std::string find(const std::string &key, const std::string &path) const;

  private:
    /// A file that is being read.
    struct Source
    {
      /// Relative to the case file's folder.
      std::filesystem::path name;

      /// The subsection in which the file starts, and the current one.
      std::string outer_section;
      std::string section;

      /// Where the file opened the current subsection, if it did.
      std::string section_origin = {};

      /// Where the file set each key.
      std::map<std::string, int> lines = {};
    };

    const KeyIndex index;
    CaseDraft &draft;
    FileCache &files;
    /// The folder of the file that set each key.
    std::map<std::string, std::filesystem::path> folders;

    std::filesystem::path folder;

    /// The files that include the current one, and that one.
    std::vector<std::string> identities;

    std::size_t bytes_left = limits::file_bytes;
    int n_includes = 0;
    bool has_statements = false;
    bool is_whole = true;

    void read_override(const std::string &option);
    void read(Source source);
    void follow(const Statement &statement, Source &source);
    void open_section(const Statement &statement, const std::string &origin, Source &source);
    void close_section(const Statement &statement, const std::string &origin, Source &source);
    void include(const Statement &statement, const std::string &origin, const Source &source);

    /// For a name like "Definitions/mach". Returns whether there is such a definition.
    bool replace_definition(const Statement &statement, const std::string &origin);

    /// Whether this leaves the key of another equation's variable empty, as a ParameterHandler does
    /// when it prints all that it has.
    bool is_vacant(const std::string &key, const std::string &value) const;

    /// Returns the key, if it is known and was set.
    std::optional<std::string>
    set(const Statement &statement, const std::string &origin, const std::string &section);
  };
} // namespace tercet::internal
