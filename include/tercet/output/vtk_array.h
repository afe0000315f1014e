#pragma once

#include <tercet/files/compressor.h>
#include <tercet/output/joint_files.h>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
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

  /// Writes a DataArray element of `n` numbers, which `list` passes one by one to its argument.
  template <typename Number, typename List>
  void write_data_array(Section &section,
                        const std::string &attributes,
                        const std::int64_t n,
                        const List &list)
  {
    section.append("<DataArray" + attributes + " format=\"binary\">");
    VtkArray array(section, n * sizeof(Number));
    std::array<Number, 1024> batch;
    std::size_t n_waiting = 0;
    list([&](const Number value) {
      batch[n_waiting++] = value;
      if (n_waiting == batch.size())
        array.add(batch.data(), std::exchange(n_waiting, 0));
    });
    array.add(batch.data(), n_waiting);
    array.finish();
    section.append("</DataArray>\n");
  }

} // namespace tercet::internal
