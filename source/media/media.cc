#include <tercet/media/interface_finder.h>
#include <tercet/media/media.h>
#include <tercet/scheme/interface_marks.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// A prescribed side's state is read beyond it, and so belongs to the medium there. With free
    /// variables it is partly the inner cell's.
    std::array<bool, 6> sides_with_own_medium(const Settings &settings,
                                              const bool has_free_variables)
    {
      std::array<bool, 6> found = {};
      for (int side = 0; side < 2 * settings.dimension && !has_free_variables; ++side)
        found[side] = settings.boundaries[side].choice ||
                      settings.boundaries[side].kind == BoundaryKind::prescribed;
      return found;
    }
  } // namespace

  Media::Media(const Settings &settings,
               const Physics &physics,
               const BlockMesh &mesh,
               const bool has_free_variables)
    : settings(settings)
    , mesh(mesh)
    , open_sides(sides_with_own_medium(settings, has_free_variables))
    , finder(std::make_unique<InterfaceFinder>(
        *physics.flux.medium, mesh, physics.n_components() > 1, open_sides))
  {}

  bool Media::has_own_medium(const int side, const int level, const Index &ghost) const
  try
    {
      const auto &choice = settings.boundaries[side].choice;
      return open_sides[side] && (!choice || choice.evaluate(mesh.centre(level, ghost), 0.) ==
                                               BoundaryKind::prescribed);
    }
  catch (...)
    {
      return false; // The sides report a function that fails.
    }

  Media::~Media() = default;

  void Media::tidy()
  {
    earlier = std::move(known);
    known.clear();
  }

  ConstView Media::marks(const BlockId &block)
  {
    auto entry = known.find(block);
    if (entry == known.end())
      {
        const auto old = earlier.find(block);
        entry =
          known.emplace(block, old != earlier.end() ? std::move(old->second) : examine(block, 0.))
            .first;
      }
    return entry->second.view();
  }

  bool Media::is_rough(const int level, Index cell)
  {
    Index nearest = cell;
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        cell[d] = std::clamp(axis.wrapped(level, cell[d]), -1, axis.n_cells(level));
        nearest[d] = std::clamp(cell[d], 0, axis.n_cells(level) - 1);
      }
    const BlockId block = {level, nearest / mesh.cells().end};
    const ConstView rough = rough_cells(block);
    return rough && *rough(cell - mesh.first_cell(block)) > 0.;
  }

  std::optional<Point> Media::moving_interface(const BlockId &block, const double time)
  {
    const CellArray later = examine(block, time);
    const std::array<ConstView, 2> rough = {rough_cells(block),
                                            component_of(later.view(), roughness)};
    std::optional<Point> place;
    for_each_index(mesh.cells(), [&](const Index &cell) {
      if ((rough[0] && *rough[0](cell) > 0.) != (rough[1] && *rough[1](cell) > 0.))
        place = mesh.centre(block.level, mesh.first_cell(block) + cell);
    });
    return place;
  }

  CellArray Media::examine(const BlockId &block, const double time)
  {
    const int dim = mesh.dimension();
    const Index first = mesh.first_cell(block);
    const Box around = mesh.cells().grown(on_axes(dim, 1));
    const Box searched = around.grown(on_axes(dim, 2));
    CellArray jumps(searched, dim);
    bool has_any = false;
    for (int d = 0; d < dim; ++d)
      has_any |= finder->find(block.level,
                              around.grown(on_axes(dim, 1))
                                .with_range(d, searched.begin[d] + 1, searched.end[d])
                                .shifted(first),
                              d,
                              time,
                              component_of(jumps.view(), d).shifted(first));
    if (!has_any)
      return {};

    CellArray result(around, roughness + 1);
    const View marks = result.view();
    for (int d = 0; d < dim; ++d)
      for_each_index(searched, [&](const Index &face) {
        const Box cells =
          box_at(face).grown(on_axes(dim, 1)).with_range(d, face[d] - 1, face[d] + 1);
        if (jumps.view()(face, d) > 0.)
          fill_cells(1., intersection(cells, around), 1, component_of(marks, roughness));
      });

    for (int d = 0; d < dim; ++d)
      for_each_index(mesh.faces_across(d), [&](const Index &face) {
        // Beyond a side without a medium of its own lie the images of the cells within.
        std::array<bool, 2> is_image = {};
        for (int side = 0; side < 2; ++side)
          {
            const Index cell = first + moved(face, d, side - 1);
            const int place = mesh.axis(d).wrapped(block.level, cell[d]);
            is_image[side] = (place < 0 || place >= mesh.axis(d).n_cells(block.level)) &&
                             !has_own_medium(2 * d + side, block.level, cell);
          }
        const auto has_jump = [&](const int k) {
          return jumps.view()(moved(face, d, is_image[k > 0 ? 1 : 0] ? -k : k), d) > 0.;
        };
        int sum = has_jump(0) ? InterfaceMarks::is_interface : 0;
        for (int side = 0; side < 2; ++side)
          {
            if (marks(moved(face, d, side - 1), roughness) > 0.)
              sum |= InterfaceMarks::is_near;
            if (has_jump(side - 1) || has_jump(side))
              sum |= InterfaceMarks::is_at_jump[side];
            if (has_jump(side) && !has_jump(side - 1) && !has_jump(side - 2))
              sum |= InterfaceMarks::has_room_below[side];
            if (has_jump(side - 1) && !has_jump(side) && !has_jump(side + 1))
              sum |= InterfaceMarks::has_room_above[side];
            if (has_jump(0) && is_image[side])
              sum |= InterfaceMarks::is_outside[side];
          }
        marks(face, d) = sum;
      });
    return result;
  }
} // namespace tercet::internal
