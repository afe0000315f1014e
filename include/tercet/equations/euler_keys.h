#pragma once

#include <tercet/base/vocabulary.h>

namespace tercet::internal
{
  /// Gives the description of the Euler equations their keys, words and exact solution.
  void complete_euler(EquationInfo &info);
} // namespace tercet::internal
