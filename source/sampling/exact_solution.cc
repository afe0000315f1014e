#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/sampling/exact_solution.h>
#include <tercet/sampling/state_averager.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The one initial state between the discontinuity and the lower (0) or upper (1) end of x.
    std::vector<double> state_beside(const Problem &problem, const int side)
    {
      // A prime, so that the strides below visit every position along y and z once.
      constexpr int n_samples = 997;
      const BlockMesh &mesh = problem.mesh;
      const double from = problem.settings.exact_solution.position;
      const double to = side == 0 ? mesh.axis(0).lower() : mesh.axis(0).upper();
      std::vector<double> first;
      std::vector<double> state(problem.physics.n_components());
      const StateFunction start = depth_form(problem.settings, problem.settings.initial_state);

      for (int i = 0; i < n_samples; ++i)
        {
          Point position = {from + (to - from) * (i + 0.5) / n_samples};
          for (int d = 1; d < mesh.dimension(); ++d)
            position[d] = mesh.axis(d).lower() + (mesh.axis(d).upper() - mesh.axis(d).lower()) *
                                                   (i * (100 * d + 281) % n_samples + 0.5) /
                                                   n_samples;
          start.evaluate(position, 0., state.data());
          if (i == 0)
            first = state;
          if (state != first)
            throw InputError(
              locate(problem.settings, "Exact solution/Kind") +
              " = riemann needs one constant initial state on each side of Position = " +
              to_text(from) + ", but the state changes near " +
              position_text(position, mesh.dimension()) +
              ".\nSet Position to where the initial state jumps, or use Kind = none.");
        }
      return first;
    }

    /// Returns `state` once it has given finite values in some cells at the end time, so that a
    /// faulty formula is found before the run and not after it.
    StateFunction checked_at_end_time(const Problem &problem, const StateFunction &state)
    {
      const BlockMesh &mesh = problem.mesh;
      StateAverager averager(problem, state, exact_solution_section(problem.settings), false);
      std::vector<double> average(problem.physics.n_components());

      // Nine cells along each axis, from end to end.
      constexpr int last = 8;
      for_each_index(box_of(on_axes(mesh.dimension(), last + 1, 1)), [&](Index cell) {
        for (int d = 0; d < mesh.dimension(); ++d)
          cell[d] = static_cast<int>((mesh.axis(d).n_cells(0) - 1LL) * cell[d] / last);
        if (!averager.average(0, cell, problem.settings.end_time, average.data(), 1))
          throw InputError(averager.complaint());
      });
      return state;
    }
  } // namespace

  const char *exact_solution_section(const Settings &settings)
  {
    const bool is_initial =
      settings.exact_solution.kind == ExactSolutionSettings::Kind::initial_state;
    return is_initial ? "Initial state" : "Exact solution";
  }

  const StateFunction *stated_solution(const Settings &settings)
  {
    using Kind = ExactSolutionSettings::Kind;
    const ExactSolutionSettings &exact = settings.exact_solution;
    return exact.kind == Kind::initial_state ? &settings.initial_state
           : exact.kind == Kind::formulas    ? &exact.state
                                             : nullptr;
  }

  StateFunction make_exact_solution(const Problem &problem)
  {
    const Settings &settings = problem.settings;
    if (const StateFunction *stated = stated_solution(settings))
      return checked_at_end_time(problem, depth_form(settings, *stated));
    if (settings.exact_solution.kind != ExactSolutionSettings::Kind::riemann)
      return {};
    return problem.physics.info.solve_riemann(
      settings, state_beside(problem, 0), state_beside(problem, 1));
  }
} // namespace tercet::internal
