#pragma once

#include <tercet/solver/solver.h>
#include <tercet/watch/verdict.h>

#include <vector>

namespace tercet::internal
{
  /// Watches the variables that have no range to keep. Whenever one's largest magnitude has risen
  /// by half, this looks at the cell that holds it. A peak that is smooth, or that a source or an
  /// inflow drives, is sound. One that changes sign from cell to cell, and grows exponentially, is
  /// an instability. Collective.
  class GrowthWatch
  {
  public:
    explicit GrowthWatch(Solver &solver);

    /// Takes a state with these extremes as sound.
    void restart(const Ranges &extremes);

    Verdict after_step();

  private:
    /// The amplitudes of one variable.
    struct Variable
    {
      int component;
      double present = 0.;
      double sound = 0.;
      /// At the last look that it called for, and at the last one of all.
      double record = 0.;
      double looked_at = 0.;
      long long record_step = 0;
    };

    struct Peak
    {
      /// Whether it is one cell wide.
      bool is_spike = false;
      bool changes_sign = false;
      /// The source there, over the value.
      double source_rate = 0.;
      std::string place;
    };

    Verdict look();
    Peak examine(const Variable &variable);
    void examine_cell(int b, const Index &cell, int c, Peak &peak);
    bool grows_exponentially(const Variable &variable) const;
    double largest_inflow() const;
    void warn_of_smooth_growth(const Variable &variable, const Peak &peak);
    void accept_as_sound();

    /// The amplitude that growth is measured from.
    double base_of(const Variable &variable) const;

    Solver &solver;
    std::vector<Variable> variables;
    CellArray sources;

    /// The largest among the variables, at the start and at the sides.
    double given = 0.;
    double inflow = 0.;

    double look_time = 0.;
    long long look_step = 0;
    /// The step before the present suspicion arose.
    long long sound_step = 0;
    Verdict::Level level = Verdict::sound;
  };
} // namespace tercet::internal
