#pragma once

#include <tercet/solid/band_lines.h>

#include <optional>
#include <vector>

namespace tercet::internal
{
  /// Weighted state redistribution in a band: each pool takes the mean of its members' new states,
  /// and hands it back along their slopes of velocity and pressure. Entropy and tracers mix only as
  /// fast as the gas flows, so a contact at rest stays as it is. Where they diffuse they mix as
  /// fast as that too, and what has mixed follows their slopes. This conserves.
  class Redistribution
  {
  public:
    Redistribution(const Band &band, const BandGas &gas);

    /// Records what pooling would do to the background, whose `lines` are given. Stages subtract
    /// that, so the background stays steady.
    void record_background(const BandLines &lines);

    /// Finishes a stage whose result has the rates of the band's cells, also in the ghost cells
    /// that are members.
    void finish(const BlockStage &stage, const BandLines &lines);

  private:
    /// What each member gains in a step `dt`. Without `mixes` only the rates are pooled.
    void find_gains(const Band::Pool &, const BandLines &, ConstView rates, double dt, bool mixes);

    /// Fills `offsets` with how the members differ from the pool's `mean`.
    void find_offsets(const Band::Pool &pool, const BandLines &lines, const double *mean);

    /// The offsets of the gas, from `spreads`. Returns false if a member's density or pressure
    /// would be too low.
    bool offset_gas(const Band::Pool &pool, const double *mean, const double *middle);

    /// The tracers' part, in proportion to the mass that each member ends up with. Unless they
    /// `may_differ`, all get the pool's fractions.
    void
    offset_tracers(const Band::Pool &, const BandLines &, const double *middle, bool may_differ);

    /// Fills `spreads` with the members' density, velocity and pressure about the pool's `middle`.
    void spread_gas(const Band::Pool &pool, const BandLines &lines, const double *middle);

    /// Members that followed the slope at a front would be drained, stage by stage.
    void limit_density_slope(const Band::Pool &pool, double density);

    /// The share of their differences that the members keep in a quantity with this diffusivity.
    double kept_share(const Band::Pool &pool, const BandLines &lines, double diffusivity) const;

    /// Sets component `c` of `spreads` to at most `share` of the members' differences, such that
    /// `middle` plus those is within the `range`, or else within that of the members. Returns the
    /// share that this leaves.
    template <typename Reader, typename Weigher>
    double keep_differences(const Band::Pool &pool,
                            int c,
                            double middle,
                            double share,
                            const std::optional<ValueRange> &range,
                            const Reader &value_of,
                            const Weigher &weight_of);

    /// A member's value of `c`, if it keeps a `share` of its `old` one, and else follows the
    /// slopes.
    double mixed(const Band::Member &member, int c, double old, double share) const;

    /// The change of `c` from the pool's centroid to a member's.
    double rise_to(const Band::Member &member, int c) const;

    /// The mean of a value for each member, counted from the first.
    template <typename Reader>
    auto pool_mean(const Band::Pool &pool, const Reader &value_of) const;

    const Band &band;
    BandGas gas;
    /// For each member, and then zeros.
    std::vector<double> gains;
    std::vector<double> steady_gains;

    /// Of the pool in work.
    std::array<PaddedState, 3> slopes = {};
    double shock_flattening = 1.;
    double sound_speed = 0.;

    std::vector<PaddedState> changes;
    /// How the members differ from their pool, in primitive and in conserved variables.
    std::vector<PaddedState> spreads;
    std::vector<PaddedState> offsets;
  };
} // namespace tercet::internal
