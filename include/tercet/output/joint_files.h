#pragma once

#include <tercet/base/communicator.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tercet::internal
{
  /// One rank's stretch of a file. Positions count from the stretch's start.
  class Section
  {
  public:
    using Store = std::function<void(std::uint64_t position, std::string_view bytes)>;

    explicit Section(Store store)
      : store(std::move(store))
    {}

    std::uint64_t size() const { return n_bytes; }

    /// Costs a system call, so pass many bytes at once.
    void append(const std::string_view bytes) { store(skip(bytes.size()), bytes); }

    /// Leaves a gap for fill(), and returns its position.
    std::uint64_t skip(const std::uint64_t n)
    {
      n_bytes += n;
      return n_bytes - n;
    }

    void fill(const std::uint64_t gap, const std::string_view bytes) { store(gap, bytes); }

  private:
    Store store;
    std::uint64_t n_bytes = 0;
  };

  /// Writes files that consist of the ranks' sections in rank order, all ranks at once. This rank
  /// adds to `paths[*own_file]`, or to none, and each file has at least one writer. Collective;
  /// all ranks throw the same RunError.
  ///
  /// Ranks that share a file must know their sections' sizes first. A section too large to keep in
  /// memory until then is composed twice, so `compose` must give the same bytes each time.
  void write_jointly(const std::vector<std::string> &paths,
                     std::optional<int> own_file,
                     const std::function<void(Section &)> &compose,
                     const Communicator &);

} // namespace tercet::internal
