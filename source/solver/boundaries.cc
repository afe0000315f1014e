#include <tercet/base/text.h>
#include <tercet/base/validation.h>
#include <tercet/solver/boundaries.h>
#include <tercet/solver/sides.h>

namespace tercet::internal
{
  Boundaries::Boundaries(const Problem &problem)
    : problem(problem)
    , state(prescribed_state(problem.settings))
    , averager(problem, state, prescribed_section(problem.settings))
    , one_state(problem.physics.n_components())
  {
    for (const BoundarySettings &side : problem.settings.boundaries)
      kinds_depend_on_time |= side.choice && side.choice.depends_on_time;
  }

  int Boundaries::add(const int level,
                      const Index &first,
                      const std::vector<Box> &boxes,
                      const ConstView layout)
  {
    regions.push_back({level, first, boxes, layout, {}});
    return static_cast<int>(regions.size()) - 1;
  }

  void Boundaries::set_time(const double time)
  {
    if (traced_time < 0. || (kinds_depend_on_time && time != traced_time))
      trace_all(time);

    is_led = false;
    for (now = 0; now < 3; ++now)
      if (moments[now].time == time || (moments[now].time >= 0. && !state.depends_on_time))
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

  void Boundaries::prepare_step(const double start, const double middle, const double end)
  {
    curvatures.clear();
    const double earlier = start - (middle - start);
    if (!state.depends_on_time || kinds_depend_on_time || earlier < 0.)
      return;

    // Besides the step's own second difference, this gathers that about its start.
    const std::array<double, 3> times = {start, middle, end};
    constexpr std::array<std::array<double, 2>, 3> weights = {{{1., -2.}, {-2., 1.}, {1., 0.}}};
    std::vector<double> &before = led_states;
    before.clear();
    for (int k = 0; k < 3; ++k)
      {
        set_time(times[k]);
        if (!complaint().empty())
          return curvatures.clear();
        const std::vector<double> &states = moments[now].states;
        curvatures.resize(states.size());
        before.resize(states.size());
        for (std::size_t i = 0; i < states.size(); ++i)
          {
            curvatures[i] += weights[k][0] * states[i];
            before[i] += weights[k][1] * states[i];
          }
      }

    // At a jump in time the two differ in sign, or one of them vanishes.
    const int n = problem.physics.n_components();
    for (std::size_t first = 0; first < curvatures.size(); first += n)
      {
        double *own = &curvatures[first];
        const auto &[level, cell] = prescribed_cells[first / n];
        const bool is_known = std::any_of(own, own + n, [](const double c) { return c != 0.; }) &&
                              average_quietly(level, cell, earlier);
        for (int c = 0; c < n; ++c)
          {
            const double other = is_known ? before[first + c] + one_state[c] : 0.;
            own[c] = std::clamp(own[c], std::min(other, 0.), std::max(other, 0.));
          }
      }
  }

  bool Boundaries::average_quietly(const int level, const Index &cell, const double time)
  try
    {
      return averager.average(level, cell, time, one_state.data(), 1);
    }
  catch (...)
    {
      return false;
    }

  void Boundaries::lead_states(const double lead)
  {
    is_led = lead != 0. && !curvatures.empty();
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

  void Boundaries::trace_all(const double time)
  {
    prescribed_cells.clear();
    kind_complaint.clear();
    for (Region &region : regions)
      {
        region.ghosts.clear();
        for (const Box &box : region.boxes)
          for_each_index(
            box, [&](const Index &ghost) { region.ghosts.push_back(trace(region, ghost, time)); });
      }
    traced_time = time;
    for (Moment &moment : moments)
      moment.time = -1.;
  }

  BoundaryKind
  Boundaries::kind_at(const int side, const int level, const Index &ghost, const double time)
  {
    const BoundarySettings &rule = problem.settings.boundaries[side];
    const Physics &physics = problem.physics;
    const auto refuse = [&](const std::string &reason) {
      kind_complaint = locate(problem.settings, side_key(side)) + reason;
      return BoundaryKind::outflow;
    };
    try
      {
        const BoundaryKind kind = kind_of_side(rule, problem.mesh.centre(level, ghost), time);
        if (kind == BoundaryKind::periodic)
          return refuse(" has a function that picks periodic.\nPick outflow, wall or prescribed.");
        if (kind == BoundaryKind::wall && physics.n_components() > 1 &&
            physics.normal_component[side / 2] < 0)
          return refuse(" has a wall, but " + physics.info.name +
                        " does not say what a wall reflects.\nGive its type a normal_component().");
        return kind;
      }
    catch (...)
      {
        return refuse(" has a function that failed: " + caught_text());
      }
  }

  Boundaries::Ghost Boundaries::trace(const Region &region, const Index &ghost, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    Index cell = region.first + ghost;
    unsigned char mirrors = 0;
    while (true)
      {
        Index image = cell;
        for (int d = 0; d < mesh.dimension(); ++d)
          image[d] = mesh.axis(d).wrapped(region.level, cell[d]);

        Index behind_walls = cell;
        Index nearest = cell;
        bool is_prescribed = false;
        for (int d = 0; d < mesh.dimension(); ++d)
          {
            const int n = mesh.axis(d).n_cells(region.level);
            if (image[d] >= 0 && image[d] < n)
              continue;
            const BoundaryKind kind =
              kind_at(2 * d + (image[d] < 0 ? 0 : 1), region.level, image, time);
            nearest[d] = std::clamp(cell[d], 0, n - 1);
            is_prescribed |= kind == BoundaryKind::prescribed;
            if (kind == BoundaryKind::wall)
              {
                behind_walls[d] = mesh.axis(d).mirrored(region.level, cell[d]);
                mirrors ^= 1 << d;
              }
          }

        if (behind_walls != cell)
          cell = behind_walls;
        else if (!is_prescribed)
          return {region.layout.offset(ghost),
                  region.layout.offset(nearest - region.first),
                  false,
                  mirrors};
        else
          {
            prescribed_cells.emplace_back(region.level, image);
            return {region.layout.offset(ghost),
                    static_cast<std::ptrdiff_t>(prescribed_cells.size()) - 1,
                    true,
                    mirrors};
          }
      }
  }

  void Boundaries::evaluate(Moment &moment, const double time)
  {
    const int n = problem.physics.n_components();
    moment.time = time;
    moment.states.resize(n * prescribed_cells.size());
    moment.rate = {};
    moment.complaint = kind_complaint;

    double *values = moment.states.data();
    for (const auto &[level, cell] : prescribed_cells)
      {
        if (!averager.average(level, cell, time, values, 1))
          {
            moment.complaint = averager.complaint();
            return;
          }
        const Rate rate = rate_of_cell(problem, level, cell, dense_view(values, box_at({})));
        if (rate.value > moment.rate.value)
          moment.rate = rate;
        values += n;
      }
  }

  void Boundaries::fill(const int handle, const View array) const
  {
    const int n = problem.physics.n_components();
    const Index &normal_component = problem.physics.normal_component;
    const std::vector<double> &states = is_led ? led_states : moments[now].states;
    for (const Ghost &ghost : regions[handle].ghosts)
      {
        const double *source =
          ghost.is_prescribed ? &states[n * ghost.source] : array.data + ghost.source;
        const std::ptrdiff_t stride = ghost.is_prescribed ? 1 : array.component_stride;
        double *target = array.data + ghost.target;
        for (int c = 0; c < n; ++c)
          target[c * array.component_stride] = source[c * stride];
        for (int d = 0; ghost.mirrors >> d != 0; ++d)
          if ((ghost.mirrors >> d & 1) != 0 && normal_component[d] >= 0)
            target[normal_component[d] * array.component_stride] *= -1.;
      }
  }
} // namespace tercet::internal
