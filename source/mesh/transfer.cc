#include <tercet/base/sweep.h>
#include <tercet/mesh/transfer.h>

namespace tercet::internal
{
  namespace
  {
    /// Children are equal in size, so their plain mean is the volume average. Opposite children
    /// are added first: every mirror image of the cell has the same pairs.
    template <typename Number, std::size_t n_pairs, int step>
    void average_rows(const Transfer &transfer,
                      const ConstView source,
                      const int n_components,
                      const View target)
    {
      std::array<std::ptrdiff_t, 2 * n_pairs> children{};
      std::size_t child = 0;
      for_each_index(box_of(transfer.ratio), [&](const Index &offset) {
        children[child++] = offset[0] + offset[1] * source.y_stride + offset[2] * source.z_stride;
      });

      const Box box = transfer.box;
      for_each_row(box, [&](const Index &row) {
        const Index first = moved(row, 0, box.begin[0]);
        const double *from = source(transfer.ratio * first + transfer.shift);
        double *to = target(first);
        for (int c = 0; c < n_components;
             ++c, from += source.component_stride, to += target.component_stride)
          for_each_pack<Number>(box_of({box.size(0), 1, 1}), [&](const std::ptrdiff_t i) {
            const double *values = from + i * step;
            const auto read = [&](const std::size_t number) {
              return gather<Number>(
                [&](const int lane) { return values[children[number] + lane * step]; });
            };
            std::array<Number, n_pairs> pairs{};
            TERCET_UNROLL
            for (std::size_t p = 0; p < n_pairs; ++p)
              pairs[p] = read(p) + read(2 * n_pairs - 1 - p);
            store<Number>(symmetric_sum(pairs) * (0.5 / n_pairs), to + i);
          });
      });
    }

    template <std::size_t n_pairs>
    void average(const Transfer &transfer,
                 const ConstView source,
                 const int n_components,
                 const View target)
    {
      if (transfer.ratio[0] == 1)
        return average_rows<double, n_pairs, 1>(transfer, source, n_components, target);
      sweep(transfer.box, true, [&](auto number) {
        average_rows<decltype(number), n_pairs, 2>(transfer, source, n_components, target);
      });
    }

    /// With a radius there are at most two dimensions.
    void average_rings(const Transfer &transfer,
                       const ConstView source,
                       const int n_components,
                       const View target,
                       const Radius &radius)
    {
      for_each_index(transfer.box, [&](const Index &cell) {
        const Index inner = transfer.ratio * cell + transfer.shift;
        const Index outer = moved(inner, radius.direction, 1);
        const int beside = radius.direction == 0 ? 0 : transfer.ratio[0] - 1;
        const double share = radius.share(outer);
        for (int c = 0; c < n_components; ++c)
          {
            const auto ring = [&](const Index &first) {
              return 0.5 * (source(first, c) + source(moved(first, 0, beside), c));
            };
            target(cell, c) = ring(inner) + share * (ring(outer) - ring(inner));
          }
      });
    }
  } // namespace

  void Transfer::apply(const ConstView &source,
                       const int n_components,
                       const View &target,
                       const Radius &of_source) const
  {
    if (of_source.axis != nullptr && ratio[of_source.direction] == 2)
      return average_rings(*this, source, n_components, target, of_source);

    switch (ratio[0] * ratio[1] * ratio[2])
      {
        case 1:
          return copy_cells(source, box, n_components, target, shift);
        case 2:
          return average<1>(*this, source, n_components, target);
        case 4:
          return average<2>(*this, source, n_components, target);
        default:
          return average<4>(*this, source, n_components, target);
      }
  }
} // namespace tercet::internal
