#pragma once

#include <tercet/base/value_range.h>

#include <cmath>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// A doubt about the result.
  struct Warning
  {
    /// A run has one warning on a topic at most.
    std::string topic;
    std::string text;
  };

  /// What the watch over a run must remember.
  struct WatchRecord
  {
    double longest_step = 0.;

    /// For each side: since when its inlets have given too little, or too much, and since when its
    /// `outflow` has led the gas astray. Negative while they do not.
    std::vector<double> short_since = std::vector<double>(6, -1.);
    std::vector<double> over_since = short_since;
    std::vector<double> astray_since = short_since;

    /// With a relaxation time: each side's InletWatch::Totals, and the time up to which they count.
    std::vector<double> inlet_totals = std::vector<double>(6UL * 4);
    double inlet_totals_until = 0.;
  };

  /// Where the search for a steady state stands; see SteadySearch.
  struct SteadyRecord
  {
    /// No block is finer yet than this, unless it is negative.
    long long top_level = -1;
    /// The steps after which that level came, and after which the present round began.
    long long level_start = 0;
    long long round_start = 0;
    /// Whether the next step begins with a finer mesh: 0 or 1.
    long long must_refine = 0;

    /// The latest; see doc/steady.md.
    double residual = NAN;
    /// The estimated share by which forces and variables differ from their steady values.
    double error = HUGE_VAL;
    /// The most steps that a mode has been seen to take, to fall by a factor of e.
    double slowest_decay = 0.;

    /// The largest size of the whole force so far.
    double largest_force = 0.;
    /// Of the snapshots in the jump with which the next round begins. Empty for none.
    std::vector<double> jump_weights = {};

    /// For a state of which the earlier rounds tell nothing.
    void start_round(const long long step)
    {
      round_start = step;
      error = HUGE_VAL;
      jump_weights.clear();
    }
  };

  /// The topic of the warning that a steady run has given up.
  inline constexpr const char *unsettled_topic = "steady";

  /// All that a run depends on besides its settings, its mesh, its cells and its sides' memory. It
  /// is the same on all ranks, but for `outflows`.
  struct Progress
  {
    double time = 0.;
    long long step = 0;

    /// Of the last step.
    double dt = 0.;

    long long cell_steps = 0;
    long long repaired_cells = 0;
    long long retries = 0;
    long long regrids = 0;

    /// Each has one entry for each conserved variable. α is 0 in the local variant, and a saved
    /// run without any has the solver find it.
    std::vector<double> alpha;
    std::vector<double> initial_integrals;

    /// Of the initial and inflowing values of each variable that is held within them.
    std::vector<ValueRange> ranges;

    /// For each side in turn, how much of each conserved variable has left since `outflows_since`.
    /// In a solver this is one rank's part, which spares each step a message.
    std::vector<long double> outflows;
    double outflows_since = 0.;

    /// See Records.
    std::vector<double> probe_records = {};

    std::vector<Warning> warnings;
    WatchRecord watch;
    SteadyRecord steady;
  };
} // namespace tercet::internal
