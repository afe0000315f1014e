#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace tercet::internal
{
  /// A formula that has been checked, in the form that an Evaluator takes.
  struct Formula
  {
    /// The index of a value that changes: x, y, z, t, and then the definitions that use those.
    using Slot = std::size_t;
    static constexpr Slot time_slot = 3;
    static constexpr Slot first_definition_slot = 4;

    /// A piece of muParser's syntax, a constant, or a value that changes.
    using Symbol = std::variant<std::string, double, Slot>;
    std::vector<Symbol> symbols;

    /// Whether the result is a BoundaryKind other than periodic, and not a number.
    bool picks_boundary = false;

    /// The slots that the formula reads itself. Without any, it is a single constant.
    std::vector<Slot> inputs() const;

    std::optional<double> constant() const;
  };

  void append(Formula &formula, const std::string &syntax);
  void append(Formula &formula, const Formula &part);

  /// Joins formulas and pieces of syntax into a formula that gives a number.
  template <typename... Parts>
  Formula concatenate(const Parts &...parts)
  {
    Formula formula;
    (append(formula, parts), ...);
    return formula;
  }

  Formula bracket(const Formula &formula);

  /// Replaces a formula that reads no slot by its value.
  Formula fold(Formula formula);

  /// Returns `formula`, or throws an InputError if it picks a boundary.
  const Formula &as_number(const Formula &formula);

  /// Gives `yes` wherever `test` is not 0, and else `no`.
  Formula choose(const Formula &test, const Formula &yes, const Formula &no);
} // namespace tercet::internal
