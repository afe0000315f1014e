#pragma once

#include <tercet/refinement/refinement_criterion.h>

// What a case holds, but its mesh does not. All of these are collective.
namespace tercet::internal
{
  /// "p near x = 0.5, on level 0": the sharpest front in a block that could be finer, whichever
  /// variables the case watches. Empty if there is none, or if the indicator is off.
  std::string unrefined_front(const Problem &problem, const FilledState &state, double time);

  /// The kind of boundary whose share of a side the cells get most wrong.
  struct MisfitKind
  {
    BoundaryKind kind;

    /// The area that cells give it, over the area that the side's formula does.
    double ratio;

    /// A place at which the two differ.
    std::string place;
  };

  /// Empty if all shares are right to 5 %.
  std::optional<MisfitKind> misfit_kind(const Problem &problem, int side);
} // namespace tercet::internal
