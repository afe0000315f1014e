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

  /// Those of the faces that lie on the lower (0) or upper (1) side, if that has walls.
  inline Box faces_on_side(const BlockStage &stage, const FaceRows &rows, const int upper)
  {
    const int d = rows.direction;
    const ConstView &walls = stage.walls[2 * d + upper];
    return walls ? intersection(rows.faces,
                                rows.faces.with_range(d, walls.first[d], walls.first[d] + 1))
                 : Box();
  }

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

    // What a term declares in its constructor.

    /// How many cells beyond the faces or cells in work it reads FrontFields::primitives: up to 2.
    /// With 2 it may read as far along the diagonals.
    int reach = 0;
    /// It changes nothing where a cell's whole stencil holds one state, so the kernel may pass over
    /// such cells.
    bool keeps_uniform_states = false;

    bool has_source = false;
    bool source_varies_in_time = false;
    /// It overrides read_diffusivities().
    bool diffusivity_varies_in_time = false;
    /// Its source only makes up for the areas of faces, which cut cells have themselves.
    bool stands_for_areas = false;
    /// It overrides raise_rates() and raise_stage_rates().
    bool limits_steps = false;
    /// It reads BlockStage::walls.
    bool needs_walls = false;

    // A stage, in this order. It may be that of a whole strip.

    /// Fills its own fields in the rows that the front has reached, if its reach is 2. The `wide`
    /// ones lead by a cell.
    virtual void derive(const BlockStage &, const Box & /*wide*/, const Box & /*near*/) {}

    /// Comes before the numerical flux.
    virtual void adjust_faces(const BlockStage &, const FaceRows &) {}

    virtual void add_fluxes(const BlockStage &, const FaceRows &) {}

    /// Adds cell averages to `sources`.
    virtual void add_sources(const BlockStage &,
                             const Box & /*cells*/,
                             const std::array<ConstView, 3> & /*fluxes*/,
                             View /*sources*/)
    {}

    /// Tells whether the stage has outrun the step; see must_retry().
    virtual void raise_stage_rates(const BlockStage &,
                                   const Box & /*cells*/,
                                   const std::array<ConstView, 3> & /*fluxes*/,
                                   TermRates &)
    {}

    // The faces, fluxes and sources of the band along a solid.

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

    /// Likewise, for the times within a step. Writes at most as many as there are variables.
    virtual void read_diffusivities(const BlockStage &, const Box & /*cells*/, View /*result*/) {}
  };

  /// The components that the kernel's rings hold for the terms. A term that needs one takes the
  /// present count as its number, and raises that.
  struct FieldCounts
  {
    /// In cells up to two around those in work, and up to one.
    int wide = 0;
    int near = 0;
    /// On faces. They follow the fluxes' own components.
    int on_faces = 0;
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

    int reach() const
    {
      int farthest = 0;
      for (const auto &term : list)
        farthest = std::max(farthest, term->reach);
      return farthest;
    }

    FieldCounts fields;

    /// That of the case's `Source`, if it has one.
    Term *case_source = nullptr;

  private:
    std::vector<std::unique_ptr<Term>> list;
  };
} // namespace tercet::internal
