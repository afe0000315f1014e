#include <tercet/base/features.h>
#include <tercet/cut_cells/stencil.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// A power of two near the initial pressure at one point, or 1 if it has none there.
    double unit_of_pressure(const Settings &settings, const BlockMesh &mesh, const Gas &gas)
    try
      {
        PaddedState state = {};
        settings.initial_state.evaluate(mesh.typical_point(), 0., state.data());
        return std::isnormal(state[gas.energy()]) ? std::ldexp(1., std::ilogb(state[gas.energy()]))
                                                  : 1.;
      }
    catch (...)
      {
        return 1.;
      }
  } // namespace

  Solid::Solid(const Settings &settings, const Physics &physics, const BlockMesh &mesh)
    : shape(settings, mesh)
    , physics(physics)
    , mesh(mesh)
    , gas({settings.dimension, settings.equation.gamma}, physics.n_components())
    // With `Highest level`, the band may meet a finer level as well as a coarser one.
    , margin(settings.refinement.highest_level ? Band::reach + 1 : Band::reach)
    , geometry(shape)
    , flux_finder(physics, gas)
  {
    gas.tracer_groups = physics.tracer_groups;
    gas.typical_pressure = unit_of_pressure(settings, mesh, gas);
    if (has_diffusion(settings))
      transport = std::make_unique<BandTransport>(settings, gas);
    filler[0] = 1.;
    filler[gas.energy()] = filler_energy;
  }

  Solid::Block Solid::examine(const BlockId &id)
  {
    using Phase = ShapeLattice::Phase;
    const int dim = mesh.dimension();
    const Box cells = mesh.cells().shifted(mesh.first_cell(id));
    const Index beyond_band = on_axes(dim, Band::reach + 1);
    const ShapeLattice lattice(shape, id.level, cells.grown(beyond_band));
    if (lattice.phase_of(cells) == Phase::solid)
      return {true};
    if (lattice.phase_of(cells.grown(on_axes(dim, Band::reach))) == Phase::gas)
      return {};

    Block block = {false,
                   std::make_unique<BandScheme>(Band(geometry, lattice, id, transport != nullptr),
                                                physics,
                                                gas,
                                                flux_finder,
                                                transport.get())};
    for_each_index(lattice.cells, [&](const Index &cell) {
      if (lattice.phase_of(box_at(cell)) == Phase::mixed)
        for_each_index(neighbourhood(dim), [&](const Index &direction) {
          if (cells.shifted(direction * mesh.cells().end).grown(beyond_band).contains(cell))
            block.band_directions.set(offset_number(direction));
        });
    });
    return block;
  }

  void Solid::update()
  {
    BlockMap<Block> old = std::move(known);
    known.clear();
    blocks.clear();
    cut_numbers.clear();
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockId &id = mesh.block(b);
        blocks.push_back(&(known[id] = old.count(id) > 0 ? std::move(old[id]) : examine(id)));
        if (cut(b) != nullptr)
          cut_numbers.push_back(b);
      }
    geometry.forget();
    earlier_near = std::move(near);
    near.clear();
  }

  double Solid::share(const int b, const Index &cell) const
  {
    if (cut(b) == nullptr)
      return is_buried(b) ? 0. : 1.;
    if (const Band::Cell *found = cut(b)->band.find(cell))
      return found->share;
    return cut(b)->has_gas(cell) ? 1. : 0.;
  }

  const std::vector<WallFacet> &Solid::facets(const int b, const Band::Cell &cell) const
  {
    const std::vector<Band::Cell> &cells = cut(b)->band.cells;
    blocks[b]->facets.resize(cells.size());
    std::vector<WallFacet> &own = blocks[b]->facets[&cell - cells.data()];
    if (own.empty())
      own = wall_facets(shape, mesh.block(b).level, mesh.first_cell(mesh.block(b)) + cell.index);
    return own;
  }

  bool Solid::is_near(const BlockId &block)
  {
    if (const auto answer = near.find(block); answer != near.end())
      return answer->second;
    if (const auto answer = earlier_near.find(block); answer != earlier_near.end())
      return near[block] = answer->second;
    const Box cells = mesh.cells().shifted(mesh.first_cell(block));
    return near[block] =
             ShapeLattice(shape, block.level, cells.grown(on_axes(mesh.dimension(), margin)))
               .meets_surface();
  }

  bool Solid::has_level_jump(const int b) const
  {
    const auto is_jump = [&](const Neighbour &neighbour) {
      return neighbour.id.level != mesh.block(b).level &&
             blocks[b]->band_directions[offset_number(neighbour.direction)];
    };
    return std::any_of(mesh.neighbours(b).begin(), mesh.neighbours(b).end(), is_jump);
  }

  void Solid::fill(const View cells, const Box &box) const
  {
    for (int c = 0; c < gas.n; ++c)
      fill_cells(filler[c], box, 1, component_of(cells, c));
  }

  void Solid::fill(Field &field) const
  {
    for (int b = 0; b < mesh.n_blocks(); ++b)
      if (is_buried(b))
        fill(field[b].view(), mesh.cells());
      else
        fill_result(b, field[b].view(), false);
  }

  void Solid::fill_result(const int b, const View result, const bool is_rate) const
  {
    const auto fill_box = [&](const Box &box) {
      is_rate ? fill_cells(0., box, gas.n, result) : fill(result, box);
    };
    // After a regrid the array may be that of a cut block, with the filler in only some cells.
    const auto holds_filler = [&] {
      const Index &end = mesh.cells().end;
      bool all = true;
      for_each_index(mesh.cells().with_range(0, 0, 1), [&](const Index &first) {
        const double *energies = &result(first, gas.energy());
        all = all && std::count(energies, energies + end[0], filler[gas.energy()]) == end[0];
      });
      return all;
    };
    if (cut(b) != nullptr)
      cut(b)->band.solid.for_each_box(fill_box);
    else if (is_buried(b) && (is_rate || !holds_filler()))
      fill_box(mesh.cells());
  }

  Solid::Reading Solid::reading(const int level, const Index &cell)
  {
    // A ghost cell stands for the open part of the face that it continues.
    Index within = geometry.wrapped(level, cell);
    int side = -1;
    int n_sides = 0;
    for (int d = 0; d < mesh.dimension(); ++d)
      if (const int last = mesh.axis(d).n_cells(level) - 1; within[d] < 0 || within[d] > last)
        {
          side = within[d] < 0 ? 2 * d : 2 * d + 1;
          within[d] = std::clamp(within[d], 0, last);
          ++n_sides;
        }

    const CutCell &own = geometry.cell(level, within);
    if (own.phase != ShapeLattice::Phase::mixed)
      return {own.phase};
    const CutCell::Part &part = n_sides == 1 ? own.faces[side] : own.gas;
    if (part.size == 0.)
      return {ShapeLattice::Phase::solid};
    return {own.phase, geometry.position(level, within, part.centroid)};
  }

  std::optional<Point> Solid::point_in_gas(const Point &point) const
  {
    // In widths of the finest cells: the point itself, then enough for a point on the surface up to
    // round-off, and then for one whose position is given to a few digits.
    constexpr std::array<double, 3> nudges = {0., 1e-9, 0.05};
    const int level = mesh.max_level();
    for (const double share : nudges)
      for (const Index &offset : stencil_offsets(mesh.dimension()))
        {
          Point beside = point;
          for (int d = 0; d < mesh.dimension(); ++d)
            {
              const Axis &axis = mesh.axis(d);
              const double width = axis.width(level, axis.cell_at(level, point[d]));
              beside[d] =
                std::clamp(point[d] + share * offset[d] * width, axis.lower(), axis.upper());
            }
          if (shape.is_gas(beside))
            return beside;
        }
    return std::nullopt;
  }
} // namespace tercet::internal
