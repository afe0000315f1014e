#pragma once

#include <tercet/base/communicator.h>

#include <cstdint>
#include <string>
#include <string_view>

// A checkpoint begins with a seal: a few lines of text in HDF5's user block that give its format,
// its size and a checksum of all other bytes. HDF5 trusts what it reads, so the seal is checked
// first. The seal's own form is the same in every format.
namespace tercet::internal
{
  /// The format that this release writes. It reads this one and all before it.
  inline constexpr int checkpoint_format = 3;

  inline constexpr std::size_t seal_bytes = 512;

  /// The term of a file's checksum for `bytes` at `offset`, both multiples of 8. Terms add up in
  /// any order, zeros add nothing, and a change within one 8-byte word always shows.
  std::uint64_t checksum_term(std::uint64_t offset, std::string_view bytes);

  /// The seal of a file of `size` bytes, given each rank's sum of terms. Collective.
  std::string
  make_seal(int format, std::uint64_t size, std::uint64_t own_terms, const Communicator &);

  /// How a checkpoint is damaged, as in "it is empty", or nothing. Each rank reads a part of it.
  /// Throws an InputError if it cannot be read, or is sound but of a later format. Collective.
  std::string find_damage(const std::string &path, const Communicator &);
} // namespace tercet::internal
