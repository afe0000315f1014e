#pragma once

#include <tercet/base/box.h>

#include <cstddef>
#include <vector>

namespace tercet::internal
{
  /// Addresses the components of a box of cells, which lie in contiguous rows along x.
  template <typename Value>
  struct BasicView
  {
    /// The first component of the cell `first`.
    Value *data = nullptr;
    Index first = {};
    std::ptrdiff_t component_stride = 0;
    std::ptrdiff_t y_stride = 0;
    std::ptrdiff_t z_stride = 0;

    /// Masks that turn an axis into a ring, where only the latest few layers are kept.
    int y_mask = -1;
    int z_mask = -1;

    std::ptrdiff_t offset(const Index &cell) const
    {
      return (cell[0] - first[0]) + ((cell[1] - first[1]) & y_mask) * y_stride +
             ((cell[2] - first[2]) & z_mask) * z_stride;
    }

    Value *operator()(const Index &cell) const { return data + offset(cell); }

    Value &operator()(const Index &cell, const int component) const
    {
      return (*this)(cell)[component * component_stride];
    }

    /// The same cells, each under its index plus `shift`.
    BasicView shifted(const Index &shift) const
    {
      BasicView view = *this;
      view.first = first + shift;
      return view;
    }

    explicit operator bool() const { return data != nullptr; }

    operator BasicView<const double>() const
    {
      return {data, first, component_stride, y_stride, z_stride, y_mask, z_mask};
    }
  };

  using View = BasicView<double>;
  using ConstView = BasicView<const double>;

  /// A view whose first component is a later one of `values`. An empty view stays so.
  template <typename Value>
  BasicView<Value> component_of(BasicView<Value> values, const int component)
  {
    if (values)
      values.data += component * values.component_stride;
    return values;
  }

  /// A view of `box.count()` values a component without gaps, one component after the other.
  template <typename Value>
  BasicView<Value> dense_view(Value *data, const Box &box)
  {
    return {data, box.begin, box.count(), box.size(0), 1LL * box.size(0) * box.size(1)};
  }

  /// Gives each cell in `box` the first `n_components` of the cell that is `shift` further on.
  void copy_cells(const ConstView &from,
                  const Box &box,
                  int n_components,
                  const View &to,
                  const Index &shift = {});

  /// `to = a + factor * b` in `box`. `to` may be `a`.
  void add_cells(const ConstView &a,
                 double factor,
                 const ConstView &b,
                 const Box &box,
                 int n_components,
                 const View &to);

  void fill_cells(double value, const Box &box, int n_components, const View &to);

  /// Owns the values of a box of cells, which start as 0. The cells at x = 0 are aligned for packs,
  /// and the components of a row follow each other, so that a sweep is one stream through memory.
  class CellArray
  {
  public:
    CellArray() = default;
    CellArray(const Box &box, int n_components);
    CellArray(CellArray &&other) noexcept { *this = std::move(other); }

    CellArray &operator=(CellArray &&other) noexcept
    {
      storage.swap(other.storage);
      std::swap(cells, other.cells);
      return *this;
    }

    /// Keeps only the latest `layers`, a power of two, along `direction`, which is y or z.
    static CellArray ring(const Box &box, int n_components, int direction, int layers);

    /// The view that the constructor makes, but without data.
    static View layout(const Box &box, int n_components);

    /// The memory that the constructor takes.
    static double bytes(const Box &box, int n_components);

    const View &view() { return cells; }
    ConstView view() const { return cells; }

    void set_to_zero();

  private:
    std::vector<double> storage;
    View cells;
  };
} // namespace tercet::internal
