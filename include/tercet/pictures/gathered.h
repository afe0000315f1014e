#pragma once

#include <tercet/base/communicator.h>

#include <numeric>
#include <type_traits>
#include <vector>

namespace tercet::internal
{
  /// All ranks' items on the root rank, and none on the others. Collective.
  template <typename Item>
  std::vector<Item> gathered(const std::vector<Item> &own, const Communicator &communicator)
  {
    static_assert(std::is_trivially_copyable_v<Item>);
    const auto count = static_cast<int>(own.size());
    std::vector<int> counts(communicator.size());
    MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, communicator.handle());
    std::vector<int> starts(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    std::vector<Item> all;
    communicator.on_root([&] { all.resize(starts.back() + counts.back()); });

    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(sizeof(Item), MPI_BYTE, &type);
    MPI_Type_commit(&type);
    MPI_Gatherv(own.data(),
                count,
                type,
                all.data(),
                counts.data(),
                starts.data(),
                type,
                0,
                communicator.handle());
    MPI_Type_free(&type);
    return all;
  }
} // namespace tercet::internal
