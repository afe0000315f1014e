#pragma once

#include <tercet/checkpoint/hdf5_file.h>
#include <tercet/mesh/block_id.h>

#include <optional>

namespace tercet::internal
{
  /// Finds blocks in a checkpoint's list of them, which may be in any order, without loading it
  /// all. The list is cut into pages, and a rank loads only pages whose blocks lie around one that
  /// it asks for. Those are few, since the list follows some space-filling curve.
  class BlockTable
  {
  public:
    BlockTable(const Hdf5File &file, int finest_level);

    std::uint64_t n_blocks() const { return n_rows; }

    /// For each page, the upper ends of its blocks' bounding box and the lower ends negated. This
    /// rank reads every `n_ranks`-th page. The ranks' maximum belongs in set_bounds().
    std::vector<double> find_bounds(int rank, int n_ranks) const;
    void set_bounds(const std::vector<double> &found);

    /// A block's row, or nothing if the saved mesh has finer blocks within it. Throws a RunError
    /// if the saved mesh is coarser there.
    std::optional<std::uint64_t> row_of(const BlockId &id);

  private:
    std::vector<BlockId> read_page(std::size_t page) const;
    void load_page(std::size_t page);

    /// The blocks of the finest level that a block covers.
    Box extent_of(const BlockId &id) const;

    Hdf5Handle dataset;
    std::uint64_t n_rows;
    int finest_level;

    /// Empty for a page that is loaded.
    std::vector<Box> page_bounds;

    /// The blocks of the loaded pages, and their ancestors.
    BlockMap<std::optional<std::uint64_t>> rows;
  };
} // namespace tercet::internal
