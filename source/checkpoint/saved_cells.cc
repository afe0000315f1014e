#include <tercet/base/characters.h>
#include <tercet/base/text.h>
#include <tercet/checkpoint/saved_cells.h>
#include <tercet/formulas/sheet.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    /// Faces that are closer than this share of a width are the same but for round-off.
    constexpr double face_round_off = 1e-11;

    /// The loaded blocks are forgotten when they hold more cells than this.
    constexpr long long most_loaded_cells = 1 << 19;

    std::vector<std::string> entries_of(const CaseRecord &record, const char *key)
    {
      std::vector<std::string> entries;
      std::istringstream text(record.fixed.at(key));
      for (std::string entry; std::getline(text, entry, ',');)
        entries.push_back(trim(entry));
      return entries;
    }

    double entry_of(const CaseRecord &record, const char *key, const int d)
    {
      return number_in(entries_of(record, key).at(d)).value();
    }

    /// Between two positions, with a weight of r to the `power`.
    struct Stretch
    {
      Stretch(const double from, const double to, const int power)
        : measure(to - from)
        , centroid(0.5 * (from + to))
      {
        if (power == 0)
          return;
        const double r = centroid;
        const double variance = measure * measure / 12.;
        const double weight = power == 1 ? r : r * r + variance;
        measure *= weight;
        centroid += (power == 1 ? variance : 2. * r * variance) / weight;
      }

      double measure;
      double centroid;
    };
  } // namespace

  SavedCells::SavedCells(const std::string &path,
                         const CheckpointHeader &header,
                         const Communicator &communicator)
    : names(entries_of(header.record, "Equation/Variables"))
    , is_gas(header.record.fixed.at("Equation/Name") == "euler")
    , file(Hdf5File::open(path))
    , cells(file.dataset("cells"))
    , table(file, static_cast<int>(header.finest_level))
    , finest_level(static_cast<int>(header.finest_level))
  {
    const CaseRecord &record = header.record;
    const auto dim = static_cast<int>(entry_of(record, "Dimension", 0));
    const auto geometry = record.fixed.find("Mesh/Geometry");
    const std::string kind = geometry != record.fixed.end() ? geometry->second : "";
    const int power = kind == "spherical" ? 2 : kind == "cylindrical" ? 1 : 0;

    MeshSettings mesh;
    for (int d = 0; d < dim; ++d)
      {
        mesh.axes[d].lower = entry_of(record, "Mesh/Lower corner", d);
        mesh.axes[d].upper = entry_of(record, "Mesh/Upper corner", d);
        mesh.axes[d].cells = static_cast<int>(entry_of(record, "Mesh/Cells", d));
        mesh.axes[d].faces = record.faces[d];
        block_size[d] = static_cast<int>(entry_of(record, "Mesh/Cells per block", d));
        axes.emplace_back(mesh, d, false, d == dim - 1 ? power : 0);
      }

    std::vector<double> bounds;
    communicator.together(
      [&] { bounds = table.find_bounds(communicator.rank(), communicator.size()); });
    communicator.max(bounds.data(), static_cast<int>(bounds.size()));
    table.set_bounds(bounds);
  }

  SavedCells::Block *SavedCells::load(const BlockId &id)
  {
    if (const auto known = blocks.find(id); known != blocks.end())
      return &known->second;
    const std::optional<std::uint64_t> row = table.row_of(id);
    if (!row)
      return nullptr;

    Block &block = blocks[id];
    block.slopes.resize(box_of(block_size).count());
    block.values.resize(names.size() * block.slopes.size());
    Hdf5File::Shape sizes = {1, names.size()};
    sizes.insert(sizes.end(), block_size.rbegin(), block_size.rend());
    Hdf5File::read(cells, {*row}, sizes, H5T_NATIVE_DOUBLE, block.values.data());
    return &block;
  }

  SavedCells::Cell SavedCells::cell_in(Block &block, const int level, const Index &index) const
  {
    const ConstView layout = dense_view(block.values.data(), box_of(block_size));
    return {&block, level, index, layout.offset(index - index / block_size * block_size)};
  }

  double SavedCells::value_of(const Cell &cell, const int c) const
  {
    return cell.block->values[c * cell.block->slopes.size() + cell.place];
  }

  bool SavedCells::has_gas(const Cell &cell) const
  {
    return !is_gas || value_of(cell, dimension() + 1) != filler_energy;
  }

  double SavedCells::centroid_of(const Cell &cell, const int d) const
  {
    const Axis &along = axes[d];
    return Stretch(along.face(cell.level, cell.index[d]),
                   along.face(cell.level, cell.index[d] + 1),
                   along.power())
      .centroid;
  }

  std::optional<SavedCells::Cell> SavedCells::gas_at(const Point &position)
  {
    for (int level = 0;; ++level)
      {
        Index index = {};
        for (int d = 0; d < dimension(); ++d)
          if (index[d] = axes[d].cell_at(level, position[d]);
              index[d] < 0 || index[d] >= axes[d].n_cells(level))
            return std::nullopt;
        if (Block *block = load({level, index / block_size}))
          {
            const Cell cell = cell_in(*block, level, index);
            return has_gas(cell) ? std::optional(cell) : std::nullopt;
          }
      }
  }

  void SavedCells::to_bounded(std::vector<double> &state) const
  {
    if (!is_gas)
      return;
    for (std::size_t c = 1; c < state.size(); ++c)
      state[c] /= state[0];
    double &energy = state[dimension() + 1];
    for (int d = 0; d < dimension(); ++d)
      energy -= 0.5 * state[1 + d] * state[1 + d];
    energy *= state[0];
  }

  bool SavedCells::keeps_range(const Cell &cell,
                               const std::vector<double> &slopes,
                               const std::vector<ValueRange> &ranges) const
  {
    const auto n = static_cast<int>(names.size());
    std::vector<double> corner(n);
    bool is_within = true;
    for_each_index(child_offsets(dimension()), [&](const Index &upper) {
      for (int c = 0; c < n; ++c)
        corner[c] = value_of(cell, c);
      for (int d = 0; d < dimension(); ++d)
        {
          const double way =
            axes[d].face(cell.level, cell.index[d] + upper[d]) - centroid_of(cell, d);
          for (int c = 0; c < n; ++c)
            corner[c] += way * slopes[d * n + c];
        }
      to_bounded(corner);

      // A gas's velocity follows from the rest, and may well be round-off.
      constexpr double round_off = 1e-12;
      for (int c = 0; c < n; ++c)
        if (const auto &[least, greatest] = ranges[c]; !is_gas || c == 0 || c > dimension())
          is_within = is_within && corner[c] >= least - round_off * std::abs(least) &&
                      corner[c] <= greatest + round_off * std::abs(greatest);
    });
    return is_within;
  }

  const std::vector<double> &SavedCells::slopes_of(const Cell &cell)
  {
    std::vector<double> &slopes = cell.block->slopes[cell.place];
    if (!slopes.empty())
      return slopes;

    const auto n = static_cast<int>(names.size());
    std::vector<ValueRange> ranges(n, ValueRange::empty());
    std::vector<double> state(n);
    const auto include = [&](const Cell &other) {
      for (int c = 0; c < n; ++c)
        state[c] = value_of(other, c);
      to_bounded(state);
      for (int c = 0; c < n; ++c)
        ranges[c].include(state[c]);
    };
    include(cell);

    Point centre = {};
    for (int d = 0; d < dimension(); ++d)
      centre[d] = axes[d].centre(cell.level, cell.index[d]);
    slopes.resize(axes.size() * n);
    for (int d = 0; d < dimension(); ++d)
      {
        std::array<std::optional<Cell>, 2> sides;
        for (int side = 0; side < 2; ++side)
          {
            Point position = centre;
            position[d] = axes[d].centre(cell.level, cell.index[d] + 2 * side - 1);
            if ((sides[side] = gas_at(position)))
              include(*sides[side]);
          }
        for (int c = 0; c < n && sides[0] && sides[1]; ++c)
          slopes[d * n + c] = (value_of(*sides[1], c) - value_of(*sides[0], c)) /
                              (centroid_of(*sides[1], d) - centroid_of(*sides[0], d));
      }

    // Tries the whole slopes, a half and a quarter of them, and else takes none.
    for (const double factor : {0.5, 0.5, 0.})
      if (!keeps_range(cell, slopes, ranges))
        for (double &slope : slopes)
          slope *= factor;
      else
        break;
    return slopes;
  }

  void SavedCells::add_cell(const Cell &cell, const std::array<Point, 2> &box, const bool is_round)
  {
    double share = 1.;
    Point way = {};
    for (int d = 0; d < dimension(); ++d)
      {
        const int power = is_round ? axes[d].power() : 0;
        const double lower = axes[d].face(cell.level, cell.index[d]);
        const double upper = axes[d].face(cell.level, cell.index[d] + 1);
        const double slack = face_round_off * std::min(upper - lower, box[1][d] - box[0][d]);
        const double from = box[0][d] > lower + slack ? box[0][d] : lower;
        const double to = box[1][d] < upper - slack ? box[1][d] : upper;
        if (to - from <= slack)
          return;
        const Stretch part(from, to, power);
        share *= part.measure / Stretch(box[0][d], box[1][d], power).measure;
        way[d] = part.centroid - centroid_of(cell, d);
      }
    mean.covered += share;
    if (!has_gas(cell))
      return;

    const auto n = static_cast<int>(names.size());
    for (int c = 0; c < n; ++c)
      {
        ranges_met[c].include(value_of(cell, c));
        base[c] = mean.with_gas == 0. ? value_of(cell, c) : base[c];
        mean.values[c] += share * (value_of(cell, c) - base[c]);
      }
    mean.with_gas += share;
    for (int d = 0; d < dimension() && has_slopes; ++d)
      if (way[d] != 0.)
        {
          const std::vector<double> &slopes = slopes_of(cell);
          for (int c = 0; c < n; ++c)
            mean.values[c] += share * way[d] * slopes[d * n + c];
        }
  }

  void
  SavedCells::add_block(const BlockId &id, const std::array<Point, 2> &box, const bool is_round)
  {
    Box met = box_at({});
    for (int d = 0; d < dimension(); ++d)
      met = met.with_range(
        d, axes[d].cell_at(id.level, box[0][d]), axes[d].cell_at(id.level, box[1][d]) + 1);
    met = intersection(met, box_of(block_size).shifted(id.position * block_size));
    if (met.empty())
      return;
    if (Block *block = load(id))
      for_each_index(met, [&](const Index &index) {
        add_cell(cell_in(*block, id.level, index), box, is_round);
      });
    else
      for_each_index(child_offsets(dimension()),
                     [&](const Index &offset) { add_block(id.child(offset), box, is_round); });
  }

  const SavedCells::Mean &SavedCells::mean_over(const std::array<Point, 2> &box,
                                                const bool is_round)
  {
    // Those around one block may stay, however large they are.
    const auto n_loaded = static_cast<long long>(blocks.size());
    if (n_loaded > neighbourhood(dimension()).count() &&
        n_loaded * box_of(block_size).count() > most_loaded_cells)
      blocks.clear();
    mean.covered = mean.with_gas = 0.;
    mean.values.assign(names.size(), 0.);
    base.assign(names.size(), 0.);

    Box met = box_at({});
    for (int d = 0; d < dimension(); ++d)
      {
        const auto block_at = [&](const double position) {
          return std::clamp(axes[d].cell_at(0, position), 0, axes[d].n_cells(0) - 1) /
                 block_size[d];
        };
        met = met.with_range(d, block_at(box[0][d]), block_at(box[1][d]) + 1);
      }
    for_each_index(met, [&](const Index &position) { add_block({0, position}, box, is_round); });
    for (std::size_t c = 0; c < names.size() && mean.with_gas > 0.; ++c)
      mean.values[c] = base[c] + mean.values[c] / mean.with_gas;
    return mean;
  }
} // namespace tercet::internal
