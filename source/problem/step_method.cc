#include <tercet/base/features.h>
#include <tercet/problem/step_method.h>

namespace tercet::internal
{
  namespace
  {
    /// A scalar in 1D keeps the paper's steps, and so its table of errors. They are too long for
    /// the bounds of MP5 and of diffusion.
    bool takes_four_stages(const Problem &problem)
    {
      return is_local(problem.settings.scheme) &&
             (problem.physics.n_components() > 1 || problem.physics.dimension() > 1 ||
              problem.settings.scheme.reconstruction == "MP5" || has_diffusion(problem.settings));
    }
  } // namespace

  RateWeights rate_weights(const Problem &problem, const Reconstructor &reconstructor)
  {
    if (!takes_four_stages(problem))
      return {};

    // At the default CFL number these weights hold a substep to a half and a third of a cell, up to
    // which H3Lc and MP5 make no new extrema. The first also gives the time error of three stages.
    constexpr double half = 1.6;
    constexpr double third = 2.4;
    if (reconstructor.local_limiter == LocalLimiter::mp5)
      return {half, 0., third};
    return {1., half, half};
  }

  const std::vector<Substep> &substeps(const Problem &problem)
  {
    static const std::vector<Substep> three = {
      {0., 1., 1., 0.}, {1., 1., 0.25, -2.}, {0.5, 1., 2. / 3., 0.5}};
    static const std::vector<Substep> four = {
      {0., 0.5, 1., 0.}, {0.5, 0.5, 1., -0.5}, {1., 0.5, 1. / 3., -1.}, {0.5, 0.5, 1., 0.5}};
    return takes_four_stages(problem) ? four : three;
  }

  const std::vector<Substep> &steady_substeps(const Problem &problem)
  {
    // A last weight of 2/3 would give the second order, and be stable while waves cross 0.63 cells
    // in a substep. This one is stable up to 0.74, and at the default CFL number they cross at most
    // 0.71. MP5 damps too little for either.
    constexpr double last_weight = 0.64;
    constexpr double most_cfl = 0.8;
    static const std::vector<Substep> three = {
      {0., 0.5, 1., 0.}, {0.5, 0.5, 1., 0.}, {1., 0.5, last_weight, 0.}};
    const SchemeSettings &scheme = problem.settings.scheme;
    return takes_four_stages(problem) && scheme.cfl <= most_cfl && scheme.reconstruction != "MP5"
             ? three
             : substeps(problem);
  }

  double share_of_step(const std::vector<Substep> &method)
  {
    double share = 0.;
    for (const Substep &substep : method)
      share = substep.weight * (share + substep.length);
    return share;
  }

  double courant_number(const Problem &problem)
  {
    return problem.settings.scheme.cfl / substeps(problem).front().length;
  }

  double longest_step(const Problem &problem, const double rate)
  {
    return std::min(courant_number(problem) / rate,
                    problem.settings.scheme.largest_step.value_or(HUGE_VAL));
  }

  double most_cells_crossed(const Problem &problem)
  {
    const RateWeights &weights = problem.physics.rate_weights;
    return courant_number(problem) / std::max(weights.waves, weights.one_wave);
  }
} // namespace tercet::internal
