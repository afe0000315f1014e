#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/base/vocabulary.h>
#include <tercet/scheme/local/passes.h>
#include <tercet/scheme/prefetch.h>
#include <tercet/scheme/width_table.h>

#include <memory>

namespace tercet::internal
{
  enum FluxKind
  {
    rusanov_flux,
    hll_flux,
    own_flux
  };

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

  /// result = start + weight (state - start + dt L), with L from fluxes and sources. All arrays
  /// have rows of one length, and the state, the start and the result have one layout.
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

    FluxKind flux_kind = hll_flux;
    bool flux_is_linear = false;
    bool has_sensor = false;
    bool has_source = false;

    /// False runs the kernel's passes on doubles, which gives the same bits.
    bool vectorize = true;

    RateWeights rate_weights;

    std::unique_ptr<LocalPasses> local_passes;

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
                                const std::array<const double *, 3> &inverse_widths) const = 0;

    /// Writes the sensor, and returns its least and greatest value.
    virtual std::array<double, 2>
    sense_shocks(ConstView averages, const Box &cells, View sensor) const = 0;

    virtual void centre_fluxes(const FluxPass &pass) const = 0;

    /// Returns whether the result is admissible.
    virtual bool update(const UpdatePass &pass) const = 0;

    /// The Rusanov flux of the averages on either side of one face.
    virtual void
    first_order_flux(ConstView averages, const Index &face, int direction, View fluxes) const = 0;

    /// The source's cell averages.
    virtual void sources(ConstView averages,
                         const Box &cells,
                         const BlockWidths &widths,
                         bool order_fix,
                         View result) const = 0;
  };
} // namespace tercet::internal
