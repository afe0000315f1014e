#pragma once

#include <memory>
#include <string_view>

struct libdeflate_compressor;

namespace tercet::internal
{
  /// Packs bytes in the zlib format.
  class Compressor
  {
  public:
    /// Effort 0 only wraps the bytes, 1 is the fastest that compresses, and 12 the tightest.
    explicit Compressor(int effort);

    /// The result is valid until the next call.
    std::string_view operator()(std::string_view bytes);

  private:
    std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor *)> compressor;

    /// Not a string, which would touch every page of a buffer that stays mostly unused.
    std::unique_ptr<char[]> packed;
    std::size_t capacity = 0;
  };
} // namespace tercet::internal
