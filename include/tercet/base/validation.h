#pragma once

#include <tercet/base/problems.h>
#include <tercet/base/settings.h>
#include <tercet/base/vocabulary.h>

// The rules about values, which hold for settings from a case file and from C++ alike.
namespace tercet::internal
{
  /// Throws one InputError that lists every rule that the settings break. Does not communicate.
  void validate(const Settings &settings, const Vocabulary &vocabulary);

  /// As validate(), but adds to `problems`, and skips rules that build on an unsound key.
  void check_settings(const Settings &settings, const Vocabulary &vocabulary, Problems &problems);

  /// The chosen equation in the chosen dimension, or null.
  const EquationInfo *find_equation(const Settings &settings, const Vocabulary &vocabulary);

  /// Each equation's name, once.
  std::vector<std::string> equation_names(const Vocabulary &vocabulary);

  /// The primitive variables, followed by the conserved ones that have other names.
  std::vector<std::string> variable_names(const EquationInfo &equation);

  /// The variables that the refinement indicator watches.
  std::vector<std::string> watched_variables(const RefinementSettings &, const EquationInfo &);

  /// The key of an axis: "Mesh/X map" for direction 0 and "map".
  std::string axis_key(int direction, const std::string &what);

  /// The key of a side: "Boundaries/Left" for 0.
  std::string side_key(int side);
} // namespace tercet::internal
