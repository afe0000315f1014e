#include <tercet/base/text.h>
#include <tercet/boundaries/prescribed_states.h>
#include <tercet/formulas/function.h>
#include <tercet/problem/sides.h>
#include <tercet/sampling/terrain.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  PrescribedStates::PrescribedStates(const Problem &problem, const bool is_for_background)
    : given(problem, is_for_background)
    , problem(problem)
    , depends_on_time(given.depends_on_time())
    , one_state(problem.physics.n_components())
  {
    const FormulaFunction *known = formulas_of(given.function(BoundaryKind::prescribed));
    if (known != nullptr && depends_on_time && problem.solid == nullptr)
      finder.emplace(known->formulas, problem.mesh.dimension());
  }

  void PrescribedStates::clear()
  {
    all_sites.clear();
    repeats_widths.clear();
    if (finder)
      finder->clear();
    has_curvatures = false;
    for (Moment &moment : moments)
      moment.time = -1.;
  }

  std::ptrdiff_t PrescribedStates::add(const Site &site)
  {
    all_sites.push_back(site);
    if (Terrain *terrain = problem.terrain)
      {
        const Index inside =
          site.side < 0 ? site.cell : moved(site.cell, site.side / 2, 1 - 2 * (site.side % 2));
        all_sites.back().bed =
          0.5 * (terrain->bed_of(site.level, site.cell) + terrain->bed_of(site.level, inside));
      }
    if (finder)
      {
        const StateAverager::Part part =
          StateAverager::part_of(problem.mesh, site.level, site.cell, site.side);
        finder->add(part);
        repeats_widths.push_back(site.side < 0 && part.widths == last_widths);
        last_widths = part.widths;
      }
    return static_cast<std::ptrdiff_t>(all_sites.size()) - 1;
  }

  void PrescribedStates::set_time(const double time)
  {
    is_led = false;
    for (now = 0; now < 3; ++now)
      if (moments[now].time == time || (moments[now].time >= 0. && !depends_on_time))
        return;
    const auto is_earlier = [](const Moment &a, const Moment &b) { return a.time < b.time; };
    now = static_cast<int>(std::min_element(moments.begin(), moments.end(), is_earlier) -
                           moments.begin());
    try
      {
        evaluate(moments[now], time);
      }
    catch (...)
      {
        // A user's function may fail on one rank alone, which must go on communicating.
        moments[now].complaint = "The boundary state's function failed: " + caught_text();
      }
  }

  void PrescribedStates::prepare_step(const double start, const double middle, const double end)
  {
    has_curvatures = false;
    if (!depends_on_time)
      return;

    const int n = problem.physics.n_components();
    for (std::vector<double> *values : {&curvatures, &earlier_curvatures, &led_states})
      values->assign(n * all_sites.size(), 0.);
    const double earlier = start - (middle - start);
    if (earlier < 0.)
      return;

    // Gathers two second differences: about the step's middle, and about its start. The latter gets
    // its term at `earlier` below.
    const std::array<double, 3> times = {start, middle, end};
    constexpr std::array<std::array<double, 2>, 3> weights = {{{1., -2.}, {-2., 1.}, {1., 0.}}};
    for (int k = 0; k < 3; ++k)
      {
        set_time(times[k]);
        if (!complaint().empty())
          return;
        const std::vector<double> &states = moments[now].states;
        for (std::size_t i = 0; i < states.size(); ++i)
          {
            curvatures[i] += weights[k][0] * states[i];
            earlier_curvatures[i] += weights[k][1] * states[i];
          }
      }

    // Take their minmod. At a jump in time they differ in sign or one vanishes, which gives 0.
    for (std::size_t first = 0; first < curvatures.size(); first += n)
      {
        double *own = &curvatures[first];
        const bool is_known = std::any_of(own, own + n, [](const double c) { return c != 0.; }) &&
                              average_quietly(all_sites[first / n], earlier);
        for (int c = 0; c < n; ++c)
          {
            const double other = is_known ? earlier_curvatures[first + c] + one_state[c] : 0.;
            own[c] = std::clamp(own[c], std::min(other, 0.), std::max(other, 0.));
          }
      }
    has_curvatures = true;
  }

  bool PrescribedStates::average(const Site &site, const double time, double *result)
  {
    StateAverager &averager = given.averager(site.kind);
    given.site_bed = site.bed;
    return site.side < 0 ? averager.average(site.level, site.cell, time, result, 1)
                         : averager.average_on_side(site.side, site.level, site.cell, time, result);
  }

  bool PrescribedStates::average_quietly(const Site &site, const double time)
  try
    {
      return average(site, time, one_state.data());
    }
  catch (...)
    {
      return false;
    }

  void PrescribedStates::lead_states(const double lead)
  {
    is_led = lead != 0. && has_curvatures;
    if (!is_led)
      return;
    const int n = problem.physics.n_components();
    const std::vector<double> &states = moments[now].states;
    for (std::size_t first = 0; first < states.size(); first += n)
      {
        double *led = &led_states[first];
        for (int c = 0; c < n; ++c)
          led[c] = states[first + c] + lead * curvatures[first + c];
        if (!std::equal(led, led + n, &states[first]) &&
            !problem.physics.admissible(dense_view(led, box_at({})), box_at({})))
          std::copy_n(&states[first], n, led);
      }
  }

  void PrescribedStates::evaluate(Moment &moment, const double time)
  {
    const int n = problem.physics.n_components();
    moment.time = time;
    moment.states.resize(n * all_sites.size());
    moment.is_free.assign(given.may_be_free() ? moment.states.size() : 0, 0);
    moment.rate = {};
    moment.complaint.clear();

    if (finder)
      finder->search(time);
    for (std::size_t i = 0; i < all_sites.size(); ++i)
      {
        const Site &site = all_sites[i];
        double *values = &moment.states[n * i];
        if (site.kind == BoundaryKind::outflow)
          {
            // The user has prescribed no state for an outflow side, so a bad one is no error.
            if (average_quietly(site, time))
              std::copy_n(one_state.begin(), n, values);
            else
              std::fill_n(values, n, NAN);
            continue;
          }

        if (finder && finder->repeats(i) && all_sites[i - 1].kind == site.kind)
          {
            std::copy_n(values - n, n, values);
            if (repeats_widths[i] && !problem.physics.flux.varies_in_space)
              continue;
          }
        else if (!average(site, time, values))
          {
            moment.complaint = given.averager(site.kind).complaint();
            return;
          }

        if (given.may_be_free() && !is_covered(problem.solid, site.level, site.cell))
          moment.complaint = find_free(site, time, &moment.is_free[n * i]);
        if (!moment.complaint.empty())
          return;

        const Rate rate =
          rate_of_cell(problem, site.level, site.cell, dense_view(values, box_at({})), time);
        if (rate.value > moment.rate.value)
          moment.rate = rate;
      }
  }

  const char *PrescribedStates::free_variables(const std::ptrdiff_t site) const
  {
    const int n = problem.physics.n_components();
    if (moments[now].is_free.empty())
      return nullptr;
    const char *is_free = &moments[now].is_free[n * site];
    return std::count(is_free, is_free + n, 0) < n ? is_free : nullptr;
  }

  std::string PrescribedStates::find_free(const Site &site, const double time, char *is_free)
  {
    const Point position =
      StateAverager::part_of(problem.mesh, site.level, site.cell, site.side).centre;
    if (!given.find_free(position, time, is_free))
      return "";
    if (problem.settings.boundary_state.gives_discharge && !holds_values(site.kind))
      return locate(problem.settings, "Boundary state") +
             " has a discharge, and a variable that is free or missing, at " +
             position_text(within_domain(problem.mesh, position), problem.mesh.dimension()) +
             ".\nGive a prescribed side h or surface too, or make it an inlet.";

    // An inlet then holds no depth, and an outlet the first one.
    if (problem.physics.info.has_bed && holds_values(site.kind))
      is_free[0] = 0;
    if (!holds_values(site.kind) || std::count(is_free, is_free + one_state.size(), 1) == 0)
      return "";
    const std::vector<std::string> &names = problem.physics.info.primitive;
    const std::string &name = names[std::find(is_free, is_free + names.size(), 1) - is_free];
    return locate(problem.settings, "Boundary state/" + name) + " is free" + place_of(site, time) +
           ".\nOnly a prescribed side takes that word. Give a number there.";
  }

  std::string PrescribedStates::place_of(const Site &site, const double time) const
  {
    const BlockMesh &mesh = problem.mesh;
    return " at " +
           position_text(within_domain(mesh, mesh.centre(site.level, site.cell)),
                         mesh.dimension()) +
           (time > 0. ? ", t = " + to_text(time) : "") + ", where " + side_key(site.side) + " is " +
           traits(site.kind).name;
  }
} // namespace tercet::internal
