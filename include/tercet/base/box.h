#pragma once

#include <algorithm>
#include <array>

namespace tercet::internal
{
  /// Counts cells or blocks along x, y and z. An axis beyond the dimension has one, numbered 0.
  using Index = std::array<int, 3>;

  inline Index operator+(const Index &a, const Index &b)
  {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
  }

  inline Index operator-(const Index &a, const Index &b)
  {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }

  inline Index operator*(const Index &a, const Index &b)
  {
    return {a[0] * b[0], a[1] * b[1], a[2] * b[2]};
  }

  inline Index operator/(const Index &a, const Index &b)
  {
    return {a[0] / b[0], a[1] / b[1], a[2] / b[2]};
  }

  /// `index`, moved by `steps` along one direction.
  inline Index moved(const Index &index, const int direction, const int steps)
  {
    return {index[0] + (direction == 0 ? steps : 0),
            index[1] + (direction == 1 ? steps : 0),
            index[2] + (direction == 2 ? steps : 0)};
  }

  /// `inside` along each of the first `dimension` axes, and `beyond` along the others.
  inline Index on_axes(const int dimension, const int inside, const int beyond = 0)
  {
    return {inside, dimension > 1 ? inside : beyond, dimension > 2 ? inside : beyond};
  }

  /// The indices from `begin` up to, but without, `end`.
  struct Box
  {
    Index begin = {};
    Index end = {};

    int size(const int direction) const { return end[direction] - begin[direction]; }
    bool empty() const { return size(0) <= 0 || size(1) <= 0 || size(2) <= 0; }
    long long count() const { return empty() ? 0 : 1LL * size(0) * size(1) * size(2); }

    bool contains(const Index &index) const
    {
      return begin[0] <= index[0] && index[0] < end[0] && begin[1] <= index[1] &&
             index[1] < end[1] && begin[2] <= index[2] && index[2] < end[2];
    }

    Box shifted(const Index &shift) const { return {begin + shift, end + shift}; }
    Box grown(const Index &layers) const { return {begin - layers, end + layers}; }

    /// This box with another range along one direction.
    Box with_range(const int direction, const int first, const int past_last) const
    {
      return {moved(begin, direction, first - begin[direction]),
              moved(end, direction, past_last - end[direction])};
    }
  };

  /// The box from 0 with these sizes.
  inline Box box_of(const Index &sizes)
  {
    return {{}, sizes};
  }

  /// The box of one index.
  inline Box box_at(const Index &index)
  {
    return {index, index + Index{1, 1, 1}};
  }

  /// So many cells along x.
  inline Box stretch_of(const Index &first, const int count)
  {
    return {first, first + Index{count, 1, 1}};
  }

  /// The offsets from -1 to 1 along each axis.
  inline Box neighbourhood(const int dimension)
  {
    return box_at({}).grown(on_axes(dimension, 1));
  }

  inline Box intersection(const Box &a, const Box &b)
  {
    Box box;
    for (int d = 0; d < 3; ++d)
      {
        box.begin[d] = std::max(a.begin[d], b.begin[d]);
        box.end[d] = std::min(a.end[d], b.end[d]);
      }
    return box;
  }

  /// From the lesser begin to the greater end.
  inline Box hull(const Box &a, const Box &b)
  {
    Box box;
    for (int d = 0; d < 3; ++d)
      {
        box.begin[d] = std::min(a.begin[d], b.begin[d]);
        box.end[d] = std::max(a.end[d], b.end[d]);
      }
    return box;
  }

  /// Calls `visit` with boxes that make up what `inner` leaves of `outer`.
  template <typename Visitor>
  void for_each_box_around(const Box &inner, Box outer, Visitor &&visit)
  {
    if (outer.empty())
      return;
    if (inner.empty())
      return visit(outer);
    for (int d = 2; d >= 0; --d)
      {
        for (const Box &slab : {outer.with_range(d, outer.begin[d], inner.begin[d]),
                                outer.with_range(d, inner.end[d], outer.end[d])})
          if (!slab.empty())
            visit(slab);
        outer = outer.with_range(d, inner.begin[d], inner.end[d]);
      }
  }

  /// Calls `visit` with the index at x = 0 of every row along x.
  template <typename Visitor>
  void for_each_row(const Box box, Visitor &&visit)
  {
    for (int k = box.begin[2]; k < box.end[2]; ++k)
      for (int j = box.begin[1]; j < box.end[1]; ++j)
        visit(Index{0, j, k});
  }

  /// Calls `visit` with every index, x running fastest.
  template <typename Visitor>
  void for_each_index(const Box box, Visitor &&visit)
  {
    for_each_row(box, [&](const Index &row) {
      for (int i = box.begin[0]; i < box.end[0]; ++i)
        visit(Index{i, row[1], row[2]});
    });
  }

  /// The cells of the next coarser level that cover `children`.
  inline Box parents_of(const Box &children)
  {
    Box parents;
    for (int d = 0; d < 3; ++d)
      {
        parents.begin[d] = children.begin[d] >> 1;
        parents.end[d] = (children.end[d] + 1) >> 1;
      }
    return parents;
  }

  /// The place of a child in its parent, 0 or 1 along each axis, from deal.II's number for it.
  inline Index child_offset(const int child)
  {
    return {child & 1, (child >> 1) & 1, child >> 2};
  }
} // namespace tercet::internal
