#pragma once

#include <tercet/scheme/block_stage.h>

#include <array>

namespace tercet::internal
{
  /// The numerical fluxes through some faces, and the face averages that they come from. Face i
  /// lies below cell i.
  struct FaceRows
  {
    int direction;
    Box faces;
    /// Both under the face's index.
    View below;
    View above;
    View fluxes;
  };

  /// Something that a case adds to its equation: a source, gravity, viscosity. The kernel calls
  /// each in turn, a few rows at a time. A term knows no equation's type, so terms add to the time
  /// of a build, and do not multiply it.
  class Term
  {
  public:
    virtual ~Term() = default;

    /// Comes first, once the size of the blocks is known.
    virtual void make_room(const Box & /*block_cells*/) {}

    virtual void begin_block(const BlockStage &) {}

    /// Comes before the numerical flux.
    virtual void adjust_faces(const BlockStage &, const FaceRows &) {}

    virtual void add_fluxes(const BlockStage &, const FaceRows &) {}

    /// Adds cell averages to `sources`.
    virtual void add_sources(const BlockStage &,
                             const Box & /*cells*/,
                             const std::array<ConstView, 3> & /*fluxes*/,
                             View /*sources*/)
    {}

    /// Adds the sources of states at the cells' centres.
    virtual void
    add_point_sources(ConstView /*states*/, const Box & /*cells*/, const Place &, View /*sources*/)
    {}

    /// What the term adds to the rate of the waves. It may raise the physics' alarms.
    virtual double largest_rate(const BlockStage &, const Box & /*cells*/) { return 0.; }

    bool has_source = false;
    bool limits_steps = false;
    bool needs_walls = false;
    /// Whether its source only makes up for the areas of faces, which cut cells have themselves.
    bool stands_for_areas = false;
  };
} // namespace tercet::internal
