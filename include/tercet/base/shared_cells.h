#pragma once

#include <tercet/base/cell_array.h>

#include <memory>
#include <unordered_map>
#include <vector>

namespace tercet::internal
{
  /// Fixed values on a box. A component takes no room if it is 0 throughout, or if some other has
  /// the same values. So a state at rest is small, and one that varies only with the height is
  /// tiny.
  class SharedCells
  {
  public:
    /// The entry at x = 0 of a row, or null if the component is 0 throughout.
    const double *row(const Index &row, const int c) const
    {
      return components[c] ? components[c]->data() + layout.offset(row) : nullptr;
    }

    double operator()(const Index &cell, const int c) const
    {
      return components[c] ? *row(cell, c) : 0.;
    }

    /// Of the first `n_components`.
    void subtract_from(const View &values, const Box &box, int n_components) const;

  private:
    friend class SharedCellsPool;

    ConstView layout;
    std::vector<std::shared_ptr<const std::vector<double>>> components;
  };

  class SharedCellsPool
  {
  public:
    SharedCells copy_of(const ConstView &values, const Box &box, int n_components);

    /// Forgets the values that are no longer in use.
    void tidy();

  private:
    std::shared_ptr<const std::vector<double>> share(std::vector<double> values);

    std::unordered_multimap<std::size_t, std::weak_ptr<const std::vector<double>>> by_hash;
  };
} // namespace tercet::internal
