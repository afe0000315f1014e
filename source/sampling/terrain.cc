#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/formulas/function.h>
#include <tercet/numerics/gauss.h>
#include <tercet/numerics/limited_slope.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/sampling/terrain.h>
#include <tercet/water/friction.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    /// Surveying so many cells of a table takes a second or two.
    constexpr double most_surveyed_cells = 0x1p22;

    /// Gauss's rule on nine values, with x running fastest. A constant keeps its bits, and so do
    /// mirror images.
    double gauss_mean(const std::array<double, 9> &values)
    {
      const auto pair = [&](const int k) {
        return (values[k] - values[4]) + (values[8 - k] - values[4]);
      };
      constexpr double outer = gauss_3::weight(1) / gauss_3::total_weight;
      constexpr double inner = gauss_3::weight(0) / gauss_3::total_weight;
      return values[4] +
             ((outer * outer) * (pair(0) + pair(2)) + (outer * inner) * (pair(1) + pair(3)));
    }
  } // namespace

  Terrain::Terrain(const Settings &settings, const BlockMesh &mesh)
    : settings(settings)
    , mesh(mesh)
    , survey_level(is_constant(settings.equation.water.bed) ? 0
                                                            : affordable_level(base_cells_in(mesh),
                                                                               mesh.dimension(),
                                                                               most_surveyed_cells,
                                                                               mesh.max_level()))
    , height{"Equation/Bed",
             settings.equation.water.bed,
             {{formula_of(settings.equation.water.bed)}, 3 * mesh.cells().size(0)}}
    , manning{"Equation/Manning",
              settings.equation.water.manning,
              {{formula_of(settings.equation.water.manning)}, 3 * mesh.cells().size(0)}}
    , coriolis{"Equation/Coriolis",
               settings.equation.water.coriolis,
               {{formula_of(settings.equation.water.coriolis)}, 3 * mesh.cells().size(0)}}
  {}

  void Terrain::refuse(const Quantity &quantity, const Point &position, const double value)
  {
    if (!first_complaint.empty())
      return;
    first_complaint = locate(settings, quantity.key) + " is " +
                      (std::isnan(value) ? "not a number" : to_text(value)) + " at " +
                      position_text(position, mesh.dimension()) + ".\nIt must be finite" +
                      (&quantity == &manning ? ", and 0 or more," : "") + " all over the domain.";
    try
      {
        quantity.function.evaluate(position, 0.);
      }
    catch (...)
      {
        first_complaint += "\n" + caught_text();
      }
  }

  void Terrain::average(Quantity &quantity, const BlockId &block, const View &result)
  {
    const int length = 3 * mesh.cells().size(0);
    const Index first = mesh.first_cell(block);
    const auto gauss_point = [&](const int d, const int cell, const int k) {
      if (d >= mesh.dimension())
        return 0.;
      const Axis &axis = mesh.axis(d);
      return axis.centre(block.level, first[d] + cell) +
             (k - 1) * (gauss_3::point * axis.width(block.level, first[d] + cell));
    };
    std::vector<double> x(length);
    for (int i = 0; i < length; ++i)
      x[i] = gauss_point(0, i / 3, i % 3);

    std::vector<std::array<double, 9>> values(mesh.cells().size(0));
    for_each_row(mesh.cells(), [&](const Index &row) {
      for (int k = 0; k < 3; ++k)
        {
          const double y = gauss_point(1, row[1], k);
          quantity.rows({length, x.data(), y});
          for (int i = 0; i < length; ++i)
            {
              const double value = quantity.rows[0][i];
              const bool is_sound = std::isfinite(value) && (value >= 0. || &quantity != &manning);
              if (!is_sound)
                refuse(quantity, {x[i], y, 0.}, value);
              values[i / 3][3 * k + i % 3] = is_sound ? value : 0.;
            }
        }
      for (int i = 0; i < mesh.cells().size(0); ++i)
        {
          const auto [least, greatest] = std::minmax_element(values[i].begin(), values[i].end());
          const Index cell = moved(row, 0, i);
          result(cell, mean) = gauss_mean(values[i]);
          result(cell, lowest) = *least;
          result(cell, highest) = *greatest;
        }
    });
  }

  ConstView Terrain::bed(const BlockId &block)
  {
    auto known = beds.find(block);
    if (known == beds.end())
      known = beds.emplace(block, Tile{make_bed(block)}).first;
    known->second.is_used = true;
    return known->second.values.view();
  }

  CellArray Terrain::make_bed(const BlockId &block)
  {
    if (block.level < survey_level)
      return bed_from_children(block);
    CellArray tile(mesh.cells(), 3);
    const View values = tile.view();
    average(height, block, values);
    if (block.level > survey_level)
      shift_to_parent(block, values);
    if (block.level == mesh.max_level())
      for (const int c : {lowest, highest})
        copy_cells(values, mesh.cells(), 1, component_of(values, c));
    return tile;
  }

  CellArray Terrain::bed_from_children(const BlockId &block)
  {
    const Index half = mesh.cells().end / on_axes(mesh.dimension(), 2, 1);
    CellArray tile(mesh.cells(), 3);
    const View values = tile.view();
    for_each_index(child_offsets(mesh.dimension()), [&](const Index &offset) {
      // Keeping the survey level too would take four times the memory.
      const BlockId child = block.child(offset);
      const CellArray surveyed = child.level == survey_level ? make_bed(child) : CellArray();
      const ConstView fine = surveyed.view() ? surveyed.view() : bed(child);

      mesh.child_to_parent(offset).apply(fine, 3, values);
      for_each_index(mesh.cells(), [&](const Index &cell) {
        const Index parent = halved(cell) + offset * half;
        values(parent, lowest) = std::min(values(parent, lowest), fine(cell, lowest));
        values(parent, highest) = std::max(values(parent, highest), fine(cell, highest));
      });
    });
    return tile;
  }

  void Terrain::shift_to_parent(const BlockId &block, const View &values)
  {
    const Box parents = parents_of(mesh.cells());
    CellArray means(parents, 1);
    Transfer{parents, {}, on_axes(mesh.dimension(), 2, 1)}.apply(values, 1, means.view());
    const ConstView wanted =
      bed(block.parent()).shifted(Index{} - block.offset_in_parent() * parents.end);
    for_each_index(mesh.cells(), [&](const Index &cell) {
      for (const int c : {mean, lowest, highest})
        values(cell, c) += *wanted(halved(cell)) - *means.view()(halved(cell));
    });
  }

  ConstView Terrain::ground(const BlockId &block)
  {
    if (!manning.function && !coriolis.function)
      return {};

    // One tile serves all blocks if both are constants.
    const BlockId id =
      is_constant(manning.function) && is_constant(coriolis.function) ? BlockId() : block;
    const auto [entry, is_new] = grounds.try_emplace(id);
    Tile &tile = entry->second;
    tile.is_used = true;
    if (!is_new)
      return tile.values.view();

    tile.values = CellArray(mesh.cells(), n_ground_components);
    const View values = tile.values.view();
    CellArray room(mesh.cells(), 3);
    average(coriolis, id, room.view());
    copy_cells(room.view(), mesh.cells(), 1, component_of(values, coriolis_component));
    average(manning, id, room.view());
    for_each_index(mesh.cells(), [&](const Index &cell) {
      const double n = *room.view()(cell);
      values(cell, roughness_component) = settings.equation.water.gravity * n * n;
    });
    return values;
  }

  double Terrain::bed_of(const int level, const Index &cell)
  {
    Index edge = cell;
    for (int d = 0; d < mesh.dimension(); ++d)
      edge[d] =
        std::clamp(mesh.axis(d).wrapped(level, cell[d]), 0, mesh.axis(d).n_cells(level) - 1);
    const auto within = [&](const Index &inside) {
      const BlockId block = {level, inside / mesh.cells().end};
      return *bed(block)(inside - mesh.first_cell(block));
    };

    std::array<double, 2> rises = {};
    for (int d = 0; d < mesh.dimension(); ++d)
      if (const Axis &axis = mesh.axis(d);
          !axis.is_periodic() && cell[d] != edge[d] && axis.n_cells(level) > 2)
        {
          const int inwards = cell[d] < 0 ? 1 : -1;
          const auto centre = [&](const int k) {
            return axis.centre(level, edge[d] + k * inwards);
          };
          const auto slope = [&](const int k) {
            return (within(moved(edge, d, k * inwards)) -
                    within(moved(edge, d, (k + 1) * inwards))) /
                   (centre(k) - centre(k + 1));
          };
          rises[d] =
            minmod_of(slope(0), slope(1), slope(1)) * (axis.centre(level, cell[d]) - centre(0));
        }
    return within(edge) + (rises[0] + rises[1]);
  }

  void Terrain::fill(const BlockId &block, const View &state)
  {
    copy_cells(bed(block), mesh.cells(), 1, component_of(state, mesh.dimension() + 1));
  }

  void Terrain::fill(Field &field)
  {
    for (int b = 0; b < mesh.n_blocks(); ++b)
      fill(mesh.block(b), field[b].view());
  }

  void Terrain::require_sound(const bool is_at_start)
  {
    mesh.communicator().together([&] {
      for (const BlockId &id : mesh.forest().owned)
        {
          bed(id);
          ground(id);
        }
      if (!first_complaint.empty())
        fail(is_at_start, first_complaint);
    });
  }

  void Terrain::tidy()
  {
    // Tiles coarser than the survey level are few, and costly to make again.
    for (BlockMap<Tile> *tiles : {&beds, &grounds})
      for (auto entry = tiles->begin(); entry != tiles->end();)
        if (std::exchange(entry->second.is_used, false) ||
            (tiles == &beds && entry->first.level < survey_level))
          ++entry;
        else
          entry = tiles->erase(entry);
  }
} // namespace tercet::internal
