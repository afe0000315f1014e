#pragma once

#include <tercet/solver/solver.h>

#include <bitset>
#include <vector>

namespace tercet::internal
{
  /// Compares the mass that each side's inlets have let in during the last stage with what they
  /// were asked for. Collective.
  class InletWatch
  {
  public:
    explicit InletWatch(Solver &solver);

    /// Warns of a miss that lasts, and returns a note on each that has passed.
    std::vector<std::string> look();

  private:
    /// Sums over a side's inlets. The last is the mass flux at the speed of sound.
    enum Sum
    {
      asked,
      delivered,
      sonic,
      n_sums
    };

    void add_up();
    std::string warning(int side, double since) const;
    double sum(const int side, const Sum which) const
    {
      return static_cast<double>(sums[side * n_sums + which]);
    }

    Solver &solver;
    std::vector<long double> sums;
    std::bitset<6> has_noted;
  };
} // namespace tercet::internal
