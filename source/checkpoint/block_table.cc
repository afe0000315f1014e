#include <tercet/base/errors.h>
#include <tercet/checkpoint/block_table.h>

#include <climits>

namespace tercet::internal
{
  namespace
  {
    constexpr std::uint64_t page_rows = 512;
  } // namespace

  BlockTable::BlockTable(const Hdf5File &file, const int finest_level)
    : dataset(file.dataset("blocks"))
    , n_rows(Hdf5File::shape_of(dataset).at(0))
    , finest_level(finest_level)
    , page_bounds((n_rows + page_rows - 1) / page_rows)
  {}

  std::vector<double> BlockTable::find_bounds(const int rank, const int n_ranks) const
  {
    std::vector<double> ends(6 * page_bounds.size(), -INT_MAX);
    for (std::size_t page = rank; page < page_bounds.size(); page += n_ranks)
      for (const BlockId &id : read_page(page))
        {
          const Box extent = extent_of(id);
          double *page_ends = &ends[6 * page];
          for (int d = 0; d < 3; ++d)
            {
              page_ends[d] = std::max<double>(page_ends[d], extent.end[d]);
              page_ends[3 + d] = std::max<double>(page_ends[3 + d], -extent.begin[d]);
            }
        }
    return ends;
  }

  void BlockTable::set_bounds(const std::vector<double> &found)
  {
    for (std::size_t page = 0; page < page_bounds.size(); ++page)
      for (int d = 0; d < 3; ++d)
        {
          page_bounds[page].end[d] = static_cast<int>(found[6 * page + d]);
          page_bounds[page].begin[d] = static_cast<int>(-found[6 * page + 3 + d]);
        }
  }

  std::optional<std::uint64_t> BlockTable::row_of(const BlockId &id)
  {
    if (rows.count(id) == 0 && id.level <= finest_level)
      for (std::size_t page = 0; page < page_bounds.size(); ++page)
        if (page_bounds[page].contains(extent_of(id).begin))
          load_page(page);

    const auto found = rows.find(id);
    if (found == rows.end())
      throw RunError("its blocks do not form a nested mesh");
    return found->second;
  }

  std::vector<BlockId> BlockTable::read_page(const std::size_t page) const
  {
    const std::uint64_t first = page * page_rows;
    std::vector<std::array<int, 4>> table(std::min(page_rows, n_rows - first));
    Hdf5File::read(dataset, {first}, {table.size(), 4}, H5T_NATIVE_INT, table.data());

    std::vector<BlockId> blocks;
    blocks.reserve(table.size());
    for (const auto &[level, x, y, z] : table)
      blocks.push_back({level, {x, y, z}});
    return blocks;
  }

  void BlockTable::load_page(const std::size_t page)
  {
    std::uint64_t row = page * page_rows;
    for (BlockId id : read_page(page))
      {
        rows[id] = row++;
        while (id.level > 0 && rows.emplace(id.parent(), std::nullopt).second)
          id = id.parent();
      }
    page_bounds[page] = {};
  }

  Box BlockTable::extent_of(const BlockId &id) const
  {
    const Index scale = on_axes(3, 1 << (finest_level - id.level));
    return box_of(scale).shifted(id.position * scale);
  }
} // namespace tercet::internal
