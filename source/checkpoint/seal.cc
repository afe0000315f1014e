#include <tercet/base/errors.h>
#include <tercet/checkpoint/seal.h>

#include <array>
#include <cinttypes>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace tercet::internal
{
  namespace
  {
    constexpr std::uint64_t word_bytes = 8;
    constexpr std::uint64_t chunk_bytes = 1 << 20;

    /// SplitMix64's finaliser, which is one to one and keeps 0. It is part of the format.
    std::uint64_t scramble(std::uint64_t word)
    {
      word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
      word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
      return word ^ (word >> 31);
    }

    std::uint64_t little_endian_word(const char *bytes)
    {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes, word_bytes);
      return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
    }

    /// Calls `use` with the offset and the bytes of each chunk from `begin` to `end`.
    void read_chunks(const std::string &path,
                     const std::uint64_t begin,
                     const std::uint64_t end,
                     const std::function<void(std::uint64_t, std::string_view)> &use)
    {
      std::ifstream file(path, std::ios::binary);
      std::string chunk;
      for (std::uint64_t offset = begin; offset < end; offset += chunk.size())
        {
          chunk.resize(std::min(chunk_bytes, end - offset));
          if (!file.seekg(offset).read(chunk.data(), chunk.size()))
            throw InputError("Cannot read " + path + ": " +
                             (file.eof() ? "it has shrunk" : std::strerror(errno)) +
                             ".\nMake it readable, or move it out of the folder.");
          use(offset, chunk);
        }
    }

    /// What a file's length and its seal show, without the checksum.
    struct Cover
    {
      std::string seal;
      int format = 0;
      std::uint64_t size = 0;
      std::string damage;
    };

    Cover read_cover(const std::string &path, const Communicator &communicator)
    {
      Cover cover;
      std::uint64_t found = 0;
      communicator.on_root([&] {
        found = std::filesystem::file_size(path);
        read_chunks(path, 0, std::min<std::uint64_t>(found, seal_bytes), [&](auto, auto bytes) {
          cover.seal = bytes;
        });
      });
      cover.seal = communicator.broadcast(cover.seal);
      MPI_Bcast(&found, 1, MPI_UINT64_T, 0, communicator.handle());

      if (found == 0)
        cover.damage = "it is empty";
      else if (std::sscanf(cover.seal.c_str(),
                           "Tercet checkpoint format %9d bytes %19" SCNu64,
                           &cover.format,
                           &cover.size) != 2 ||
               cover.size < seal_bytes)
        cover.damage = "it does not begin as a checkpoint does";
      else if (found != cover.size)
        cover.damage =
          "it has " + std::to_string(found) + " bytes instead of " + std::to_string(cover.size);
      return cover;
    }
  } // namespace

  std::uint64_t checksum_term(const std::uint64_t offset, const std::string_view bytes)
  {
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i + word_bytes <= bytes.size(); i += word_bytes)
      sum += scramble(scramble(little_endian_word(&bytes[i])) * (offset + i + 1));
    return sum;
  }

  std::string make_seal(const int format,
                        const std::uint64_t size,
                        std::uint64_t own_terms,
                        const Communicator &communicator)
  {
    MPI_Allreduce(MPI_IN_PLACE, &own_terms, 1, MPI_UINT64_T, MPI_SUM, communicator.handle());
    std::array<char, seal_bytes> seal{};
    std::snprintf(seal.data(),
                  seal.size(),
                  "Tercet checkpoint\nformat %d\nbytes %" PRIu64 "\nchecksum %016" PRIx64 "\n",
                  format,
                  size,
                  own_terms + format);
    return {seal.begin(), seal.end()};
  }

  std::string find_damage(const std::string &path, const Communicator &communicator)
  {
    const Cover cover = read_cover(path, communicator);
    if (!cover.damage.empty())
      return cover.damage;

    const std::uint64_t share = ((cover.size - seal_bytes) / word_bytes / communicator.size() + 1);
    const auto start_of = [&](const int rank) {
      return std::min(seal_bytes + rank * share * word_bytes, cover.size);
    };
    std::uint64_t terms = 0;
    communicator.together([&] {
      read_chunks(path,
                  start_of(communicator.rank()),
                  start_of(communicator.rank() + 1),
                  [&](auto offset, auto bytes) { terms += checksum_term(offset, bytes); });
    });
    if (make_seal(cover.format, cover.size, terms, communicator) != cover.seal)
      return "its bytes do not match its checksum";

    if (cover.format > checkpoint_format)
      throw InputError(path + " has format " + std::to_string(cover.format) +
                       ", but this release of Tercet reads formats up to " +
                       std::to_string(checkpoint_format) +
                       ".\nUse --resume with a later release, or --overwrite to start afresh.");
    return "";
  }
} // namespace tercet::internal
