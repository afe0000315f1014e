#pragma once

#include <tercet/scheme/local/passes.h>

#include <optional>

namespace tercet::internal
{
  /// The face averages of some cells along one direction.
  struct ReconstructionPass
  {
    Box cells;
    int direction;
    int n_components;
    const WidthTable *widths;
    const double *alpha;
    ConstView averages;
    View lower_faces;
    View upper_faces;
    bool vectorize;
  };

  /// The same from differences and an α for each cell: half of H towards each face.
  struct RisePass
  {
    Box cells;
    int direction;
    int n_components;
    const WidthTable *widths;
    WaveArrays waves;
    bool vectorize;
  };

  /// Applies a function H, whose type it hides, variable by variable.
  class Reconstructor
  {
  public:
    virtual ~Reconstructor() = default;
    virtual void reconstruct(const ReconstructionPass &pass) const = 0;
    virtual void find_rises(const RisePass &pass) const = 0;

    /// What the local variant runs instead of H, if it has a limiter of its own for it.
    std::optional<LocalLimiter> local_limiter;
  };
} // namespace tercet::internal
