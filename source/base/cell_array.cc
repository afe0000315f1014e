#include <tercet/base/cell_array.h>
#include <tercet/base/sweep.h>

#include <cstring>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// In doubles.
    constexpr std::ptrdiff_t cache_line = 8;

    /// The faces of a side across x are rows of one value, which no pack reads.
    std::ptrdiff_t row_length(const Box &box)
    {
      const std::ptrdiff_t unit = box.size(0) == 1 ? 1 : cache_line / 2;
      return (box.size(0) + unit - 1) / unit * unit;
    }

    template <int count>
    void copy_packs(const double *source, double *target)
    {
      TERCET_UNROLL
      for (int i = 0; i < count; i += lanes<Pack>)
        store(held(load<Pack>(source + i)), target + i);
    }

    /// Copies rows of at least `chunk` values in pieces of that size, the last of which may
    /// overlap. Rows are too short for a call to memcpy to pay, and compilers make one of a loop
    /// over small pieces. So only the largest are more than two.
    template <int chunk>
    void copy_rows(const ConstView &from,
                   const Box &box,
                   const int n_components,
                   const View &to,
                   const Index &shift)
    {
      const std::ptrdiff_t last = box.size(0) - chunk;
      for_each_row(box, [=](const Index &row) {
        const double *source = from(row + shift) + box.begin[0];
        double *target = to(row) + box.begin[0];
        for (int c = 0; c < n_components;
             ++c, source += from.component_stride, target += to.component_stride)
          {
            if constexpr (chunk < 8)
              {
                std::memcpy(target, source, chunk * sizeof(double));
                std::memcpy(target + last, source + last, chunk * sizeof(double));
              }
            else
              {
                for (std::ptrdiff_t i = 0; i < last; i += chunk)
                  copy_packs<chunk>(source + i, target + i);
                copy_packs<chunk>(source + last, target + last);
              }
          }
      });
    }
  } // namespace

  void copy_cells(const ConstView &from,
                  const Box &box,
                  const int n_components,
                  const View &to,
                  const Index &shift)
  {
    if (box.size(0) >= 8)
      copy_rows<8>(from, box, n_components, to, shift);
    else if (box.size(0) >= 4)
      copy_rows<4>(from, box, n_components, to, shift);
    else if (box.size(0) >= 2)
      copy_rows<2>(from, box, n_components, to, shift);
    else if (box.size(0) == 1)
      copy_rows<1>(from, box, n_components, to, shift);
  }

  void add_cells(const ConstView &a,
                 const double factor,
                 const ConstView &b,
                 const Box &box,
                 const int n_components,
                 const View &to)
  {
    for_each_row(box, [&](const Index &row) {
      for (int c = 0; c < n_components; ++c)
        {
          const double *first = &a(row, c);
          const double *second = &b(row, c);
          double *sum = &to(row, c);
          int i = box.begin[0];
          for (; i + lanes<Pack> <= box.end[0]; i += lanes<Pack>)
            store<Pack>(load<Pack>(first + i) + factor * load<Pack>(second + i), sum + i);
          for (; i < box.end[0]; ++i)
            sum[i] = first[i] + factor * second[i];
        }
    });
  }

  void fill_cells(const double value, const Box &box, const int n_components, const View &to)
  {
    for_each_row(box, [&](const Index &row) {
      for (int c = 0; c < n_components; ++c)
        std::fill_n(&to(row, c) + box.begin[0], box.size(0), value);
    });
  }

  View CellArray::layout(const Box &box, const int n_components)
  {
    const std::ptrdiff_t y_stride = row_length(box) * n_components;
    return {nullptr, box.begin, row_length(box), y_stride, y_stride * box.size(1)};
  }

  CellArray::CellArray(const Box &box, const int n_components)
    : cells(layout(box, n_components))
  {
    storage.resize(cells.z_stride * box.size(2) + 2 * cache_line);

    void *start = storage.data();
    std::size_t space = storage.size() * sizeof(double);
    cells.data = static_cast<double *>(std::align(cache_line * sizeof(double), 0, start, space));
    cells.data += box.begin[0] & (cache_line - 1);
  }

  CellArray
  CellArray::ring(const Box &box, const int n_components, const int direction, const int layers)
  {
    if (direction == 0 || box.size(direction) <= layers)
      return {box, n_components};
    const int first = box.begin[direction];
    CellArray array(box.with_range(direction, first, first + layers), n_components);
    (direction == 1 ? array.cells.y_mask : array.cells.z_mask) = layers - 1;
    return array;
  }

  double CellArray::bytes(const Box &box, const int n_components)
  {
    const double rows = 1. * n_components * box.size(1) * box.size(2);
    return sizeof(double) * (rows * static_cast<double>(row_length(box)) + 2 * cache_line);
  }

  void CellArray::set_to_zero()
  {
    std::fill(storage.begin(), storage.end(), 0.);
  }
} // namespace tercet::internal
