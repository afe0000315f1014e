#include <tercet/base/text.h>
#include <tercet/boundaries/boundaries.h>
#include <tercet/problem/sides.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  Boundaries::Boundaries(const Problem &problem, const bool is_for_background)
    : prescribed(problem, is_for_background)
    , problem(problem)
    , is_for_background(is_for_background)
    , pair(box_of({2, 1, 1}), problem.physics.n_components())
  {
    for (const BoundarySettings &side : problem.settings.boundaries)
      kinds_depend_on_time |= side.choice && side.choice.depends_on_time;
    walls_are_needed = problem.physics.terms.any(&Term::needs_walls) || problem.solid != nullptr;

    const std::size_t n = problem.physics.n_components();
    const int dim = problem.mesh.dimension();
    mirror_signs.assign(n << dim, 1.);
    for (int mirrors = 0; mirrors < 1 << dim; ++mirrors)
      for (int d = 0; d < dim; ++d)
        if ((mirrors >> d & 1) != 0)
          problem.physics.walls.reflect(d, &mirror_signs[mirrors * n]);
  }

  int Boundaries::add(const int level,
                      const Index &first,
                      const std::vector<Box> &boxes,
                      const bool is_block)
  {
    regions.push_back({level, first, boxes, is_block});
    return static_cast<int>(regions.size()) - 1;
  }

  void Boundaries::set_time(const double time)
  {
    if (traced_time < 0. || (kinds_depend_on_time && time != traced_time))
      trace_all(time);
    prescribed.set_time(time);

    const SideRule *rule = problem.physics.side_rule.get();
    if (rule == nullptr || time == ruled_time || (ruled_time >= 0. && !rule->depends_on_time()))
      return;
    ruled_time = time;
    for (Region &region : regions)
      for (RuledGhost &ghost : region.ruled)
        if (std::string complaint = rule->prepare(ghost.reflection, time); !complaint.empty())
          rule_complaint = std::move(complaint);
  }

  void Boundaries::prepare_step(const double start, const double middle, const double end)
  {
    if (kinds_depend_on_time)
      return;
    set_time(start);
    prescribed.prepare_step(start, middle, end);
  }

  bool Boundaries::Ghosts::continues(const Ghosts &earlier) const
  {
    return target == moved(earlier.target, 0, earlier.count) && mirrors == earlier.mirrors &&
           (earlier.site >= 0 ? site == earlier.site + earlier.count
                              : site < 0 && source == moved(earlier.source, 0, earlier.count));
  }

  void Boundaries::trace_all(const double time)
  {
    prescribed.clear();
    rule_complaint.clear();
    for (Region &region : regions)
      {
        region.ghosts.clear();
        region.mixed.clear();
        region.ruled.clear();
        region.continued.clear();
        for (const Box &box : region.boxes)
          for_each_index(box, [&](const Index &ghost) {
            const std::size_t earlier = region.ruled.size();
            const Ghosts traced = trace(region, ghost, time);
            for (std::size_t i = earlier; i < region.ruled.size(); ++i)
              region.ruled[i].reflection.mirrors = traced.mirrors;
            if (traced.site >= 0 && prescribed.given.may_be_free())
              region.mixed.push_back(traced);
            if (!region.ghosts.empty() && traced.continues(region.ghosts.back()))
              ++region.ghosts.back().count;
            else
              region.ghosts.push_back(traced);
          });
        // trace() goes from the ghost cell to its source, so the reflections apply in reverse
        // order.
        std::reverse(region.ruled.begin(), region.ruled.end());
        if (walls_are_needed && !region.boxes.empty())
          find_walls(region, time);
        for (int side = 0; side < 2 * problem.mesh.dimension() && region.is_block; ++side)
          if (problem.physics.side_rule && !region.boxes.empty())
            find_openings(region, side, time);
      }
    traced_time = time;
    ruled_time = -1.;
  }

  void Boundaries::find_walls(Region &region, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    region.walls.resize(6);
    for (int side = 0; side < 2 * mesh.dimension(); ++side)
      {
        const int d = side / 2;
        const int face = side % 2 * mesh.cells().end[d];
        if (mesh.axis(d).is_periodic() ||
            region.first[d] + face != side % 2 * mesh.axis(d).n_cells(region.level))
          continue;

        const Box faces =
          mesh.cells().grown(on_axes(mesh.dimension(), 2)).with_range(d, face, face + 1);
        if (!region.walls[side].view())
          region.walls[side] = CellArray(faces, 1);
        for_each_index(faces, [&](const Index &at) {
          Index ghost = ghost_beyond(region.first + at, side);
          for (int e = 0; e < mesh.dimension(); ++e)
            if (const Axis &axis = mesh.axis(e); e != d)
              ghost[e] =
                std::clamp(axis.wrapped(region.level, ghost[e]), 0, axis.n_cells(region.level) - 1);
          *region.walls[side].view()(at) =
            traits(kind_at(side, region.level, ghost, time)).is_tight ? 1. : 0.;
        });
      }
  }

  void Boundaries::find_openings(Region &region, const int side, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    std::vector<std::ptrdiff_t> &sites = region.openings[side];
    sites.clear();
    if (!touches_side(mesh, {region.level, region.first / mesh.cells().end}, side))
      return;

    const bool holds_outflow = problem.physics.side_rule->holds_surroundings(side);
    const Box ghosts = beyond_side(mesh, side, region.level, mesh.cells().shifted(region.first));
    for_each_index(ghosts, [&](const Index &ghost) {
      const BoundaryKind kind = kind_at(side, region.level, ghost, time);
      const bool is_open =
        (holds_values(kind) || (kind == BoundaryKind::outflow && holds_outflow)) &&
        !is_covered(problem.solid, region.level, ghost);
      sites.push_back(is_open ? prescribed.add({region.level, ghost, side, kind}) : -1);
    });
    if (*std::max_element(sites.begin(), sites.end()) < 0)
      sites.clear();
  }

  SideRule::Opening Boundaries::opening(const int handle, const int side, const Index &face) const
  {
    const Box faces = problem.mesh.cells().with_range(side / 2, face[side / 2], face[side / 2] + 1);
    const std::ptrdiff_t site =
      regions[handle].openings[side][dense_view<double>(nullptr, faces).offset(face)];
    if (site < 0 || std::isnan(*prescribed[site]))
      return {BoundaryKind::outflow, side, nullptr, nullptr};
    const PrescribedStates::Site &place = prescribed.sites()[site];
    return {place.kind, side, prescribed[site], nullptr, place.bed};
  }

  std::array<ConstView, 6> Boundaries::walls(const int handle) const
  {
    std::array<ConstView, 6> views;
    for (std::size_t side = 0; walls_are_needed && side < regions[handle].walls.size(); ++side)
      views[side] = regions[handle].walls[side].view();
    return views;
  }

  BoundaryKind
  Boundaries::kind_at(const int side, const int level, const Index &ghost, const double time)
  {
    const BoundarySettings &rule = problem.settings.boundaries[side];
    const Physics &physics = problem.physics;
    const auto refuse = [&](const std::string &reason) {
      rule_complaint = locate(problem.settings, side_key(side)) + reason;
      return BoundaryKind::outflow;
    };
    try
      {
        const BoundaryKind kind = kind_of_side(rule, problem.mesh.centre(level, ghost), time);
        if (kind == BoundaryKind::periodic)
          return refuse(" has a function that picks periodic.\nPick another kind.");
        if (physics.info.has_bed ? !suits_water(kind) : needs_rule(kind) && !physics.info.is_fluid)
          return refuse(std::string(" picks ") + traits(kind).name + ", which " +
                        physics.info.name + " does not have.\nUse outflow, wall or prescribed.");
        if (kind == BoundaryKind::wall && physics.n_components() > 1 &&
            !physics.walls.negates_any(side / 2))
          return refuse(" has a wall, but " + physics.info.name +
                        " does not say what a wall reflects.\n" + physics.walls.advice);
        return is_for_background && kind == BoundaryKind::reservoir
                 ? kind_for_background(side, level, ghost)
                 : kind;
      }
    catch (...)
      {
        return refuse(" has a function that failed: " + caught_text());
      }
  }

  /// A reservoir is given a gas at rest, but the background is the moving gas. So for it a
  /// reservoir becomes an inlet where it flows in, and an outlet elsewhere.
  BoundaryKind
  Boundaries::kind_for_background(const int side, const int level, const Index &ghost) const
  {
    std::vector<double> state(problem.physics.n_components());
    problem.settings.background_state.evaluate(
      within_domain(problem.mesh, problem.mesh.centre(level, ghost)), 0., state.data());
    return outward_sign(side) * state[1 + side / 2] < 0. ? BoundaryKind::inlet
                                                         : BoundaryKind::outlet;
  }

  Boundaries::Ghosts Boundaries::trace(Region &region, const Index &ghost, const double time)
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
            const int side = 2 * d + (image[d] < 0 ? 0 : 1);
            const BoundaryKind kind = kind_at(side, region.level, image, time);
            nearest[d] = std::clamp(cell[d], 0, n - 1);
            is_prescribed |= kind == BoundaryKind::prescribed;
            if (problem.terrain != nullptr ? traits(kind).is_tight : traits(kind).mirrors)
              {
                behind_walls[d] = mesh.axis(d).mirrored(region.level, cell[d]);
                mirrors ^= 1 << d;
                reflect(region, ghost, image, side, kind);
              }
          }

        if (behind_walls != cell)
          cell = behind_walls;
        else if (!is_prescribed)
          {
            for (int d = 0; d < mesh.dimension() && problem.terrain != nullptr; ++d)
              if (cell[d] != nearest[d])
                region.continued.push_back(
                  {ghost, mirrors, {problem, region.level, region.first, cell, nearest, d}});
            return {ghost, nearest - region.first, -1, mirrors};
          }
        else
          return {ghost, nearest - region.first, prescribed.add({region.level, image}), mirrors};
      }
  }

  void Boundaries::reflect(
    Region &region, const Index &ghost, const Index &image, const int side, const BoundaryKind kind)
  {
    const SideRule *rule = problem.physics.side_rule.get();
    if (rule == nullptr || (kind == BoundaryKind::wall && !rule->changes_walls()))
      return;

    // At a corner, the side's data are those of the nearest cells along it.
    const BlockMesh &mesh = problem.mesh;
    const int d = side / 2;
    Index beside = image;
    for (int e = 0; e < mesh.dimension(); ++e)
      if (e != d)
        beside[e] = std::clamp(
          mesh.axis(e).mirrored(region.level, image[e]), 0, mesh.axis(e).n_cells(region.level) - 1);

    const Point centre = mesh.centre(region.level, beside);
    const Point position = within_domain(mesh, centre);
    const bool is_given =
      traits(kind).reads_boundary_state || (is_for_background && needs_rule(kind));
    region.ruled.push_back({ghost,
                            is_given ? prescribed.add({region.level, beside, side, kind}) : -1,
                            {kind, side, 2. * (centre[d] - position[d]), position}});
  }

  void Boundaries::take_free_variables(const Ghosts &ghost, const View &array) const
  {
    const char *is_free = prescribed.free_variables(ghost.site);
    if (is_free == nullptr)
      return;

    const Physics &physics = problem.physics;
    const int n = physics.n_components();
    const View states = pair.view();
    const Index inside = {1, 0, 0};
    for (int c = 0; c < n; ++c)
      {
        states({}, c) = prescribed[ghost.site][c];
        states(inside, c) = array(ghost.source, c);
      }
    physics.to_primitive(states, box_of({2, 1, 1}), states);
    for (int c = 0; c < n; ++c)
      if (is_free[c] != 0)
        states({}, c) = states(inside, c);
    physics.to_conserved(states, box_at({}), states);

    // If the mixed state is inadmissible, the ghost cell keeps Initial state's values for the free
    // variables.
    if (!physics.admissible(states, box_at({})))
      return;
    for (int c = 0; c < n; ++c)
      states({}, c) *= mirror_signs[1UL * ghost.mirrors * n + c];
    copy_cells(states, box_at(ghost.target), n, array, Index{} - ghost.target);
    // A depth from inside needs the bed from there.
    if (physics.info.has_bed && is_free[0] != 0)
      array(ghost.target, n) = array(ghost.source, n);
  }

  void Boundaries::fill(const int handle, const View array, const bool plain_walls) const
  {
    const int n = problem.physics.n_components();
    for (const Ghosts &ghosts : regions[handle].ghosts)
      {
        const bool is_prescribed = ghosts.site >= 0;
        const double *source = is_prescribed ? prescribed[ghosts.site] : array(ghosts.source);
        const std::ptrdiff_t stride = is_prescribed ? 1 : array.component_stride;
        const std::ptrdiff_t step = is_prescribed ? n : 1;
        double *target = array(ghosts.target);
        const double *signs = &mirror_signs[1UL * ghosts.mirrors * n];
        for (int i = 0; i < ghosts.count; ++i, source += step, ++target)
          {
            for (int c = 0; c < n; ++c)
              target[c * array.component_stride] = signs[c] * source[c * stride];
            if (problem.terrain != nullptr)
              target[n * array.component_stride] =
                is_prescribed ? prescribed.sites()[ghosts.site + i].bed : source[n * stride];
          }
      }
    for (const Ghosts &ghost : regions[handle].mixed)
      take_free_variables(ghost, array);

    for (const auto &[target, mirrors, slopes] : regions[handle].continued)
      slopes.continue_slopes(array, target, mirrors);

    for (const auto &[target, given, reflection] : regions[handle].ruled)
      if (!plain_walls || !traits(reflection.kind).is_tight)
        problem.physics.side_rule->apply(reflection,
                                         given < 0 ? nullptr : prescribed[given],
                                         array(target),
                                         array.component_stride);
  }
} // namespace tercet::internal
