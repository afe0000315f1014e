#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/base/vocabulary.h>
#include <tercet/scheme/fault_log.h>
#include <tercet/scheme/local/passes.h>
#include <tercet/scheme/prefetch.h>
#include <tercet/scheme/side_rule.h>
#include <tercet/scheme/term.h>
#include <tercet/scheme/tracer_groups.h>
#include <tercet/scheme/wall_rule.h>
#include <tercet/scheme/width_table.h>

#include <memory>

namespace tercet::internal
{
  /// The ratio of two cells' sensors above which a shock lies between them.
  inline constexpr double shock_ratio = 1.5;

  /// A cell's rate is the largest of three speeds over widths, each times its weight.
  struct RateWeights
  {
    /// The fastest waves, summed over the directions.
    double waves = 1.;

    /// The fastest wave along any one direction.
    double one_wave = 0.;

    /// The flow, summed over the directions.
    double flow = 0.;
  };

  /// result = start + weight (state - start + dt L), with L from fluxes and sources. Those and the
  /// state have rows of one length, and the start and the result have one layout.
  struct UpdatePass
  {
    Box cells;
    std::array<const double *, 3> inverse_widths;
    std::array<ConstView, 3> fluxes;

    /// Empty if there are none.
    ConstView sources;

    ConstView state;

    /// Empty asks for L itself.
    ConstView start;

    View result;
    double dt;
    double weight;

    /// See Place.
    ConstView ground = {};
  };

  /// The paper's numerical fluxes at the centres of some faces. Face i lies below cell i.
  struct FluxPass
  {
    Box faces;
    int direction;
    BlockWidths widths;
    ConstView averages;

    /// These two and the fluxes have rows of one length.
    ConstView lower_faces;
    ConstView upper_faces;

    /// Empty unless the flux is a hybrid, and a shock may be near.
    ConstView sensor;

    View fluxes;
    bool order_fix;
    Prefetch prefetch;
    const BlockStage *stage;
  };

  struct Medium;

  /// What is known of an equation's flux, and of the numerical one.
  struct FluxTraits
  {
    /// An index into GeneralFluxes, or `own_flux`.
    int kind = 0;
    bool is_linear = false;
    bool has_sensor = false;

    /// For a law by formulas.
    bool varies_in_space = false;
    bool varies_in_time = false;
    /// The keys of its speeds, for each direction. Empty if they need no check.
    std::vector<std::string> speed_keys;
    /// Null unless it may have interfaces.
    std::shared_ptr<const Medium> medium;
  };

  /// What the log is to say.
  struct Advice
  {
    /// On the case as it is set.
    std::vector<std::string> notes;
    /// On a flow far slower than its waves.
    std::string on_slow_flow;
  };

  /// An equation with its numerical flux, as everything outside the kernel sees it: by whole
  /// boxes of cells, and without its type.
  class Physics
  {
  public:
    virtual ~Physics() = default;

    EquationInfo info;

    /// What admissible states have in common, for messages.
    std::string admissibility_rule;

    FluxTraits flux;
    /// Whether the equation's type has a source.
    bool has_own_source = false;
    Terms terms;
    /// Tracers that may have a constant sum, by their variables' numbers.
    TracerGroups tracer_groups;

    WallRule walls;
    /// Null if walls are plain mirrors, and there are no other such sides.
    std::unique_ptr<SideRule> side_rule;

    Advice advice;
    mutable FaultLog faults;

    /// False runs the kernel's passes on doubles, which gives the same bits.
    bool vectorize = true;

    RateWeights rate_weights;

    std::shared_ptr<const LocalPasses> local_passes;

    virtual void tune(const bool on_packs, const RateWeights &weights)
    {
      vectorize = on_packs;
      rate_weights = weights;
    }

    bool has_source() const { return has_own_source || terms.any(&Term::has_source); }

    /// Whether a cell stays as it is if its whole stencil holds one state.
    bool keeps_uniform_states() const
    {
      return !flux.varies_in_space && !flux.varies_in_time && !has_own_source &&
             terms.all(&Term::keeps_uniform_states);
    }

    int dimension() const { return info.dimension; }
    int n_components() const { return static_cast<int>(info.conserved.size()); }
    /// The components of a state's array: the variables, and then any bed, which no step changes.
    int n_stored() const { return n_components() + (info.has_bed ? 1 : 0); }
    /// Those of face states and of fluxes, to which a bed adds two.
    int n_on_faces() const { return n_components() + (info.has_bed ? 2 : 0); }

    virtual void to_primitive(ConstView conserved, const Box &cells, View primitive) const = 0;
    virtual void to_conserved(ConstView primitive, const Box &cells, View conserved) const = 0;

    /// Raises each of `largest` to the greatest magnitude that its component takes in `cells`.
    virtual void raise_scales(ConstView states, const Box &cells, double *largest) const = 0;

    /// Whether all these states are finite and physically possible.
    virtual bool admissible(ConstView states, const Box &cells) const = 0;

    /// Returns the largest of the cells' rates, and writes all to `each` if that is given; see
    /// RateWeights.
    virtual double find_rates(ConstView states,
                              const Box &cells,
                              const std::array<const double *, 3> &inverse_widths,
                              const Place &place,
                              View each) const = 0;

    double largest_rate(const ConstView states,
                        const Box &cells,
                        const std::array<const double *, 3> &inverse_widths,
                        const Place &place) const
    {
      return find_rates(states, cells, inverse_widths, place, {});
    }

    /// Writes the flux of states at the cells' centres, and then the slowest and the fastest speed.
    virtual void point_fluxes(
      ConstView states, const Box &cells, int direction, const Place &place, View result) const = 0;

    /// Writes the sensor, and returns its least and greatest value.
    virtual std::array<double, 2>
    sense_shocks(ConstView /*averages*/, const Box & /*cells*/, View /*sensor*/) const
    {
      return {HUGE_VAL, 0.};
    }

    virtual void centre_fluxes(const FluxPass &pass) const = 0;

    /// Returns whether the result is admissible.
    virtual bool update(const UpdatePass &pass) const = 0;

    /// The Rusanov flux of the averages on either side of one face.
    virtual void first_order_flux(ConstView averages,
                                  const Index &face,
                                  int direction,
                                  const Place &place,
                                  View fluxes) const = 0;

    /// The cell averages of the equation's own source.
    virtual void sources(ConstView /*averages*/,
                         const Box & /*cells*/,
                         const BlockWidths &,
                         bool /*order_fix*/,
                         View /*result*/) const
    {}
  };

  /// Gives the inadmissible states in `box` those of `fallback`.
  inline void replace_inadmissible(const Physics &physics,
                                   const View &states,
                                   const Box &box,
                                   const ConstView &fallback)
  {
    if (physics.admissible(states, box))
      return;
    for_each_index(box, [&](const Index &cell) {
      if (!physics.admissible(states, box_at(cell)))
        copy_cells(fallback, box_at(cell), physics.n_components(), states);
    });
  }
} // namespace tercet::internal
