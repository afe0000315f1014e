#pragma once

#include <tercet/scheme/block_stage.h>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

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

  /// A face in the band along a solid, whose scheme takes them one at a time.
  struct BandFace
  {
    Index index;
    int direction;
    /// The primitive states below and above it.
    std::array<const double *, 2> sides;
  };

  /// Something that a case adds to its equation: a source, gravity, viscosity. The kernel calls
  /// each in turn, a few rows at a time. A term knows no equation's type, so terms add to the time
  /// of a build, and do not multiply it.
  class Term
  {
  public:
    virtual ~Term() = default;

    // What a term declares in its constructor. The defaults are safe, but cost speed.

    /// It works on just the rows that it is given, and reads no farther than the kernel does.
    /// So small blocks may be swept side by side, as a strip.
    bool stays_in_front = false;
    /// It changes nothing where a cell's whole stencil holds one state. With the above, the
    /// kernel may pass over such cells.
    bool keeps_uniform_states = false;

    bool has_source = false;
    bool source_varies_in_time = false;
    /// Its source only makes up for the areas of faces, which cut cells have themselves.
    bool stands_for_areas = false;
    /// It overrides raise_rates().
    bool limits_steps = false;
    /// It reads BlockStage::walls.
    bool needs_walls = false;

    /// Comes once, when the size of the blocks is known.
    virtual void make_room(const Box & /*block_cells*/) {}

    // A stage, in this order.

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

    // The same three for the band along a solid.

    /// The share of the jump in the normal velocity between two primitive states that
    /// adjust_faces() would remove.
    virtual double removed_jump(const double * /*below*/, const double * /*above*/) const
    {
      return 0.;
    }

    virtual void add_band_fluxes(const BlockStage &, const BandFace &, double * /*fluxes*/) const {}

    /// Adds the sources of states at the cells' centres. The checks use it too.
    virtual void
    add_point_sources(ConstView /*states*/, const Box & /*cells*/, const Place &, View /*sources*/)
    {}

    /// Comes before a step, whose length follows from these rates. No ghost cells are filled.
    virtual void raise_rates(const BlockStage &, const Box & /*cells*/, TermRates &) {}
  };

  /// An equation's terms, in the order in which they act.
  class Terms
  {
  public:
    Term &add(std::unique_ptr<Term> term) { return *list.emplace_back(std::move(term)); }

    auto begin() const { return list.begin(); }
    auto end() const { return list.end(); }
    bool empty() const { return list.empty(); }

    bool any(const bool Term::*property) const
    {
      return std::any_of(begin(), end(), [=](const auto &term) { return *term.*property; });
    }

    bool all(const bool Term::*property) const
    {
      return std::all_of(begin(), end(), [=](const auto &term) { return *term.*property; });
    }

    /// That of the case's `Source`, if it has one.
    Term *case_source = nullptr;

  private:
    std::vector<std::unique_ptr<Term>> list;
  };
} // namespace tercet::internal
