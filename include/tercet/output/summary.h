#pragma once

#include <tercet/base/norms.h>
#include <tercet/base/timings.h>
#include <tercet/problem/progress.h>
#include <tercet/solver/statistics.h>

#include <optional>

namespace tercet::internal
{
  /// What there is to say about a run so far. The same on all ranks.
  struct Summary
  {
    EquationInfo equation;
    std::string variant;
    int ranks = 1;
    Progress progress;
    /// Whether it has settled. Empty for a run in time.
    std::optional<bool> is_steady;
    long long cells = 0;
    long long blocks = 0;
    std::uint64_t checksum = 0;
    Statistics statistics;

    /// The sides that are not periodic.
    std::vector<int> sides;

    /// The name and value of each of `Output/Integrals`.
    std::vector<std::pair<std::string, double>> measured_integrals;

    /// For each probe, if there are records: its coordinates and those, by name.
    std::vector<std::vector<std::pair<std::string, double>>> probes;

    /// On the solid, and then on each of its parts, by the same names. Empty without one.
    std::vector<double> loads;
    std::vector<std::string> load_names;
    std::vector<std::string> parts;

    /// For each conserved variable; empty without an exact solution.
    std::vector<ErrorNorms> errors;

    /// Times and this count cover this process alone, not the run that it may have resumed.
    long long own_cell_steps = 0;
    double step_seconds = 0.;
    double wall_seconds = 0.;

    /// The ranks' mean.
    std::array<double, Timings::n_activities> seconds = {};

    /// The sum of the ranks' largest resident sizes.
    double peak_bytes = 0.;
  };

  inline constexpr std::array<const char *, Timings::n_activities> activity_names = {
    "kernel", "ghosts", "waiting", "regridding", "output", "other"};

  /// Sixteen hexadecimal digits.
  std::string checksum_text(std::uint64_t checksum);

  /// The text of summary.json.
  std::string summary_json(const Summary &summary);
} // namespace tercet::internal
