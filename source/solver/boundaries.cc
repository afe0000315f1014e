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

    for (now = 0; now < 2; ++now)
      if (moments[now].time == time || (moments[now].time >= 0. && !state.depends_on_time))
        return;
    now = moments[0].time <= moments[1].time ? 0 : 1;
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
    moments[0].time = moments[1].time = -1.;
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
                mirrors |= 1 << d;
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
    for (const Ghost &ghost : regions[handle].ghosts)
      {
        const double *source =
          ghost.is_prescribed ? &moments[now].states[n * ghost.source] : array.data + ghost.source;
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
