#include <tercet/base/sweep.h>
#include <tercet/scheme/prefetch.h>

#include <algorithm>

namespace tercet::internal
{
  void PrefetchPlan::begin(const std::ptrdiff_t length,
                           const int n_stretches,
                           const long long n_packs,
                           const std::ptrdiff_t lead)
  {
    constexpr std::ptrdiff_t value = sizeof(double);
    list.clear();
    bytes = value * length;
    step = std::min<std::ptrdiff_t>(bytes * n_stretches / n_packs, bytes);
    place = value * lead;
  }

  void PrefetchPlan::add(Prefetch::Streams streams)
  {
    std::replace(
      streams.begin() + 1, streams.end(), static_cast<const double *>(nullptr), streams[0]);
    list.push_back(streams);
  }

  Prefetch PrefetchPlan::during(const Box &faces)
  {
    const std::ptrdiff_t first = place;
    place += step * packs_in(faces);
    if (place > bytes * static_cast<std::ptrdiff_t>(list.size()) || first == place)
      return {};
    return {&list[first / bytes], bytes, first % bytes, step};
  }

  long long PrefetchPlan::packs_in(const Box &box)
  {
    return box.empty()
             ? 0
             : box.count() / box.size(0) * ((box.size(0) + lanes<Pack> - 1) / lanes<Pack>);
  }
} // namespace tercet::internal
