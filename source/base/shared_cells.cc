#include <tercet/base/shared_cells.h>

#include <algorithm>
#include <string_view>

namespace tercet::internal
{
  void SharedCells::subtract_from(const View &values, const Box &box, const int n_components) const
  {
    for (int c = 0; c < n_components; ++c)
      if (components[c])
        {
          ConstView own = layout;
          own.data = components[c]->data();
          add_cells(component_of(values, c), -1., own, box, 1, component_of(values, c));
        }
  }

  SharedCells
  SharedCellsPool::copy_of(const ConstView &values, const Box &box, const int n_components)
  {
    SharedCells cells;
    cells.layout = dense_view<const double>(nullptr, box);
    for (int c = 0; c < n_components; ++c)
      {
        std::vector<double> copy(box.count());
        copy_cells(component_of(values, c), box, 1, dense_view(copy.data(), box));
        cells.components.push_back(share(std::move(copy)));
      }
    return cells;
  }

  std::shared_ptr<const std::vector<double>> SharedCellsPool::share(std::vector<double> values)
  {
    if (std::all_of(values.begin(), values.end(), [](const double value) { return value == 0.; }))
      return nullptr;

    const std::size_t hash = std::hash<std::string_view>()(
      {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)});
    for (auto [entry, end] = by_hash.equal_range(hash); entry != end; ++entry)
      if (auto known = entry->second.lock(); known && *known == values)
        return known;

    auto shared = std::make_shared<const std::vector<double>>(std::move(values));
    by_hash.emplace(hash, shared);
    return shared;
  }

  void SharedCellsPool::tidy()
  {
    for (auto entry = by_hash.begin(); entry != by_hash.end();)
      entry = entry->second.expired() ? by_hash.erase(entry) : std::next(entry);
  }
} // namespace tercet::internal
