#include <tercet/scheme/slopes.h>
#include <tercet/terms/face_gradients.h>

namespace tercet::internal
{
  namespace
  {
    /// Reads the quartic through five averages along a direction, with the four weights from
    /// `column` on. `with_own` adds the middle average.
    void read_quartic(const ConstView &from,
                      const Box &box,
                      const int n_components,
                      const WidthTable &table,
                      const int direction,
                      const int column,
                      const bool with_own,
                      const View &to)
    {
      const std::ptrdiff_t step = step_along(from, direction);
      for_each_row(box, [&](const Index &row) {
        const double *source = from(row);
        double *target = to(row);
        for_each_once(box.size(0), [&](auto number, const int i) {
          using Number = decltype(number);
          const auto w = [&](const int k) {
            return load_along<Number>(direction, table.column(column + k), row, i + box.begin[0]);
          };
          const std::array<Number, 4> weights = {w(0), w(1), w(2), w(3)};
          for (std::ptrdiff_t c = 0, at = i + box.begin[0]; c < n_components;
               ++c, at += from.component_stride)
            {
              const auto q = [&](const int k) { return load<Number>(source + at + k * step); };
              const Number change = (weights[0] * (q(-1) - q(-2)) + weights[3] * (q(2) - q(1))) +
                                    (weights[1] * (q(0) - q(-1)) + weights[2] * (q(1) - q(0)));
              store<Number>(with_own ? q(0) + change : change, target + at);
            }
        });
      });
    }
  } // namespace

  FaceGradients::FaceGradients(const Box &cells, const int dimension, const int n_components)
    : cells(cells)
    , dimension(dimension)
    , n_components(n_components)
  {
    for (int t = 0; t < dimension; ++t)
      for (int k = 0; k < 2 + t; ++k)
        stages[t].emplace_back(cells.grown(on_axes(dimension, 2)), n_components);
  }

  void FaceGradients::cross_faces(const ConstView averages, const BlockWidths &widths, const int d)
  {
    normal = d;
    const std::ptrdiff_t step = step_along(averages, d);
    const Box faces = cells.grown(on_axes(dimension, 2)).with_range(d, 0, cells.end[d] + 1);
    for_each_cell_once(faces, [&](auto number, const Index &face) {
      using Number = decltype(number);
      const auto w = [&](const int column) {
        return entry_at<Number>(*widths[d], column, d, face);
      };
      const std::array<Number, 6> weights = {w(WidthTable::face_value),
                                             w(WidthTable::face_value + 1),
                                             w(WidthTable::face_value + 2),
                                             w(WidthTable::face_slope),
                                             w(WidthTable::face_slope + 1),
                                             w(WidthTable::face_slope + 2)};
      const Number steepest = 4. / (w(WidthTable::own) + w(WidthTable::neighbour));

      const double *q = averages(face);
      double *value = stages[0][0].view()(face);
      double *slope = stages[0][1].view()(face);
      for (int c = 0; c < n_components; ++c, q += averages.component_stride)
        {
          const auto at = [&](const int k) { return load<Number>(q + k * step); };
          const auto sum = [&](const int k) {
            return (weights[k] * (at(-1) - at(-2)) + weights[k + 2] * (at(1) - at(0))) +
                   weights[k + 1] * (at(0) - at(-1));
          };
          const std::ptrdiff_t offset = c * stages[0][0].view().component_stride;
          store<Number>(0.5 * (at(-1) + at(0)) + sum(0), value + offset);
          // Beside a jump, the cubic's slope would carry heat from cold to warm.
          store<Number>(minmod<Number>(sum(3), steepest * (at(0) - at(-1))), slope + offset);
        }
    });
  }

  FaceGradients::Sample
  FaceGradients::at_point(const BlockWidths &widths, const GaussStates::Axes &axes, const int point)
  {
    Box box = cells.grown(on_axes(dimension, 2)).with_range(normal, 0, cells.end[normal] + 1);
    for (int t = 0; t < axes.count; ++t)
      {
        const int d = axes.directions[t];
        const int shift = 4 * (point >> t & 1);
        box = box.with_range(d, 0, cells.end[d]);
        for (int k = 0; k < 2 + t; ++k)
          read_quartic(stages[t][k].view(),
                       box,
                       n_components,
                       *widths[d],
                       d,
                       WidthTable::gauss_value + shift,
                       true,
                       stages[t + 1][k].view());
        read_quartic(stages[t][0].view(),
                     box,
                     n_components,
                     *widths[d],
                     d,
                     WidthTable::gauss_slope + shift,
                     false,
                     stages[t + 1][2 + t].view());
      }

    const std::vector<CellArray> &last = stages[axes.count];
    Sample sample = {last[0].view(), {}};
    sample.slopes[normal] = last[1].view();
    for (int t = 0; t < axes.count; ++t)
      sample.slopes[axes.directions[t]] = last[2 + t].view();
    return sample;
  }
} // namespace tercet::internal
