#include <tercet/output/vtk_array.h>

#include <algorithm>
#include <array>

namespace tercet::internal
{
  namespace
  {
    constexpr std::uint64_t chunk_size = 1 << 16;

    std::uint64_t base64_size(const std::uint64_t n_bytes)
    {
      return (n_bytes + 2) / 3 * 4;
    }

    void encode_triple(const char *bytes, char *text)
    {
      const char *digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      const auto byte = [&](const int i) { return static_cast<unsigned char>(bytes[i]); };
      const int bits = byte(0) << 16 | byte(1) << 8 | byte(2);
      text[0] = digits[bits >> 18];
      text[1] = digits[bits >> 12 & 63];
      text[2] = digits[bits >> 6 & 63];
      text[3] = digits[bits & 63];
    }

    void encode_base64(std::string_view bytes, std::string &text)
    {
      text.resize(base64_size(bytes.size()));
      char *next = text.data();
      for (; bytes.size() >= 3; bytes.remove_prefix(3), next += 4)
        encode_triple(bytes.data(), next);
      if (bytes.empty())
        return;
      std::array<char, 3> rest = {};
      bytes.copy(rest.data(), bytes.size());
      encode_triple(rest.data(), next);
      std::fill(next + bytes.size() + 1, next + 4, '=');
    }
  } // namespace

  VtkArray::VtkArray(Section &section, const std::uint64_t n_bytes)
    : section(section)
    , table{(n_bytes + chunk_size - 1) / chunk_size, chunk_size, n_bytes % chunk_size}
    , table_position(section.skip(base64_size((table.size() + table[0]) * sizeof(table[0]))))
  {}

  void VtkArray::add_bytes(std::string_view bytes)
  {
    while (!bytes.empty())
      {
        const std::string_view part = bytes.substr(0, chunk_size - chunk.size());
        chunk += part;
        bytes.remove_prefix(part.size());
        if (chunk.size() == chunk_size)
          write_chunk();
      }
  }

  void VtkArray::write_chunk()
  {
    // The mantissas of a smooth field are noise to deflate, which is slowest just where it gains
    // least. So a chunk that hardly shrinks spares the next few the attempt.
    const std::string_view packed = chunks_to_wrap > 0 ? wrap(chunk) : compress(chunk);
    if (chunks_to_wrap > 0)
      --chunks_to_wrap;
    else if (packed.size() > chunk.size() * 3 / 4)
      chunks_to_wrap = 7;
    table.push_back(packed.size());
    chunk.clear();

    not_yet_encoded += packed;
    const std::size_t whole_triples = not_yet_encoded.size() / 3 * 3;
    encode_base64({not_yet_encoded.data(), whole_triples}, text);
    section.append(text);
    not_yet_encoded.erase(0, whole_triples);
  }

  void VtkArray::finish()
  {
    if (!chunk.empty())
      write_chunk();
    encode_base64(not_yet_encoded, text);
    section.append(text);
    encode_base64({reinterpret_cast<const char *>(table.data()), table.size() * sizeof(table[0])},
                  text);
    section.fill(table_position, text);
  }
} // namespace tercet::internal
