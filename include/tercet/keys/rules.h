#pragma once

#include <tercet/keys/key.h>

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// The rules about the base mesh and its blocks.
  void check_mesh(const Settings &settings, Problems &problems);

  /// The domain's two ends along an axis, once check_mesh() has found them sound.
  std::optional<std::array<double, 2>>
  sound_extent(const Settings &settings, int direction, const Problems &problems);

  // These two give the rest of a message that starts with a key, or nothing if all is well.
  std::string unless_not_negative(double value);

  /// `choices` are `what`: "a flux for burgers".
  std::string unless_among(const std::string &word,
                           const std::vector<std::string> &choices,
                           const std::string &what);

  /// For the names of variables that a case brings, which are not to be among `taken`.
  std::string unless_good_names(const std::vector<std::string> &names,
                                const std::vector<std::string> &taken = {});

  /// Columns of the frames, and keys that share a subsection with the variables.
  const std::vector<std::string> &reserved_names();

  /// The reader of a key whose leaf is `any_variable`.
  void refuse_placeholder(const Value &value);

  /// Reports a key that is set although it has no meaning `where`: "in 2D".
  void report_inapplicable(const std::string &key, const std::string &where, Problems &problems);

  /// The rest of a message about a key that the paper's variant cannot follow.
  std::string needs_local_variant();

  /// "in 2D".
  std::string in_dimension(int dimension);

  /// " = 0.5, 1", for a message that starts with a key.
  std::string equals(const std::vector<double> &values);

  /// "1, 2", from the text for each direction.
  std::string per_axis(int dimension, const std::function<std::string(int)> &text_of);

  /// "`a`, `b` or `c`".
  std::string code_alternatives(std::vector<std::string> words);
} // namespace tercet::internal
