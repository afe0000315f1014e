#pragma once

#include <tercet/base/cell_array.h>
#include <tercet/base/number.h>
#include <tercet/base/symmetric_sum.h>

#include <type_traits>

/// Makes one function of a loop and all that it calls, whatever else its unit holds.
#ifdef TERCET_SANITIZE // Instrumenting so large a function takes many minutes.
#define TERCET_FLATTEN
#else
#define TERCET_FLATTEN [[gnu::flatten, gnu::noinline]]
#endif

// Loops over boxes of cells, a pack at a time.
namespace tercet::internal
{
  template <typename Number>
  inline constexpr int lanes = sizeof(Number) / sizeof(double);

  template <typename Number>
  Number load(const double *address)
  {
    if constexpr (std::is_same_v<Number, double>)
      return *address;
    else
      return Number::load_unaligned(address);
  }

  template <typename Number>
  void store(const Number &value, double *address)
  {
    if constexpr (std::is_same_v<Number, double>)
      *address = value;
    else
      value.store_unaligned(address);
  }

  /// The pack of `read(lane)`.
  template <typename Number, typename Reader>
  Number gather(const Reader &read)
  {
    std::array<double, lanes<Number>> values{};
    TERCET_UNROLL
    for (int lane = 0; lane < lanes<Number>; ++lane)
      values[lane] = read(lane);
    return load<Number>(values.data());
  }

  template <typename Number>
  Number lane_numbers()
  {
    return gather<Number>([](const int lane) { return lane; });
  }

  template <typename Number>
  double largest_lane(const Number &value)
  {
    std::array<double, lanes<Number>> by_lane{};
    store(value, by_lane.data());
    return *std::max_element(by_lane.begin(), by_lane.end());
  }

  /// Has an address worked out once, in a register. GCC would keep a pointer of its own for each
  /// component of each row, and fetch that from the stack for every access.
  template <typename Value>
  Value *pinned(Value *address)
  {
    asm("" : "+r"(address));
    return address;
  }

  template <typename Number, int n>
  State<Number, n> load_state(const double *address, const std::ptrdiff_t stride)
  {
    address = pinned(address);
    State<Number, n> q;
    TERCET_UNROLL
    for (int c = 0; c < n; ++c)
      q[c] = load<Number>(address + c * stride);
    return q;
  }

  template <typename Number, std::size_t n>
  void store_state(const std::array<Number, n> &q, double *address, const std::ptrdiff_t stride)
  {
    address = pinned(address);
    TERCET_UNROLL
    for (std::size_t c = 0; c < n; ++c)
      store(q[c], address + c * stride);
  }

  template <typename Mask, typename Number, std::size_t n>
  std::array<Number, n>
  select_state(const Mask &test, std::array<Number, n> a, const std::array<Number, n> &b)
  {
    TERCET_UNROLL
    for (std::size_t c = 0; c < n; ++c)
      a[c] = select(test, a[c], b[c]);
    return a;
  }

  /// The entries of a column along `direction`, for the pack of cells at x = i in `row`.
  template <typename Number>
  Number
  load_along(const int direction, const double *column, const Index &row, const std::ptrdiff_t i)
  {
    return direction == 0 ? load<Number>(column + i) : Number(column[row[direction]]);
  }

  /// Calls `visit(i)` for packs that cover a row of `box`. The last pack overlaps the one before
  /// it instead of passing the end, so no lane holds padding, and a visit must be repeatable.
  template <typename Number, typename Visitor>
  void for_each_pack(const Box &box, Visitor &&visit)
  {
    const std::ptrdiff_t end = box.end[0];
    const std::ptrdiff_t last = end - lanes<Number>;
    for (std::ptrdiff_t i = box.begin[0]; i < end; i += lanes<Number>)
      visit(i < last ? i : last);
  }

  /// Stores only those lanes of a pack that no earlier pack of its row has covered.
  template <typename Number>
  class NewLanes
  {
  public:
    explicit NewLanes(const std::ptrdiff_t n_covered)
      : n_covered(n_covered)
    {}

    void put(const Number &value, double *address) const
    {
      if (lanes<Number> == 1 || __builtin_expect(n_covered == 0, true))
        store(value, address);
      else
        store<Number>(select(lane_numbers<Number>() >= Number(static_cast<double>(n_covered)),
                             value,
                             load<Number>(address)),
                      address);
    }

    void add(const Number &value, double *address) const
    {
      put(load<Number>(address) + value, address);
    }

  private:
    std::ptrdiff_t n_covered;
  };

  /// As for_each_pack(), for a `visit(i, NewLanes)` that changes values in place.
  template <typename Number, typename Visitor>
  void for_each_pack_once(const Box &box, Visitor &&visit)
  {
    const std::ptrdiff_t end = box.end[0];
    const std::ptrdiff_t last = end - lanes<Number>;
    for (std::ptrdiff_t i = box.begin[0]; i < end; i += lanes<Number>)
      {
        const std::ptrdiff_t first = i < last ? i : last;
        visit(first, NewLanes<Number>(i - first));
      }
  }

  /// Calls `visit(Number(), i)` once for each of 0 to `count`: with packs, and doubles for the
  /// rest.
  template <typename Visitor>
  TERCET_FLATTEN void for_each_once(const int count, const Visitor &visit)
  {
    int i = 0;
    for (; i + lanes<Pack> <= count; i += lanes<Pack>)
      visit(Pack(), i);
    for (; i < count; ++i)
      visit(0., i);
  }

  /// The longest stretch of a row that is worked on at once where scratch has a fixed size.
  inline constexpr int longest_stretch = 144;

  /// Calls `visit(first cell, count)` for stretches that make up the rows of `box`.
  template <typename Visitor>
  void for_each_stretch(const Box &box, const Visitor &visit)
  {
    for_each_row(box, [&](const Index &row) {
      for (int i = box.begin[0]; i < box.end[0]; i += longest_stretch)
        visit(moved(row, 0, i), std::min(longest_stretch, box.end[0] - i));
    });
  }

  /// As for_each_pack(), for a short `visit`, which is worth a second copy to spare the loop a
  /// comparison.
  template <typename Number, typename Visitor>
  void for_each_pack_tightly(const Box &box, Visitor &&visit)
  {
    const std::ptrdiff_t last = box.end[0] - lanes<Number>;
    for (std::ptrdiff_t i = box.begin[0]; i < last; i += lanes<Number>)
      visit(i);
    visit(last);
  }

  /// Keeps a pack in a register. GCC would load it anew for each use.
  template <typename Number>
  Number held(const Number &number)
  {
#ifdef __x86_64__
    if constexpr (!std::is_same_v<Number, double>)
      {
        typename Number::register_type value = number;
        asm("" : "+v"(value));
        return value;
      }
#endif
    return number;
  }

  /// Runs `pass(Number())` as one function with everything inlined. Passes capture by value: a
  /// vector store may alias anything but a local copy.
  template <typename Number, typename Pass>
  TERCET_FLATTEN auto run_flattened(const Pass &pass)
  {
    const Pass local = pass;
    return local(Number());
  }

  /// Runs `pass` on packs, or on doubles if the rows of `box` are shorter than a pack.
  template <typename Pass>
  auto sweep(const Box &box, const bool vectorize, const Pass &pass)
  {
    if (vectorize && box.size(0) >= lanes<Pack>)
      return run_flattened<Pack>(pass);
    return run_flattened<double>(pass);
  }

  /// Calls `function` with a value from `first` to `last` as a compile-time constant.
  template <int first, int last, typename Function>
  void with_constant(const int value, const Function &function)
  {
    if (value == first)
      function(std::integral_constant<int, first>());
    else if constexpr (first < last)
      with_constant<first + 1, last>(value, function);
  }
} // namespace tercet::internal
