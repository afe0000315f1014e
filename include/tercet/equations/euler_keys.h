#pragma once

#include <tercet/scheme/catalogue.h>

namespace tercet::internal
{
  /// Gives the description of the Euler equations their keys, words and exact solution.
  void complete_euler(EquationInfo &info);

  /// Lets the entry of the bare gas add what those keys ask for.
  void add_euler_terms(Catalogue::EquationEntry &entry);
} // namespace tercet::internal
