#pragma once

#include <tercet/scheme/catalogue.h>
#include <tercet/solver/background.h>
#include <tercet/solver/memory.h>
#include <tercet/solver/progress.h>
#include <tercet/solver/refinement_criterion.h>
#include <tercet/solver/regrid_schedule.h>
#include <tercet/solver/statistics.h>
#include <tercet/solver/time_stepper.h>

#include <cmath>

namespace tercet::internal
{
  /// A mesh with a state on it, and the means to advance both. It reads and writes no files.
  /// Functions that are not const are collective, and throw the same error on every rank.
  class Solver
  {
  public:
    /// Builds the base mesh from valid settings. Then comes start() or restore().
    Solver(Settings settings, const Catalogue &catalogue, const Communicator &communicator);
    Solver(const Solver &) = delete;

    /// Refines the mesh level by level from the initial state, and sets α.
    void start();

    /// Takes up a saved run. `is_refined` tells whether the saved mesh has blocks finer than the
    /// one given, within it. `read` gets the rebuilt mesh, and fills the cells of this rank's
    /// blocks. Both are called on every rank, but only `read` may communicate.
    void restore(const Progress &saved,
                 const std::function<bool(const BlockId &)> &is_refined,
                 const std::function<void(const BlockMesh &, Field &)> &read);

    /// Regrids if that is due, and takes a step, which ends at the next frame or at `stop` if it
    /// would pass them. If this throws, the state is the last sound one.
    void step(double stop = HUGE_VAL);

    bool at_end() const { return run.time >= own_settings.end_time; }

    const Problem &problem() const { return parts; }
    const Settings &settings() const { return own_settings; }
    const Physics &physics() const { return *equation; }
    /// Null if there is none.
    const Solid *solid() const { return bodies.get(); }
    const BlockMesh &mesh() const { return blocks; }
    const Progress &progress() const { return run; }
    const Field &state() const { return cells; }
    const MemoryBudget &memory() const { return budget; }
    int regrid_interval() const { return internal::regrid_interval(parts); }

    /// The state, after filling the ghost cells of all of this rank's blocks, or of some.
    const Field &state_with_ghosts();
    const Field &state_with_ghosts(const std::vector<int> &wanted);

    /// Makes the next step begin with a regrid.
    void request_regrid() { regrid_is_requested = true; }

    /// See internal::unrefined_front().
    std::string unrefined_front();

    /// Empty if there is none.
    const StateFunction &exact_solution() const { return exact; }

    const Statistics &statistics() { return meter.measure(cells, stage_operator->widths); }

    /// The force on the solid, with an entry for each direction; none without a solid.
    std::vector<double> force();

    /// The step that the CFL number, `Largest step` and the law allow now; infinite if nothing
    /// moves.
    double stable_step() { return stepper.stable_step(*stage_operator, cells, run.time); }

    /// See Pacer::cause().
    const std::string &cause_of_short_steps() const { return stepper.cause_of_short_steps(); }

    /// Lets `change` work on a copy of the state, and takes that if it is admissible.
    void change_state(const std::function<void(Field &)> &change);

    /// Lets `write` fill a field, applies the operator L to it, and hands the result to `read`.
    void apply_operator(double time,
                        const std::function<void(Field &)> &write,
                        const std::function<void(const Field &)> &read);

  private:
    FilledState filled_state();
    Outlook outlook();
    void regrid();
    bool adapt_with_state(const std::vector<Change> &changes);
    bool adapt(const std::vector<Change> &changes);
    void sample_initial_state(const std::vector<BlockId> &sampled_blocks);
    std::vector<bool> buried_blocks();
    void rebuild_operator();
    void check_law();
    void take_in_inflow();
    void require_admissible(const Field &field) const;

    Timings timings;
    Settings own_settings;
    std::unique_ptr<Physics> equation;
    std::shared_ptr<const Reconstructor> reconstructor;
    MemoryBudget budget;
    BlockMesh blocks;
    Progress run;
    Background background;
    std::unique_ptr<Solid> bodies;
    Problem parts;

    Field cells;
    StateFunction exact;
    std::unique_ptr<StageOperator> stage_operator;
    TimeStepper stepper;
    RefinementCriterion criterion;
    StatisticsMeter meter;
    bool regrid_is_requested = false;

    /// Whether the range may lack values that the sides prescribe.
    bool inflow_is_unknown = true;
  };
} // namespace tercet::internal
