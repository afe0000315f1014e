#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/settings.h>
#include <tercet/base/vocabulary.h>

namespace tercet::internal
{
  struct Case
  {
    /// They pass validate().
    Settings settings;

    /// A case file with every value used, and no include. Running it repeats the run.
    std::string parameters;
  };

  /// Collective: the root rank reads the files, and all ranks get the same case, or throw the same
  /// InputError. Overrides look like "Mesh/Cells=256,256"; the last one of a key wins.
  Case read_case(const std::string &path,
                 const std::vector<std::string> &overrides,
                 const Vocabulary &vocabulary,
                 const Communicator &communicator);

  /// The same from the entries of a ParameterHandler, which look like overrides.
  Case read_case(const std::vector<std::string> &entries,
                 const Vocabulary &vocabulary,
                 const Communicator &communicator);

  /// A case file with every key, its meaning and its default.
  std::string documented_defaults(const Vocabulary &vocabulary);

  /// The same as a page of the manual, in Markdown.
  std::string key_reference(const Vocabulary &vocabulary);
} // namespace tercet::internal
