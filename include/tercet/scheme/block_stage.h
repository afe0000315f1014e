#pragma once

#include <tercet/base/shared_cells.h>
#include <tercet/base/value_range.h>
#include <tercet/scheme/place.h>
#include <tercet/scheme/width_table.h>

#include <array>
#include <string>

namespace tercet::internal
{
  class CutBlock;
  class OpenFaces;

  /// Where the kernel writes a background's own fluxes and sources.
  struct BackgroundRecord
  {
    std::array<View, 3> fluxes;
    View sources;
  };

  /// A steady state on one block. The scheme reconstructs the deviation from it, and subtracts its
  /// own fluxes and sources.
  struct BlockBackground
  {
    /// With ghost cells.
    View cells;
    /// For each direction, its averages just below and just above each face.
    std::array<std::array<SharedCells, 2>, 3> at_faces;
    std::array<SharedCells, 3> fluxes;
    SharedCells sources;
    /// Only with tracers. For each direction, the part of the mass flux that is the scheme's error
    /// and no wind: it is subtracted from the gas, and so carries no tracer.
    std::array<ConstView, 3> false_mass_fluxes;
    /// Only with tracers: the rate at which the wind's mass fluxes would raise a cell's
    /// density. It is the error of their quadrature.
    ConstView false_inflow;
    /// Given while the kernel runs on the background itself.
    const BackgroundRecord *record = nullptr;
  };

  /// How fast terms and faces change the state, where the cells' waves do not tell. Each is the
  /// largest so far.
  struct TermRates
  {
    /// An input: each variable's largest magnitude in the domain.
    const double *scales = nullptr;

    double diffusion = 0.;
    /// Of a source, with the key of the one that has it.
    double stiffness = 0.;
    const std::string *stiff_key = nullptr;
    /// Whether that source turns the state around, rather than damps or feeds it.
    bool oscillates = false;
    /// That of a source which changes abruptly within the step, if any does.
    const std::string *switching_key = nullptr;
    /// A face's speed over its width, for a law by formulas.
    double at_faces = 0.;
  };

  /// What one rank found in a stage and its result.
  struct Findings
  {
    bool admissible = true;
    double rate = 0.;
    /// If given, takes in each variable's along with the rate; see include_extremes().
    ValueRange *extremes = nullptr;
    TermRates term_rates = {};
  };

  /// What the local kernel keeps around its front for the terms. Rows are as long as the state's.
  struct FrontFields
  {
    /// The cells that the front passes through.
    Box cells;
    /// For a gas: the velocity, the enthalpy, the pressure, and the tracers' mass fractions. The
    /// last have their own variables' numbers. They reach as far around the cells as any term asks.
    ConstView primitives;
    /// The state less the background, if there is one.
    ConstView deviations;
    /// The terms' own; see FieldCounts.
    View wide;
    View near;
  };

  /// One Runge-Kutta stage on one block: result = start + weight (state - start + dt L(state)).
  /// In this form a state with L = 0 keeps its bits.
  struct BlockStage
  {
    BlockWidths widths = {};
    Place place;
    const BlockBackground *background = nullptr;
    /// Null unless the block lies at a solid.
    CutBlock *cut = nullptr;
    /// Null unless the block has any.
    OpenFaces *open_faces = nullptr;
    /// Of each variable.
    const ValueRange *ranges = nullptr;
    /// For each side that has walls, if some term asks: positive at the faces that are one. Across
    /// the side, the view begins at those faces.
    std::array<ConstView, 6> walls;

    /// With its ghost cells filled.
    ConstView state;
    /// The kernel sets these.
    FrontFields front;

    /// Empty asks for L(state) itself.
    ConstView start;

    View result;
    double dt = 0.;
    double weight = 1.;
    /// Whether to leave the case's source out; see StageSources.
    bool solves_source_by_cell = false;

    /// If given, each face of a cell with a positive mark takes the first-order flux of
    /// `first_order_state`.
    ConstView marks;
    ConstView first_order_state;

    /// For each side, where to keep the fluxes through it, if anywhere.
    std::array<View, 6> side_fluxes;

    /// If given, takes in the result, a few layers at a time while they are in cache.
    Findings *findings = nullptr;
    /// If given, takes in those that the stage meets.
    TermRates *term_rates = nullptr;
    bool wants_rate = false;
    double end_time = 0.;

    /// The state, start and result of the block that comes next, if known, to be prefetched.
    std::array<ConstView, 3> next_arrays;
  };

  inline bool is_first_order(const BlockStage &stage, const Index &face, const int direction)
  {
    return stage.marks &&
           (*stage.marks(face) > 0. || *stage.marks(moved(face, direction, -1)) > 0.);
  }
} // namespace tercet::internal
