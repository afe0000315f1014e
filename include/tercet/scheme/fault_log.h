#pragma once

#include <string>

namespace tercet::internal
{
  /// The first formula on this rank that has had no valid value for a finite state. Formulas are
  /// also read outside the stages, so this is no part of a stage's findings.
  struct FaultLog
  {
    /// Says which formula it was, when and where.
    std::string first;

    /// False spares the search, in a first try at a step: a failure shows in the result anyway.
    bool is_searching = true;
  };
} // namespace tercet::internal
