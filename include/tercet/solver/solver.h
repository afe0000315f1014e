#pragma once

#include <tercet/base/features.h>
#include <tercet/base/surface.h>
#include <tercet/checks/memory.h>
#include <tercet/measurements/records.h>
#include <tercet/media/media.h>
#include <tercet/operator/background.h>
#include <tercet/operator/solver_parts.h>
#include <tercet/problem/progress.h>
#include <tercet/refinement/refinement_criterion.h>
#include <tercet/refinement/regrid_schedule.h>
#include <tercet/sampling/terrain.h>
#include <tercet/scheme/catalogue.h>
#include <tercet/solver/scalar_range.h>
#include <tercet/solver/statistics.h>
#include <tercet/steady/steady_search.h>
#include <tercet/stepping/time_stepper.h>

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

    /// A state that is laid over the initial one. Both functions may be empty.
    struct Overlay
    {
      /// Changes a block's cells, which hold the averages of the initial state.
      std::function<void(const BlockId &, View)> apply;
      RefinementCriterion::BlockTest hides_detail;
    };

    /// Refines the mesh level by level from the initial state, and sets α.
    void start(double time = 0., const Overlay &overlay = {});

    /// Takes up a saved run. `is_refined` tells whether the saved mesh has blocks finer than the
    /// one given, within it. `read` gets the rebuilt mesh, and fills the cells of this rank's
    /// blocks, and their sides' memory if it has any. Both are called on every rank, but only
    /// `read` may communicate.
    void restore(const Progress &saved,
                 const std::function<bool(const BlockId &)> &is_refined,
                 const std::function<void(const BlockMesh &, Field &, SideMemory &)> &read);

    /// Regrids if that is due, and takes a step, which ends at the next frame or at `stop` if it
    /// would pass them. If this throws, the state is the last sound one.
    void step(double stop = HUGE_VAL);

    /// A steady run ends when it has settled, or gives up.
    bool at_end() const;
    bool has_settled() const;

    const SolverParts &problem() const { return parts; }
    const Settings &settings() const { return own_settings; }
    const Physics &physics() const { return *equation; }
    /// Null if there is none.
    const Solid *solid() const { return bodies.get(); }
    const BlockMesh &mesh() const { return blocks; }
    const Progress &progress() const { return run; }
    const Field &state() const { return cells; }
    const SideMemory &side_memory() const { return sides; }
    /// Null if the case keeps none.
    const Records *records() const { return recorded.get(); }
    Records *records() { return recorded.get(); }

    /// Lets them take in the present state, unless they have. The next step does so in any case.
    void update_records();

    /// Null unless the run is steady.
    const SteadySearch *steady_search() const { return search ? &*search : nullptr; }
    SteadySearch *steady_search() { return search ? &*search : nullptr; }
    const MemoryBudget &memory() const { return budget; }
    int regrid_interval() const { return internal::regrid_interval(parts); }

    /// The progress with all ranks' outflows. Collective.
    Progress total_progress() const;

    /// The first variable's rate out through each side: its mean over the last step, or the present
    /// one if that step is not at hand.
    std::array<double, 6> outflow_rates();

    /// The state, after filling the ghost cells of all of this rank's blocks, or of some.
    const Field &state_with_ghosts();
    const Field &state_with_ghosts(const std::vector<int> &wanted);

    /// Makes the next step begin with a regrid.
    void request_regrid() { regrid_is_requested = true; }

    /// Makes a steady run that has settled take one more round, since a checkpoint cannot tell
    /// whether a function in C++ has changed. With other sides the rounds start short again.
    void doubt_steady_state(bool has_other_sides);

    /// Whether next to nothing of the first variable passes at this rate, while the waves cross the
    /// domain.
    bool is_trickle(double rate);

    /// See internal::unrefined_front().
    std::string unrefined_front();

    /// Empty if there is none.
    const StateFunction &exact_solution() const { return exact; }

    const Statistics &statistics() { return meter.measure(cells, stage_operator->widths); }

    /// See all_load_names(); none without a solid.
    std::vector<double> loads();

    /// This rank's part of the solid's surface.
    SolidSurface surface(bool with_facets);

    /// The step that the CFL number, `Largest step` and the law allow now; infinite if
    /// nothing moves.
    double stable_step() { return stepper.stable_step(*stage_operator, cells, run.time); }

    /// See StepLimit::note.
    const std::string &cause_of_short_steps() const { return stepper.cause_of_short_steps(); }

    // What the watch over the run needs.

    void seek_extremes() { stepper.seek_extremes(); }

    /// These describe the step that has just been taken.
    const TimeStepper &steps() const { return stepper; }
    const StageOperator &last_stage() const { return *stage_operator; }
    std::string explain_last_step() const;

    /// Keeps a copy of the state from before the last step, through regrids, until it is dropped or
    /// returned to.
    void keep_fallback();
    void drop_fallback() { fallback.reset(); }
    bool has_fallback() const { return fallback.has_value(); }
    void return_to_fallback();

    /// Widens the bounded `ranges` by what the sides are given at a time.
    void widen_by_inflow(double time, Ranges &ranges);

    /// How often the state has been replaced other than by a step.
    long long n_new_states() const { return new_states; }

    WatchRecord &watch_record() { return run.watch; }
    bool has_warned_of(const std::string &topic) const;

    /// Does nothing if the text is empty, or the topic has had its warning.
    void warn(const std::string &topic, const std::string &text);
    void withdraw_warning(const std::string &topic);

    /// Lets `change` work on a copy of the state, and takes that if it is admissible.
    void change_state(const std::function<void(Field &)> &change);

    /// Lets `write` fill a field, applies the operator L to it, and hands the result to `read`.
    void apply_operator(double time,
                        const std::function<void(Field &)> &write,
                        const std::function<void(const Field &)> &read);

  private:
    struct Fallback
    {
      Progress progress;
      Field cells;
      Field records = {};
    };

    FilledState filled_state();
    LookAhead look_ahead();
    void regrid();
    bool adapt_with_state(const std::vector<Change> &changes);
    bool adapt(const std::vector<Change> &changes);
    void sample_initial_state(const std::vector<BlockId> &sampled_blocks, const Overlay &overlay);
    void fit_mesh_to_initial_state(const Overlay &overlay);

    void step_towards_steady_state();
    void start_on_coarse_mesh();
    void end_round();
    double mass_imbalance();
    Point force_of(const Field &state);
    bool wants_finer_mesh();
    void refine_steady_mesh();
    void start_new_gas();

    std::vector<bool> buried_blocks();
    void rebuild_operator();
    void check_law();
    void take_in_inflow();
    void take_new_state();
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
    std::unique_ptr<Media> media;
    std::unique_ptr<Terrain> terrain;
    SolverParts parts;

    Field cells;
    SideMemory sides;
    StateFunction exact;
    std::unique_ptr<StageOperator> stage_operator;
    TimeStepper stepper;
    RefinementCriterion criterion;
    StatisticsMeter meter;
    std::unique_ptr<Records> recorded;
    std::optional<SteadySearch> search;
    bool regrid_is_requested = false;

    Progress before_step;
    std::optional<Fallback> fallback;
    long long new_states = 0;

    /// Whether the range may lack values that the sides prescribe.
    bool inflow_is_unknown = true;
  };
} // namespace tercet::internal
