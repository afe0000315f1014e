#pragma once

#include <tercet/base/limits.h>
#include <tercet/operator/solver_parts.h>
#include <tercet/problem/progress.h>
#include <tercet/steady/change_meter.h>
#include <tercet/stepping/step_cause.h>

#include <vector>

namespace tercet::internal
{
  /// Judges how far a run is from its steady state, and lets it jump towards that. It works in
  /// *rounds* of steps, which grow with the run. Each keeps a few *snapshots*, the mean states over
  /// equal parts of it, and ends with a verdict. All functions that take a state are collective.
  class SteadySearch
  {
  public:
    static constexpr int n_snapshots = limits::snapshots;
    /// The residual is measured at the multiples of this step.
    static constexpr long long steps_between_readings = 10;

    explicit SteadySearch(const SolverParts &problem);

    /// Returns whether the state has jumped.
    bool before_step(Field &state, Progress &progress);
    void after_step(const Field &state, const Progress &progress);

    /// The size of a step's change.
    double residual(const Field &state, const Field &before);

    bool ends_round(const Progress &progress) const;

    /// Estimates the error, and plans the next round's jump. `forces` are those of each snapshot,
    /// and then of the state. Returns whether the state only chatters about the last snapshot,
    /// which the estimate is then for.
    bool judge(const Field &state,
               const std::vector<Point> &forces,
               const StepLength &step,
               Progress &progress);

    /// About the steps that the fastest wave needs to cross the mesh.
    double cells_across() const;

    /// Gives each snapshot an array for each block.
    void make_room();

    /// Without ghost cells. Checkpoints hold them.
    std::vector<Field> snapshots;

  private:
    long long steps_between_snapshots(const SteadyRecord &record) const;

    /// The steps that the flow, diffusion or a source needs to act on the whole mesh. A mode that
    /// slow may hide behind quicker ones.
    double expected_decay(const StepLength &step) const;

    /// Returns false, and changes nothing, unless the result is sound.
    bool jump(Field &state, const std::vector<double> &weights);

    SolverParts problem;
    ChangeMeter meter;
    /// In crossings of the mesh.
    double shortest_round = 0.5;
    std::vector<const Field *> sequence;
  };
} // namespace tercet::internal
