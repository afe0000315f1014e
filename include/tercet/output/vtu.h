#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>

#include <string>
#include <string_view>

namespace tercet::internal
{
  /// What the name of the folder beside a .pvtu file has in place of ".pvtu".
  inline constexpr std::string_view pieces_suffix = ".pieces";

  /// Writes `name`.vtu if a single rank has blocks, and no other can get any. Otherwise writes
  /// `name`.pvtu and a folder of files, each with the pieces of some consecutive ranks, or with an
  /// empty one. Returns the name of the file to open. Collective.
  ///
  /// VisIt takes the number of files from a series' first frame, so it must not change. For
  /// `n_files` = 0 there is one for each rank that has or can get blocks, and 32 at most.
  std::string write_vtu(const Frame &,
                        Geometry,
                        const std::string &directory,
                        const std::string &name,
                        const Communicator &,
                        int n_files = 0);

  /// The number of files beside `name`.pvtu. Not collective.
  int count_vtu_files(const std::string &directory, const std::string &name);
} // namespace tercet::internal
