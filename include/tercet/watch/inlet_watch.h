#pragma once

#include <tercet/solver/solver.h>
#include <tercet/watch/ringing.h>

#include <bitset>
#include <vector>

namespace tercet::internal
{
  /// Compares the mass that each side's inlets have let in during the last stage with what they
  /// were asked for, and listens for sound that they build up. Collective.
  class InletWatch
  {
  public:
    explicit InletWatch(Solver &solver);

    /// Gives the solver its warnings, and returns notes.
    std::vector<std::string> look();

  private:
    /// Sums over a side's inlets. `sonic` is the mass flux at the speed of sound.
    enum Sum
    {
      asked,
      delivered,
      sonic,
      all_area,
      density,
      pressure_inside,
      n_sums
    };

    /// Integrals over time of the asked mass flow's size and of the miss, and over the run's second
    /// half of the sizes of both.
    enum Totals
    {
      all_asked,
      all_missed,
      late_asked,
      late_missed,
      n_totals
    };

    void add_up();
    void check_totals(int side);
    void check_delivery(int side, std::vector<std::string> &notes);
    void check_ringing(int side, std::vector<std::string> &notes);
    std::string warning(int side, double since) const;
    double sum(const int side, const Sum which) const
    {
      return static_cast<double>(sums[side * n_sums + which]);
    }

    Solver &solver;
    std::vector<long double> sums;
    std::bitset<6> has_noted;

    /// The pressure at each side's inlets, since they were last asked for another mass flow.
    std::array<Ringing, 6> pressures;
    std::array<double, 6> steady_flows = {};
  };
} // namespace tercet::internal
