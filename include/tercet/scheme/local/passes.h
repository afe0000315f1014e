#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/base/value_range.h>
#include <tercet/scheme/block_stage.h>
#include <tercet/scheme/prefetch.h>
#include <tercet/scheme/width_table.h>

// What the local variant asks of an equation. All arrays of a pass have rows of one length.
namespace tercet::internal
{
  enum class LocalLimiter
  {
    h3lc,
    mp5
  };

  /// The admissible face averages of some cells along one direction.
  struct FacePass
  {
    Box cells;
    int direction;
    const WidthTable *widths;
    ValueRange range;
    ConstView averages;
    View lower_faces;
    View upper_faces;
    /// From a background, in the layout of the averages. If given, these supply the differences.
    ConstView deviations = {};
  };

  /// For each wave: its differences to the neighbours and its α, and what a function H makes of
  /// them. The five differ only in their data.
  struct WaveArrays
  {
    View below;
    View above;
    View alpha;
    View fall;
    View rise;
  };

  /// What the variation along the faces of one direction means for them, cell by cell.
  struct CorrectionPass
  {
    Box cells;
    int direction;
    BlockWidths widths;
    ConstView averages;

    /// As LocalPasses::derive() writes them.
    ConstView derived;

    /// The order-fix's addition to the flux, and then a component that is positive at a shock.
    View corrections;
    bool order_fix;
  };

  /// The average fluxes through some faces. Face i lies below cell i.
  struct LocalFluxPass
  {
    Box faces;
    int direction;
    const WidthTable *widths;
    ConstView lower_faces;
    ConstView upper_faces;
    ConstView corrections;
    View fluxes;
    bool order_fix;

    /// One row of six components, for the pass's own use.
    View room;

    Prefetch prefetch;
    const BlockStage *stage;
  };

  /// The children of one cell for each lane of a pack.
  struct SplitPass
  {
    ConstView coarse;
    const Index *parents;
    BlockWidths widths;
    ValueRange range;

    /// x counts the parents, and y the children of each.
    View families;
    /// As for the faces. If given, the children are deviations too.
    ConstView deviations = {};
  };

  class LocalPasses
  {
  public:
    virtual ~LocalPasses() = default;

    virtual void reconstruct(LocalLimiter limiter, const FacePass &pass) const = 0;

    /// What comes before and after a function H, for reconstructions other than those limiters.
    virtual void decompose(const FacePass &pass, const WaveArrays &waves) const = 0;
    virtual void recompose(const FacePass &pass, const WaveArrays &waves) const = 0;

    /// The variables that correct() reads besides the averages, of which there may be none.
    virtual int n_derived() const = 0;
    virtual void derive(ConstView averages, const Box &cells, View derived) const = 0;

    virtual void correct(const CorrectionPass &pass) const = 0;
    virtual void fluxes(const LocalFluxPass &pass) const = 0;
    virtual void split(const SplitPass &pass) const = 0;
  };
} // namespace tercet::internal
