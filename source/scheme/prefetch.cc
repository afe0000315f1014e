#include <tercet/base/sweep.h>
#include <tercet/scheme/prefetch.h>

#include <algorithm>

namespace tercet::internal
{
  void PrefetchPlan::begin(const Stretch &stretch,
                           const int n_stretches,
                           const long long n_packs,
                           const std::ptrdiff_t lead)
  {
    list.clear();
    length = Prefetch::parts * stretch.n_lines;
    spacing = stretch.spacing;
    step = std::min<std::size_t>(length * n_stretches / std::max(n_packs, 1LL), length);
    place = Prefetch::parts * lead;
  }

  void PrefetchPlan::add(Prefetch::Streams streams)
  {
    std::replace(
      streams.begin() + 1, streams.end(), static_cast<const double *>(nullptr), streams[0]);
    list.push_back(streams);
  }

  Prefetch PrefetchPlan::during(const Box &faces)
  {
    const std::size_t first = place;
    place += step * packs_in(faces);
    if (place > length * list.size() || first == place)
      return {};
    return {&list[first / length], length, spacing, first % length, step};
  }

  long long PrefetchPlan::packs_in(const Box &box)
  {
    return box.empty()
             ? 0
             : box.count() / box.size(0) * ((box.size(0) + lanes<Pack> - 1) / lanes<Pack>);
  }
} // namespace tercet::internal
