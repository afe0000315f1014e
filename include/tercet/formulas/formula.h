#pragma once

#include <tercet/formulas/graph.h>

#include <memory>
#include <optional>
#include <vector>

namespace tercet::internal
{
  /// A formula that has been checked: a node of a graph.
  struct Formula
  {
    std::shared_ptr<Graph> graph;
    int node = 0;
    /// Whether the result is a BoundaryKind other than periodic, and not a number.
    bool picks_boundary = false;
    /// Whether the result may be the word `free`, as `from_inside`.
    bool may_be_free = false;

    std::optional<double> constant() const;

    /// For an input's number; all variables count as the first.
    bool depends_on(const int input) const { return ((*graph)[node].inputs >> input & 1) != 0; }
    bool depends_on_position() const { return depends_on(0) || depends_on(1) || depends_on(2); }
  };

  /// These have graphs of their own.
  Formula constant_formula(double value);
  Formula variable_formula(int variable);

  /// Applies the operation of `node` in the first argument's graph. Throws an InputError if an
  /// argument picks a boundary.
  ///
  /// A call that fails gives NaN, and a comparison or a minimum would hide that. So where an
  /// argument depends on a call, its NaN becomes the result.
  Formula apply(Node node, const std::vector<Formula> &arguments);
  Formula apply(Operation operation, const std::vector<Formula> &arguments);

  /// Gives `yes` wherever `test` is not 0, and else `no`.
  Formula choose(const Formula &test, const Formula &yes, const Formula &no);

  /// Returns `formula`, or throws an InputError if it picks a boundary or may be `free`.
  const Formula &as_number(const Formula &formula);
} // namespace tercet::internal
