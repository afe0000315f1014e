#pragma once

#include <tercet/sources/source_formulas.h>

#include <vector>

namespace tercet::internal
{
  /// One value for each conserved variable, or for each that has a source, in a pack of cells.
  class Packs : public std::vector<Pack>
  {
  public:
    explicit Packs(const int count)
      : std::vector<Pack>(count, Pack(0.))
    {}
  };

  using Lanes = decltype(Pack() < Pack());

  inline Lanes no_lanes()
  {
    return Pack(0.) > Pack(0.);
  }

  inline Lanes all_lanes()
  {
    return Pack(1.) > Pack(0.);
  }

  /// The right side of the equation that a pack of cells follows through a stage:
  ///
  ///     dq/dt = push/span + S(q, t) - S(background, 0)
  ///
  /// The push is all that the fluxes and the other terms add in that time. S is the mean over the
  /// cell's Gauss points, all with its average state. The unknowns y are the variables that have a
  /// source; the others follow from the time. Times count from `start_time`.
  class CellRates
  {
  public:
    /// Keeps a reference to the source.
    explicit CellRates(const SourceFormulas &source);

    /// Reads what depends on position alone, for a stretch of a row.
    void locate(const Place &place, const Index &first, int count);

    /// Takes up the stretch's cells from `i` on, once the members below are set. The background
    /// may be null.
    void begin(int i, const Packs *background);

    /// Several states are read at once, each in its slot.
    void put(int slot, const Packs &y, const Pack &time);
    void evaluate(int n_slots);
    Pack rate(const int slot, const int k) const { return forcing[k] + source_rate(slot, k); }
    Pack source_rate(const int slot, const int k) const
    {
      return select(is_frozen[k] > Pack(0.), -forcing[k], read(slot, k) - steady[k]);
    }

    /// Overwrites slot 0.
    Lanes are_admissible(const Packs &y, const Pack &time);

    /// What errors are measured against. For a gas's energy, that is its internal part.
    void find_sizes(const Packs &y, const Pack &time, Packs &sizes);

    const SourceFormulas &source;
    /// Of all variables.
    Packs start;
    Packs push;
    /// Positive for an unknown whose source just cancels its push.
    Packs is_frozen;
    double start_time = 0.;
    double span = 0.;

  private:
    Pack read(int slot, int k) const;

    int n;
    int n_points = 1;
    int n_coefficients = 0;
    int offset = 0;
    /// One for each Gauss point, and one for the centres.
    std::vector<RowEvaluator> coefficient_rows;
    RowEvaluator rows;
    /// The conserved or primitive variables, the time and the coefficients, slot after slot.
    CellArray inputs;
    /// y counts the Gauss points in these two.
    CellArray coefficients;
    CellArray values;
    Packs forcing;
    Packs steady;
  };
} // namespace tercet::internal
