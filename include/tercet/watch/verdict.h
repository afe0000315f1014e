#pragma once

#include <string>

namespace tercet::internal
{
  /// What the values after a step look like.
  struct Verdict
  {
    enum Level
    {
      sound,
      /// This may be the start of a blow-up, so the state before it is worth keeping.
      suspect,
      doubtful,
      blown_up
    } level = sound;

    /// For a blow-up: the place, the likely cause and the remedy.
    std::string text = {};
  };
} // namespace tercet::internal
