#pragma once

#include <tercet/keys/key.h>

#include <string>

// The subsections whose keys are an equation's primitive variables.

namespace tercet::internal
{
  inline constexpr const char *initial_section = "Initial state";
  inline constexpr const char *boundary_section = "Boundary state";
  inline constexpr const char *background_section = "Background state";
  inline constexpr const char *exact_section = "Exact solution";

  /// A key for each primitive variable of the case, and of any equation in the vocabulary. In
  /// `meaning`, % stands for the variable.
  void declare_state(KeyList &keys,
                     const std::string &section,
                     const StateFunction &member,
                     const std::string &meaning);

  /// Turns the variables that those keys have read into the settings' states.
  void assemble_states(CaseDraft &draft);
} // namespace tercet::internal
