#include <tercet/base/text.h>
#include <tercet/problem/sides.h>
#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>
#include <tercet/watch/range_watch.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Excesses, as shares of the range's size. The scheme's own stay below the first.
    constexpr double suspect_excess = 0.02;
    constexpr double doubtful_excess = 0.1;
    constexpr double fatal_excess = 1.;

    /// A range that is narrower than this share of its values is that of a constant, and round-off.
    constexpr double narrowest_range = 1e-9;
  } // namespace

  void RangeWatch::restart(const Ranges &extremes)
  {
    ranges = solver.progress().ranges;
    for (std::size_t c = 0; c < ranges.size(); ++c)
      ranges[c].include(extremes[c]);
  }

  double RangeWatch::excess(const int c) const
  {
    const ValueRange &range = ranges[c];
    if (c < first_watched_variable(solver.physics()) || !range.is_bounded())
      return 0.;
    const ValueRange &taken = solver.steps().extremes()[c];
    const double beyond = std::max(range.least - taken.least, taken.greatest - range.greatest);
    if (!(beyond > 0.))
      return 0.;

    // A flux that varies in space keeps even a constant only to the scheme's error.
    const double size = range.greatest - range.least;
    const double magnitude = std::max(-range.least, range.greatest);
    const bool goes_by_magnitude =
      size <= narrowest_range * magnitude || solver.physics().flux.varies_in_space;
    return beyond / (goes_by_magnitude ? std::max(size, magnitude) : size);
  }

  Verdict RangeWatch::after_step()
  {
    const Progress &progress = solver.progress();
    int worst = 0;
    const auto find_worst = [&] {
      for (int c = 0; c < solver.physics().n_components(); ++c)
        worst = excess(c) > excess(worst) ? c : worst;
      return excess(worst);
    };

    for (std::size_t c = 0; c < ranges.size(); ++c)
      ranges[c].include(progress.ranges[c]);
    if (find_worst() > suspect_excess && any_side_changes(solver.settings()))
      for (const double time : {progress.time - 0.5 * progress.dt, progress.time})
        solver.widen_by_inflow(time, ranges);

    const double share = find_worst();
    if (share > fatal_excess)
      return {Verdict::blown_up, describe(worst)};
    if (share <= doubtful_excess)
      return {share > suspect_excess ? Verdict::suspect : Verdict::sound};
    if (!solver.has_warned_of("range"))
      solver.warn("range", "At t = " + to_text(progress.time) + ", " + describe(worst));
    return {Verdict::doubtful};
  }

  std::string RangeWatch::describe(const int c) const
  {
    const Physics &physics = solver.physics();
    const BlockMesh &mesh = solver.mesh();
    const ValueRange &range = ranges[c];
    const ValueRange &taken = solver.steps().extremes()[c];
    const double extreme =
      range.least - taken.least > taken.greatest - range.greatest ? taken.least : taken.greatest;

    std::string place;
    for_each_gas_cell(solver.solid(), mesh, [&](const int b, const Index &cell) {
      if (place.empty() && watched_value(physics, solver.state()[b].view(), cell, c) == extreme)
        place = position_text(mesh.centre_of(b, cell), mesh.dimension());
    });

    const char *advice =
      solver.settings().equation.diffusivity
        ? "The step is likely too long for the diffusion there, as beside a jump in the density or "
          "the diffusivity.\nLower Scheme/CFL, or set Scheme/Largest step."
        : "The step is likely too long for the waves there.\nCheck that the law's speeds bound "
          "them, or lower Scheme/CFL.";
    return (physics.info.is_fluid ? physics.info.primitive : physics.info.conserved)[c] + " is " +
           to_text(extreme, 4) + " at " + mesh.communicator().first_text(place) +
           ", but its initial and inflowing values lie between " + to_text(range.least, 4) +
           " and " + to_text(range.greatest, 4) + ".\n" + advice;
  }
} // namespace tercet::internal
