#include <tercet/media/media.h>
#include <tercet/mesh/exchange.h>
#include <tercet/refinement/refinement_criterion.h>
#include <tercet/scheme/indicator.h>
#include <tercet/solid/solid.h>

namespace tercet::internal
{
  namespace
  {
    /// Above this share of the threshold a block keeps its level, so that steady data never flip.
    constexpr double keeping_share = 0.25;

    /// The octants of `neighbour` that touch the block `id`.
    Box touching_octants(const BlockId &id, const Neighbour &neighbour, const int dimension)
    {
      // Lengths count the octants of a block one level finer than `id`.
      const long long octant = 1 << (id.level + 1 - neighbour.id.level);
      Box octants = child_offsets(dimension);
      for (int d = 0; d < dimension; ++d)
        {
          const long long middle = (2LL * neighbour.position[d] + 1) * octant;
          octants = octants.with_range(
            d, middle < 4LL * id.position[d] ? 1 : 0, middle > 4LL * id.position[d] + 4 ? 1 : 2);
        }
      return octants;
    }

    int highest_level(const ConstView levels, const Box &octants)
    {
      double highest = 0.;
      for_each_index(octants,
                     [&](const Index &octant) { highest = std::max(highest, *levels(octant)); });
      return static_cast<int>(highest);
    }

    /// Adjusts the level `wanted` for the solid: the finest at the surface, and the coarsest
    /// possible inside it.
    int level_with_solid(const Problem &problem, const int b, const int wanted)
    {
      Solid &solid = *problem.solid;
      const BlockId &id = problem.mesh.block(b);
      if (solid.cut(b) != nullptr || (id.level < problem.mesh.max_level() && solid.is_near(id)))
        return problem.mesh.max_level();
      const int least = id.level > 0 && solid.is_near(id.parent()) ? id.level : 0;
      return solid.is_buried(b) ? least : std::max(least, wanted);
    }

    /// Lets each octant of block b ask for at least the level that `wish(cells)` gives.
    template <typename Wish>
    void raise_octants(const BlockMesh &mesh, const int b, Field &octants, const Wish &wish)
    {
      const Index half = mesh.cells().end / on_axes(mesh.dimension(), 2, 1);
      const int highest = std::min(mesh.block(b).level + 1, mesh.max_level());
      for_each_index(child_offsets(mesh.dimension()), [&](const Index &octant) {
        double &level = *octants[b].view()(octant);
        if (level < highest)
          level = std::clamp<double>(wish(box_of(half).shifted(octant * half)), level, highest);
      });
    }
  } // namespace

  States FilledState::of_block(const int b, const BlockMesh &mesh, IndicatorScales &scales) const
  {
    States states = {cells[b].view(), primitive[b].view()};
    if (WatchedFields *fields = scales.fields())
      {
        const BlockId &id = mesh.block(b);
        states.fields = fields->in_block(b, states.conserved, time);
        states.position = mesh.centre(id.level, mesh.first_cell(id) + halved(mesh.cells().end));
        states.time = time;
      }
    return states;
  }

  std::vector<Spans> FilledState::spans(const Problem &problem, IndicatorScales &scales) const
  {
    const BlockMesh &mesh = problem.mesh;
    const Index one = on_axes(mesh.dimension(), 1);
    std::vector<Spans> result;
    Spans everywhere(scales.n_variables());
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        {
          Spans &own = result.emplace_back(scales.n_variables());
          if (solid != nullptr && solid->is_buried(b))
            continue;
          if (scales.needs_primitives())
            problem.physics.to_primitive(
              cells[b].view(), mesh.cells().grown(one), primitive[b].view());
          const States states = of_block(b, mesh, scales);
          for_each_box_of(&Band::plain, solid, b, mesh.cells(), [&](const Box &box) {
            widen(own, scales.spans(states, scales.is_automatic() ? box.grown(one) : box));
          });
          widen(everywhere, own);
        }
    });
    widen_over_ranks(everywhere, mesh.communicator());
    result.push_back(everywhere);
    return result;
  }

  RefinementCriterion::RefinementCriterion(const Problem &problem)
    : problem(problem)
    , scales(problem)
    , subcell_search(problem)
    , region(problem)
    , ceiling(problem)
  {
    if (problem.terrain != nullptr)
      water.emplace(problem);
  }

  RefinementCriterion::Verdict RefinementCriterion::judge(const FilledState &state,
                                                          const LookAhead &look_ahead,
                                                          const Pass pass,
                                                          const BlockTest &hides_detail)
  {
    const BlockMesh &mesh = problem.mesh;
    Field octants;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      octants.emplace_back(child_offsets(mesh.dimension()), 1);
    for (int b = 0; b < mesh.n_blocks() && hides_detail && !scales.is_off(); ++b)
      if (hides_detail(mesh.block(b)))
        raise_octants(mesh, b, octants, [&](const Box &) { return mesh.max_level(); });
    if (problem.media != nullptr && problem.physics.n_components() > 1)
      mesh.communicator().together([&] { follow_interfaces(octants); });
    if (water)
      follow_water(state, pass, octants);
    if (water || scales.is_off() || (problem.solid != nullptr && ceiling.top_level >= 0))
      return decide(octants, look_ahead.time, pass);

    const std::vector<Spans> spans = state.spans(problem, scales);
    apply_indicator(state, spans, octants);
    search_sides(spans.back(), look_ahead, octants);
    Verdict verdict = decide(octants, look_ahead.time, pass);

    // This is the dearest search, so it waits until the others have found all that they can.
    const auto &changes = verdict.changes;
    if (pass != Pass::initial ||
        mesh.communicator().any(std::count(changes.begin(), changes.end(), Change::refine) > 0))
      return verdict;
    mesh.communicator().together([&] { search_initial_state(spans.back(), octants); });
    return decide(octants, look_ahead.time, pass);
  }

  /// A level jump would mix the states of two media, which may differ by their whole contrast.
  void RefinementCriterion::follow_interfaces(Field &octants) const
  {
    const BlockMesh &mesh = problem.mesh;
    const auto is_rough = [&](const BlockId &id, const Box &cells) {
      bool found = false;
      if (const ConstView rough = problem.media->rough_cells(id))
        for_each_index(cells, [&](const Index &cell) { found = found || *rough(cell) > 0.; });
      return found;
    };
    for (int b = 0; b < mesh.n_blocks(); ++b)
      raise_octants(mesh, b, octants, [&, &id = mesh.block(b)](const Box &cells) {
        if (is_rough(id, cells))
          return id.level + 1;
        const Box parents =
          parents_of(cells).shifted(id.offset_in_parent() * halved(mesh.cells().end));
        return id.level > 0 && is_rough(id.parent(), parents) ? id.level : 0;
      });
  }

  void RefinementCriterion::follow_water(const FilledState &state, const Pass pass, Field &octants)
  {
    const BlockMesh &mesh = problem.mesh;
    const bool follows_waves =
      scales.is_automatic() && problem.settings.refinement.variable.empty();
    if (!follows_waves && !scales.is_off())
      apply_indicator(state, state.spans(problem, scales), octants);
    water->measure(state.cells, state.primitive);

    const auto wanted_level = [&](const int b, const Box &cells) {
      const ConstView q = state.cells[b].view();
      const int level = mesh.block(b).level;
      const int least = std::max(water->level_for_shore(b, q, cells),
                                 water->level_for_sides(b, q, cells, state.time));
      if (least == mesh.max_level())
        return least;
      if (pass == Pass::initial && level < mesh.max_level() && water->misses_water(b, q, cells))
        return mesh.max_level();
      const double excess =
        follows_waves
          ? water->indicator(b, q, state.primitive[b].view(), state.widths.of_block(b), cells)
          : 0.;
      return std::max(least, excess > 1. ? level + 1 : excess > keeping_share ? level : 0);
    };
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        raise_octants(mesh, b, octants, [&](const Box &cells) { return wanted_level(b, cells); });
    });
  }

  void RefinementCriterion::apply_indicator(const FilledState &state,
                                            const std::vector<Spans> &spans,
                                            Field &octants)
  {
    const BlockMesh &mesh = problem.mesh;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const States states = state.of_block(b, mesh, scales);
        for (int k = 0; k < scales.n_variables(); ++k)
          {
            const int level = mesh.block(b).level;
            const std::optional<Threshold> threshold =
              scales.threshold_for(k, level, spans[b], spans.back());
            if (!threshold)
              continue;
            raise_octants(mesh, b, octants, [&](const Box &cells) {
              double indicator = 0.;
              for_each_box_of(&Band::plain, problem.solid, b, cells, [&](const Box &box) {
                indicator = std::max(largest_indicator(scales.values(k, states),
                                                       box,
                                                       mesh.dimension(),
                                                       state.widths.of_block(b),
                                                       threshold->floor,
                                                       !scales.is_automatic()),
                                     indicator);
              });
              if (indicator > threshold->value)
                return level + 1;
              return indicator > keeping_share * threshold->value ? level : 0;
            });
          }
      }
  }

  void RefinementCriterion::search_sides(const Spans &everywhere,
                                         const LookAhead &look_ahead,
                                         Field &octants)
  {
    const BlockMesh &mesh = problem.mesh;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      if (!meets_solid(problem.solid, b))
        raise_octants(mesh, b, octants, [&](const Box &cells) {
          return subcell_search.marks_inflow(mesh.block(b), cells, everywhere, look_ahead)
                   ? mesh.max_level()
                   : 0;
        });
  }

  void RefinementCriterion::search_initial_state(const Spans &everywhere, Field &octants)
  {
    const BlockMesh &mesh = problem.mesh;
    if (initial_spans.empty())
      initial_spans = everywhere;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockId &id = mesh.block(b);
        if (is_searched.count(id) > 0 || meets_solid(problem.solid, b))
          continue;
        raise_octants(mesh, b, octants, [&](const Box &cells) {
          return subcell_search.marks_initial_state(id, cells, initial_spans) ? mesh.max_level()
                                                                              : 0;
        });
        if (highest_level(octants[b].view(), child_offsets(mesh.dimension())) <= id.level)
          is_searched[id] = true;
      }
  }

  RefinementCriterion::Verdict
  RefinementCriterion::decide(const Field &octants, const double time, const Pass pass)
  {
    const BlockMesh &mesh = problem.mesh;
    const std::vector<int> buffered = buffered_levels(octants);
    Verdict verdict = {std::vector<Change>(mesh.n_blocks(), Change::keep), false};

    mesh.communicator().together([&] {
      const std::vector<bool> in_region = problem.settings.refinement.region
                                            ? region.blocks_inside(time, pass == Pass::initial)
                                            : std::vector<bool>(mesh.n_blocks());
      ceiling.set_time(time);
      for (int b = 0; b < mesh.n_blocks(); ++b)
        {
          const BlockId &id = mesh.block(b);
          int wanted = in_region[b] ? mesh.max_level() : buffered[b];
          if (problem.solid != nullptr)
            wanted = level_with_solid(problem, b, wanted);

          // The initial pass always evaluates the ceiling, so that a bad formula is refused before
          // the run.
          if ((wanted > id.level || pass == Pass::initial) && ceiling.may_refine(id) &&
              wanted > id.level)
            {
              verdict.changes[b] = Change::refine;
              const int own = highest_level(octants[b].view(), child_offsets(mesh.dimension()));
              verdict.needs_another_pass |=
                id.level + 1 < mesh.max_level() && (own > id.level || wanted > id.level + 1);
              continue;
            }

          // Letting a block that touches a finer one coarsen would make deal.II's result depend on
          // the rank count.
          const auto is_finer = [&](const Neighbour &neighbour) {
            return neighbour.id.level > id.level;
          };
          const bool is_too_fine = ceiling.is_too_fine(id);
          verdict.needs_another_pass |= is_too_fine;
          if ((is_too_fine || (wanted < id.level && pass == Pass::first)) &&
              std::none_of(mesh.neighbours(b).begin(), mesh.neighbours(b).end(), is_finer))
            verdict.changes[b] = Change::coarsen;
        }
    });
    verdict.needs_another_pass = mesh.communicator().any(verdict.needs_another_pass);
    return verdict;
  }

  std::vector<int> RefinementCriterion::buffered_levels(const Field &octants) const
  {
    const BlockMesh &mesh = problem.mesh;
    const Box all_octants = child_offsets(mesh.dimension());
    std::vector<int> levels(mesh.n_blocks());
    Exchange exchange(mesh, 1);
    std::vector<std::pair<int, Exchange::Ticket>> tickets;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        levels[b] = highest_level(octants[b].view(), all_octants);
        for (const Neighbour &neighbour : mesh.neighbours(b))
          if (levels[b] < mesh.max_level())
            tickets.emplace_back(
              b,
              exchange.request(neighbour.id,
                               neighbour.rank,
                               {touching_octants(mesh.block(b), neighbour, mesh.dimension())}));
      }
    exchange.connect();
    exchange.start(octants);
    exchange.finish();

    CellArray nearby(all_octants, 1);
    for (const auto &[b, ticket] : tickets)
      {
        exchange.pull(ticket, octants, nearby.view());
        levels[b] = std::max(levels[b], highest_level(nearby.view(), ticket.transfer.box));
      }
    return levels;
  }
} // namespace tercet::internal
