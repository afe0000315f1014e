#pragma once

#include <tercet/keys/key.h>

#include <deque>

namespace tercet::internal
{
  /// Every key of the draft's case, bound to the draft.
  std::deque<Key> declare_keys(CaseDraft &draft);

  // Its parts.
  void declare_opening_keys(KeyList &keys);
  void declare_equation_keys(KeyList &keys);
  void declare_steady_keys(KeyList &keys);
  void declare_start_keys(KeyList &keys);
  void declare_mesh_keys(KeyList &keys);
  void declare_refinement_keys(KeyList &keys);
  void declare_state_keys(KeyList &keys);
  void declare_boundary_keys(KeyList &keys);
  void declare_scheme_keys(KeyList &keys);
  /// For an equation that is a Gas.
  void declare_solid_keys(KeyList &keys);
  void declare_exact_solution_keys(KeyList &keys);
  void declare_output_keys(KeyList &keys);
  void declare_measurement_keys(KeyList &keys);
  void declare_picture_keys(KeyList &keys);
  void declare_checkpoint_keys(KeyList &keys);

  /// Adds to the draft's problems what its settings break, but for rules that build on an unsound
  /// key.
  void check_rules(const std::deque<Key> &keys, CaseDraft &draft);

  /// Throws one InputError that lists every rule that the settings break. Does not communicate.
  void validate(const Settings &settings, const Vocabulary &vocabulary);

  inline constexpr const char *variant_key = "Scheme/Variant";
} // namespace tercet::internal
