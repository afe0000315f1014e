#pragma once

#include <tercet/base/limits.h>
#include <tercet/gas/gas.h>
#include <tercet/gas/wall_state.h>
#include <tercet/scheme/physics.h>
#include <tercet/scheme/tracer_groups.h>
#include <tercet/solid/band.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// One state, with room for whole packs.
  using PaddedState = std::array<double, (5UL + limits::variables + 7) / 8 * 8>;

  /// A gas with its tracers, for states that lie in one piece.
  struct BandGas : Gas
  {
    BandGas(const Gas &gas, const int n_components)
      : Gas(gas)
      , n(n_components)
      , stride((n + lanes<Pack> - 1) / lanes<Pack> * lanes<Pack>)
    {}

    /// Only its ratios are used. Over a pressure of the case, their bits do not depend on the
    /// units.
    double isentropic_factor(const double p) const
    {
      return Gas::isentropic_factor(p / typical_pressure);
    }

    void to_primitive(const double *q, double *w) const
    {
      for (int c = 1; c < n; ++c)
        w[c] = q[c] / q[0];
      w[0] = q[0];
      w[energy()] = pressure<double>(q, 1);
    }

    /// Leaves the tracers out.
    void to_conserved(const double *w, double *q) const
    {
      q[0] = w[0];
      for (int d = 1; d <= dimension; ++d)
        q[d] = w[0] * w[d];
      q[energy()] = internal_energy(w[energy()]) + 0.5 * w[0] * squared_speed(w);
    }

    template <typename Visitor>
    void for_each_pack(const Visitor &visit) const
    {
      for (int c = 0; c < stride; c += lanes<Pack>)
        visit(c);
    }

    int n;
    std::ptrdiff_t stride;
    TracerGroups tracer_groups;
    double typical_pressure = 1.;
  };

  /// The limited linear reconstruction of the primitive variables in a band. The values of a cut
  /// cell belong to the centroid of its gas. The density's line is for the cell's own pressure, and
  /// so is the entropy's. On open faces it keeps strictly within its neighbours' range.
  class BandLines
  {
  public:
    BandLines(const Band &band, const BandGas &gas);

    /// Makes room for the two lists below, and makes fit() keep the neighbours' ranges.
    void prepare_for_diffusion(bool has_noslip_walls);

    /// For each of the band's stencils, if the walls are no-slip. They count as neighbours in the
    /// limiter, or it would flatten every boundary layer.
    std::vector<WallState> walls;
    /// With diffusion, for each fit: that of heat, and that of the tracers.
    std::vector<std::array<double, 2>> diffusivities;
    bool conducts = false;
    bool tracers_diffuse = false;

    /// With diffusion: the range of a variable in a cell, its neighbours and its walls.
    ValueRange range_around(const int fit, const int c) const
    {
      const double own = primitive(band.fits[fit].source)[c];
      return {own - excesses[2 * fit * gas.stride + c],
              own + excesses[(2 * fit + 1) * gas.stride + c]};
    }

    /// `state` has its ghost cells filled. Cells with a positive mark get no slopes.
    void fit(ConstView state, ConstView marks = {});

    const double *conserved(const int source) const { return &states[source * gas.stride]; }
    const double *primitive(const int source) const { return &primitives[source * gas.stride]; }

    double isentropic_factor(const int source) const { return isentropic_factors[source]; }

    /// The change over a cell's width.
    const double *slopes(const int fit, const int d) const
    {
      return &all_slopes[(fit * gas.dimension + d) * gas.stride];
    }

    void read(const int fit, const Point &point, double *result) const
    {
      const double *own = primitive(band.fits[fit].source);
      gas.for_each_pack([&](const int c) {
        store<Pack>(load<Pack>(own + c) + change(slopes(fit, 0) + c, point), result + c);
      });
      result[0] = gas.slightly_compressed(result[0], own[gas.energy()], result[gas.energy()]);
    }

    /// The change of variable `c` itself over a cell's width, with no limiter.
    double plain_slope(int fit, int d, int c) const;

    /// The factor on the slope towards a wall: 1 in smooth flow, and 0 in a shock, whose slope
    /// would double the pressure with which it is reflected.
    double shock_flattening(const int fit) const { return shock_flattenings[fit]; }

    /// Whether the pressure jumps along a face of the cell.
    bool has_shock_along(const int fit, const int direction) const
    {
      return (crossing_shocks[fit] & ~(1U << direction)) != 0;
    }

  private:
    Pack change(const double *slope, const Point &point) const
    {
      const Pack flat = load<Pack>(slope) * point[0] + load<Pack>(slope + gas.stride) * point[1];
      return gas.dimension == 2 ? flat : flat + load<Pack>(slope + 2 * gas.stride) * point[2];
    }

    /// A cell's neighbours lie up to so far above and below it.
    struct Excess
    {
      Pack above;
      Pack below;
    };

    /// These three are for the pack of variables from `c` on, to whose slopes `slope` points.
    Excess find_slopes(const Band::Fit &fit, int c, double *slope) const;
    void limit_together(const TracerGroup &group,
                        const Band::Fit &fit,
                        const double *slope,
                        PaddedState &factors) const;
    void flatten(const Band::Fit &fit, double shock_flattening, double *slope) const;
    Pack limiter(const Band::Fit &fit, int c, const Excess &excess, const double *slope) const;

    double find_shock_flattening(const Band::Fit &fit, const double *slope) const;
    unsigned find_crossing_shocks(const Band::Fit &fit) const;

    const Band &band;
    BandGas gas;
    std::vector<double> states;
    std::vector<double> primitives;
    std::vector<double> isentropic_factors;
    std::vector<double> all_slopes;
    std::vector<double> shock_flattenings;
    /// A bit for each axis along which the pressure jumps between the two neighbours.
    std::vector<unsigned> crossing_shocks;
    /// For each fit, those below and then those above.
    std::vector<double> excesses;

    /// Masks of 0 and 1. The variables of the flow are the velocity and the pressure.
    PaddedState is_density = {1.};
    PaddedState is_positive = {1.};
    PaddedState is_of_flow = {};
  };
} // namespace tercet::internal
