#pragma once

#include <tercet/base/sweep.h>

#include <array>
#include <cstddef>
#include <vector>

namespace tercet::internal
{
  /// Asks for the memory that the kernel will need next, a little with each pack of faces. The
  /// passes that first touch a block do little arithmetic, and would otherwise wait for it.
  struct Prefetch
  {
    /// Stretches of three arrays that are read or written from start to end.
    using Streams = std::array<const double *, 3>;
    static constexpr std::array<double, 64> nothing = {};
    static constexpr Streams idle = {nothing.data(), nothing.data(), nothing.data()};

    /// A list, whose stretches all have one length in bytes.
    const Streams *streams = &idle;
    std::ptrdiff_t length = 1;

    /// How far they are fetched, and how many bytes each call adds to that.
    std::ptrdiff_t offset = 0;
    std::ptrdiff_t step = 0;

    /// Does nothing in a pass that takes less than a pack at a time, and so would overrun the list.
    template <typename Number, int lines>
    void next_lines()
    {
      if (lanes<Number> < lanes<Pack>)
        return;
      for (int line = 0; line < lines; ++line)
        for (const double *stream : *streams)
          __builtin_prefetch(reinterpret_cast<const char *>(stream) + offset + 64 * line, 0, 2);
      offset += step;
      if (offset >= length)
        {
          offset -= length;
          ++streams;
        }
    }
  };

  /// Spreads a list of stretches evenly over the flux passes of a sweep.
  class PrefetchPlan
  {
  public:
    void reserve(const int n_stretches) { list.reserve(n_stretches); }

    /// Starts a list of stretches of `length` values. While the passes take `n_packs`, the requests
    /// move on by `n_stretches`, from the value `lead` of the first.
    void begin(std::ptrdiff_t length, int n_stretches, long long n_packs, std::ptrdiff_t lead = 0);

    /// A null pointer stands for the first stream.
    void add(Prefetch::Streams streams);

    /// For a pass over `faces`, which follows those that are done.
    Prefetch during(const Box &faces);

    static long long packs_in(const Box &box);

  private:
    std::vector<Prefetch::Streams> list;
    std::ptrdiff_t bytes = 1;
    std::ptrdiff_t step = 0;
    std::ptrdiff_t place = 0;
  };
} // namespace tercet::internal
