#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>
#include <tercet/watch/pump_watch.h>
#include <tercet/watch/watch.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Sides go wrong slowly, and a look at them costs a small part of a step.
    constexpr long long steps_between_looks_at_sides = 16;

    bool may_have_side(const Settings &settings, const BoundaryKind kind)
    {
      return std::any_of(
        settings.boundaries.begin(), settings.boundaries.end(), [&](const BoundarySettings &side) {
          return side.choice || side.kind == kind;
        });
    }
  } // namespace

  Watch::Watch(Solver &solver)
    : solver(solver)
    , ranges(solver)
    , growth(solver)
    , steps(solver)
  {
    solver.seek_extremes();
    const Settings &settings = solver.settings();
    if (const Term *source = solver.physics().terms.case_source;
        source != nullptr && source->limits_steps)
      sources.emplace(solver);
    if (can_be_free(settings.boundary_state))
      frees.emplace(solver);
    if (!solver.physics().info.is_fluid)
      return;
    if (may_have_side(settings, BoundaryKind::inlet))
      inlets.emplace(solver);
    if (may_have_side(settings, BoundaryKind::outflow) || frees)
      outflows.emplace(solver);
  }

  void Watch::restart()
  {
    const BlockMesh &mesh = solver.mesh();
    Ranges extremes(solver.physics().n_components(), ValueRange::empty());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      for_each_box_of(&Band::gas, solver.solid(), b, mesh.cells(), [&](const Box &cells) {
        include_extremes(solver.physics(), solver.state()[b].view(), cells, extremes.data());
      });
    for (ValueRange &range : extremes)
      range = over_all_ranks(solver.problem(), range);

    ranges.restart(extremes);
    growth.restart(extremes);
    known_states = solver.n_new_states();
    level = Verdict::sound;
  }

  std::vector<std::string> Watch::step(const double stop)
  {
    if (known_states != solver.n_new_states())
      restart();
    try
      {
        solver.step(stop);
      }
    catch (const RunError &)
      {
        if (level >= Verdict::doubtful)
          solver.return_to_fallback();
        throw;
      }

    const long long step = solver.progress().step;
    // The way to a steady state means nothing.
    const bool is_in_time = !is_steady(solver.settings());
    const bool looks_at_sides =
      (is_in_time && (step == 1 || step % steps_between_looks_at_sides == 0)) || solver.at_end();
    std::vector<std::string> notes;
    // The inlets come first, while the sides still have the time of the last stage.
    if (inlets && looks_at_sides)
      notes = inlets->look();
    if (solver.physics().info.has_bed && looks_at_sides)
      watch_pumps(solver);
    if (outflows && looks_at_sides)
      outflows->look();
    if (frees && looks_at_sides)
      frees->look();
    judge_values();
    steps.after_step();
    solver.update_records();
    if (const std::string note =
          sources && (is_in_time || solver.at_end()) ? sources->after_step() : "";
        !note.empty())
      notes.push_back(note);
    return notes;
  }

  void Watch::judge_values()
  {
    const Verdict of_ranges = ranges.after_step();
    const Verdict of_growth = growth.after_step();
    const Verdict &worst = of_ranges.level > of_growth.level ? of_ranges : of_growth;
    level = worst.level;
    if (level == Verdict::sound)
      return solver.drop_fallback();
    if (!solver.has_fallback())
      solver.keep_fallback();
    if (level != Verdict::blown_up)
      return;

    const std::string time = to_text(solver.progress().time, 10);
    solver.return_to_fallback();
    throw RunError("The run has blown up at t = " + time + ": " + worst.text);
  }
} // namespace tercet::internal
