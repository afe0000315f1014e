#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/base/vocabulary.h>
#include <tercet/scheme/local/passes.h>
#include <tercet/scheme/prefetch.h>
#include <tercet/scheme/side_rule.h>
#include <tercet/scheme/term.h>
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
    const Place *place;
  };

  /// What formulas and terms have seen on this rank since the time stepper last cleared it.
  struct Alarms
  {
    /// Says which formula was not finite for a finite state, when and where.
    std::string fault;
    /// False spares that search, in a first try at a step: a failure shows in the result anyway.
    bool seeks_faults = true;
    /// The fastest rate at which a source changes the state, and the key of such a source.
    double stiffness = 0.;
    const std::string *stiff_key = nullptr;
    /// The largest speed over width at a face, where the cells' own speeds need not bound it.
    double face_rate = 0.;
    /// The largest rate of diffusion, from the coefficients that its fluxes have used.
    double diffusive_rate = 0.;

    /// Set by the stepper: each variable's largest magnitude.
    std::vector<double> scales;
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

    /// For each direction, the component that a wall negates, or -1.
    Index normal_component = {-1, -1, -1};

    /// The way out, if a system has walls without that.
    std::string wall_advice = "Give its type a normal_component().";

    /// An index into GeneralFluxes, or `own_flux`.
    int flux_kind = 0;
    bool flux_is_linear = false;
    bool has_sensor = false;
    bool has_low_mach_flux = false;
    /// Whether the equation's type has one, and whether it or any term has.
    bool has_own_source = false;
    bool has_source = false;

    /// For a law that is stated by formulas.
    bool flux_varies_in_space = false;
    bool flux_varies_in_time = false;
    /// The keys of its speeds, for each direction. Empty if they need no check.
    std::vector<std::string> speed_keys;
    /// Whether a term's source depends on the time.
    bool source_varies_in_time = false;

    std::vector<std::unique_ptr<Term>> terms;
    /// Null if walls are plain mirrors, and there are no other such sides.
    std::unique_ptr<SideRule> side_rule;
    mutable Alarms alarms;

    /// For the log: on the case as it is set, and on a flow far slower than its waves.
    std::vector<std::string> notes;
    std::string slow_flow_advice;

    /// False runs the kernel's passes on doubles, which gives the same bits.
    bool vectorize = true;

    RateWeights rate_weights;

    std::shared_ptr<const LocalPasses> local_passes;

    virtual void tune(const bool on_packs, const RateWeights &weights)
    {
      vectorize = on_packs;
      rate_weights = weights;
    }

    void add_term(std::unique_ptr<Term> term)
    {
      has_source |= term->has_source;
      terms.push_back(std::move(term));
    }

    int dimension() const { return info.dimension; }
    int n_components() const { return static_cast<int>(info.conserved.size()); }

    virtual void to_primitive(ConstView conserved, const Box &cells, View primitive) const = 0;
    virtual void to_conserved(ConstView primitive, const Box &cells, View conserved) const = 0;

    /// Raises each of `largest` to the greatest magnitude that its component takes in `cells`.
    virtual void raise_scales(ConstView states, const Box &cells, double *largest) const = 0;

    /// Whether all these states are finite and physically possible.
    virtual bool admissible(ConstView states, const Box &cells) const = 0;

    /// The largest of the cells' rates; see RateWeights.
    virtual double largest_rate(ConstView states,
                                const Box &cells,
                                const std::array<const double *, 3> &inverse_widths,
                                const Place &place) const = 0;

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
