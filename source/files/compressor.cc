#include <tercet/files/compressor.h>

#include <libdeflate.h>

#include <new>

namespace tercet::internal
{
  Compressor::Compressor(const int effort)
    : compressor(libdeflate_alloc_compressor(effort), libdeflate_free_compressor)
  {
    if (!compressor)
      throw std::bad_alloc();
  }

  std::string_view Compressor::operator()(const std::string_view bytes)
  {
    const std::size_t bound = libdeflate_zlib_compress_bound(compressor.get(), bytes.size());
    if (bound > capacity)
      {
        packed.reset(new char[bound]);
        capacity = bound;
      }
    return {
      packed.get(),
      libdeflate_zlib_compress(compressor.get(), bytes.data(), bytes.size(), packed.get(), bound)};
  }
} // namespace tercet::internal
