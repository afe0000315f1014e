#pragma once

#include <tercet/case_file/keys.h>

// The subsections whose keys are an equation's primitive variables.
namespace tercet::internal
{
  inline constexpr const char *initial_section = "Initial state";
  inline constexpr const char *boundary_section = "Boundary state";
  inline constexpr const char *exact_section = "Exact solution";

  /// One key for each primitive variable of any equation in the vocabulary.
  std::vector<Key> declare_state_keys(CaseDraft &draft, const std::string &section);

  /// Turns the variables that those keys have read into the settings' three states.
  void assemble_states(CaseDraft &draft);
} // namespace tercet::internal
