#include <tercet/measurements/loads.h>
#include <tercet/operator/state_transfer.h>
#include <tercet/problem/sides.h>
#include <tercet/sampling/state_averager.h>
#include <tercet/solver/solver.h>

#include <algorithm>

// The members of Solver that seek a steady state.
namespace tercet::internal
{
  namespace
  {
    void copy_field(const Problem &problem, const Field &from, Field &to)
    {
      for (int b = 0; b < problem.mesh.n_blocks(); ++b)
        copy_cells(
          from[b].view(), problem.mesh.cells(), problem.physics.n_components(), to[b].view());
    }
  } // namespace

  bool Solver::has_settled() const
  {
    return search && run.steady.must_refine == 0 && run.steady.top_level < 0 &&
           run.steady.round_start == run.step && run.steady.error <= *own_settings.steady.tolerance;
  }

  void Solver::doubt_steady_state(const bool has_other_sides)
  {
    SteadyRecord &record = run.steady;
    if (search && has_other_sides)
      {
        record.level_start = run.step;
        record.start_round(run.step);
      }
    else if (has_settled())
      record.error = HUGE_VAL;
  }

  void Solver::step_towards_steady_state()
  {
    if (run.step == 0)
      start_on_coarse_mesh();
    criterion.set_top_level(static_cast<int>(run.steady.top_level));
    if (run.steady.must_refine != 0 || regrid_is_requested)
      refine_steady_mesh();
    take_in_inflow();
    if (search->before_step(cells, run))
      stepper.forget_rate();
    before_step = run;
    stepper.step(*stage_operator, cells, run, HUGE_VAL);
    search->after_step(cells, run);

    if (run.step % SteadySearch::steps_between_readings == 0 || at_end())
      run.steady.residual = search->residual(cells, stepper.scratch()[0]);
    if (search->ends_round(run))
      end_round();
  }

  Point Solver::force_of(const Field &state)
  {
    if (!bodies)
      return {};
    Field &copy = stepper.scratch()[1];
    copy_field(parts, state, copy);
    stage_operator->ghosts.fill_all(copy, run.time);
    const std::vector<double> values = measure_loads(parts, copy, run.time, run.ranges.data());
    Point force = {};
    std::copy_n(values.begin(), blocks.dimension(), force.begin());
    return force;
  }

  bool Solver::is_trickle(const double rate)
  {
    constexpr double least_share_passed = 1e-5;
    double narrowest = HUGE_VAL;
    for (int d = 0; d < blocks.dimension(); ++d)
      for (int i = 0; i < blocks.axis(d).n_cells(0); ++i)
        narrowest =
          std::min(narrowest, std::ldexp(blocks.axis(d).width(0, i), -blocks.finest_level()));
    const double crossing = run.dt * longest_edge(blocks) / narrowest;
    return std::abs(rate) * crossing < least_share_passed * std::abs(statistics().integrals[0]);
  }

  /// A large vessel that fills slowly hardly changes in a round. It shows in the share of the flow
  /// through the sides that does not leave again.
  double Solver::mass_imbalance()
  {
    // Above what a limiter's chatter leaves in one stage.
    constexpr double least_imbalance = 0.01;
    const EquationInfo &info = equation->info;
    if (!(info.is_fluid || info.has_bed) || own_settings.source.count(info.conserved[0]) > 0)
      return 0.;
    const auto [net, gross] = stage_operator->outflows.net_and_gross_rates();
    return std::abs(net) > least_imbalance * gross && !is_trickle(net) ? std::abs(net) / gross : 0.;
  }

  void Solver::end_round()
  {
    // A coarse mesh need only settle roughly, and gets no more than a few crossings for that.
    constexpr double rough_error = 0.03;
    constexpr double most_crossings = 8.;
    SteadyRecord &record = run.steady;
    std::vector<Point> forces;
    for (const Field &snapshot : search->snapshots)
      forces.push_back(force_of(snapshot));
    forces.push_back(force_of(cells));
    const bool chatters = search->judge(cells, forces, stepper.last_step(), run);
    if (record.error <= *own_settings.steady.tolerance)
      record.error = std::max(record.error, mass_imbalance());

    const bool has_had_its_turn =
      record.error <= std::max(rough_error, *own_settings.steady.tolerance) ||
      static_cast<double>(run.step - record.level_start) >= most_crossings * search->cells_across();
    if (has_had_its_turn && wants_finer_mesh())
      record.must_refine = 1;
    if (chatters && has_settled())
      {
        copy_field(parts, search->snapshots.back(), cells);
        stepper.forget_rate();
      }
    if (record.must_refine != 0 || has_settled())
      {
        record.jump_weights.clear();
        search->snapshots.clear();
      }
  }

  /// The finest mesh has been built first, so that it is the one that is checked and shown. Water
  /// keeps it, since it would pass a dyke that a coarser bed smooths away, and never come back.
  void Solver::start_on_coarse_mesh()
  {
    if (blocks.max_level() == 0 || terrain || !is_held_by_sides(own_settings) ||
        !own_settings.start.from.empty())
      return;

    // On still coarser ones a body would hardly show.
    constexpr int most_coarser_levels = 3;
    run.steady.top_level = std::max(blocks.finest_level() - most_coarser_levels, 0);
    criterion.set_top_level(static_cast<int>(run.steady.top_level));
    fit_mesh_to_initial_state({});
  }

  bool Solver::wants_finer_mesh()
  {
    if (blocks.max_level() == 0 || run.steady.top_level >= 0)
      return blocks.max_level() > 0;
    const std::vector<Change> changes =
      criterion.judge(filled_state(), look_ahead(), RefinementCriterion::Pass::further).changes;
    return blocks.communicator().any(std::count(changes.begin(), changes.end(), Change::refine) >
                                     0);
  }

  /// Blocks coarsen only when a new level comes, so the last mesh settles for certain.
  void Solver::refine_steady_mesh()
  {
    using Pass = RefinementCriterion::Pass;
    const Timings::Scope scope(timings, Timings::regridding);
    SteadyRecord &record = run.steady;
    const bool has_new_level = record.top_level >= 0;
    if (has_new_level)
      criterion.set_top_level(static_cast<int>(++record.top_level));

    search->snapshots.clear();
    for (Pass pass = has_new_level || regrid_is_requested ? Pass::first : Pass::further;;
         pass = Pass::further)
      {
        const RefinementCriterion::Verdict verdict =
          criterion.judge(filled_state(), look_ahead(), pass);
        if (!adapt_with_state(verdict.changes))
          break;
        if (bodies)
          blocks.communicator().together([&] { start_new_gas(); });
        else if (!verdict.needs_another_pass)
          break;
      }
    regrid_is_requested = false;
    run.regrids += 1;
    record.top_level = record.top_level < blocks.max_level() ? record.top_level : -1;
    record.level_start = has_new_level ? run.step : record.level_start;
    record.must_refine = 0;
    record.start_round(run.step);
  }

  /// A finer level may find gas in a block that had none. That starts from the initial state.
  void Solver::start_new_gas()
  {
    StateAverager averager(parts, own_settings.initial_state, "Initial state");
    for (const int b : bodies->cut_blocks())
      {
        bool holds_filler = false;
        for_each_box_of(&Band::gas, bodies.get(), b, blocks.cells(), [&](const Box &box) {
          holds_filler =
            holds_filler || cells[b].view()(box.begin, blocks.dimension() + 1) == filler_energy;
        });
        if (holds_filler)
          averager.average_block(blocks.block(b), 0., cells[b].view());
      }
  }
} // namespace tercet::internal
