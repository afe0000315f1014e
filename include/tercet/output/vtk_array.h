#pragma once

#include <tercet/files/compressor.h>
#include <tercet/output/joint_files.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tercet::internal
{
  /// Streams the content of one of VTK's binary DataArray elements: a table of sizes in base64,
  /// then chunks of the array, each compressed by itself, in a second run of base64.
  class VtkArray
  {
  public:
    /// `n_bytes` is the size of all that will be added.
    VtkArray(Section &, std::uint64_t n_bytes);

    template <typename Number>
    void add(const Number *values, const std::size_t n)
    {
      add_bytes({reinterpret_cast<const char *>(values), n * sizeof(Number)});
    }

    void finish();

  private:
    void add_bytes(std::string_view);
    void write_chunk();

    Section &section;

    /// The number of chunks, the size of each and of the last, then their compressed sizes.
    std::vector<std::uint64_t> table;
    std::uint64_t table_position;

    Compressor compress{1};
    Compressor wrap{0};
    int chunks_to_wrap = 0;

    std::string chunk;
    std::string not_yet_encoded;
    std::string text;
  };
} // namespace tercet::internal
