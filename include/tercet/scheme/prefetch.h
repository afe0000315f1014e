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

    /// The requests move in such parts of a cache line.
    static constexpr std::size_t parts = 64;

    /// A list, whose stretches all have one length in parts, and so many values from line to line.
    const Streams *streams = &idle;
    std::size_t length = 1;
    std::size_t spacing = 0;

    /// How far they are fetched, and how many parts each call adds to that.
    std::size_t offset = 0;
    std::size_t step = 0;

    /// Does nothing in a pass that takes less than a pack at a time, and so would overrun the list.
    template <typename Number, int lines>
    void next_lines()
    {
      if (lanes<Number> < lanes<Pack>)
        return;
      for (int line = 0; line < lines; ++line)
        for (const double *stream : *streams)
          __builtin_prefetch(stream + (offset / parts + line) * spacing, 0, 2);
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

    /// The values in a cache line.
    static constexpr int line = 8;

    /// So many cache lines, and the values from one to the next.
    struct Stretch
    {
      std::ptrdiff_t n_lines;
      std::ptrdiff_t spacing = line;
    };

    /// Starts a list of such stretches. While the passes take `n_packs`, the requests move on by
    /// `n_stretches`, from the line `lead` of the first.
    void begin(const Stretch &stretch, int n_stretches, long long n_packs, std::ptrdiff_t lead = 0);

    /// A null pointer stands for the first stream.
    void add(Prefetch::Streams streams);

    /// For a pass over `faces`, which follows those that are done.
    Prefetch during(const Box &faces);

    static long long packs_in(const Box &box);

  private:
    std::vector<Prefetch::Streams> list;

    /// As in Prefetch.
    std::size_t length = 1;
    std::size_t spacing = 0;
    std::size_t step = 0;
    std::size_t place = 0;
  };
} // namespace tercet::internal
