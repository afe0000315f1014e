#include <tercet/solid/solid.h>
#include <tercet/solver/statistics.h>

#include <cmath>

namespace tercet::internal
{
  StatisticsMeter::StatisticsMeter(const Problem &problem)
    : problem(problem)
    , primitive(box_of({problem.mesh.cells().end[0], 1, 1}), problem.physics.n_components())
    , sums(problem.physics.n_components())
    , extrema(2 * sums.size())
  {
    result.integrals = result.min = result.max = std::vector<double>(sums.size());
  }

  void StatisticsMeter::add_row(const ConstView conserved,
                                const int length,
                                const double *lengths,
                                const double area)
  {
    const int n = problem.physics.n_components();
    problem.physics.to_primitive(conserved, box_of({length, 1, 1}), primitive.view());
    for (int c = 0; c < n; ++c)
      {
        const double *q = &conserved({}, c);
        const double *w = &primitive.view()({}, c);
        long double sum = 0.;
        double highest = extrema[c];
        double lowest = -extrema[n + c];
        for (int i = 0; i < length; ++i)
          {
            sum += q[i] * lengths[i];
            highest = std::max(highest, w[i]);
            lowest = std::min(lowest, w[i]);
          }
        sums[c] += area * sum;
        extrema[c] = highest;
        extrema[n + c] = -lowest;
      }
  }

  const Statistics &StatisticsMeter::measure(const Field &state, const WidthTables &widths)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    std::fill(sums.begin(), sums.end(), 0.L);
    std::fill(extrema.begin(), extrema.end(), -HUGE_VAL);

    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockWidths &tables = widths.of_block(b);
        const ConstView cells = state[b].view();
        for_each_box_of(&Band::plain, problem.solid, b, mesh.cells(), [&](const Box &box) {
          for_each_row(box, [&](const Index &row) {
            double area = 1.;
            for (int d = 1; d < mesh.dimension(); ++d)
              area *= tables[d]->column(WidthTable::volume)[row[d]];
            add_row(cells.shifted(Index{} - moved(row, 0, box.begin[0])),
                    box.size(0),
                    tables[0]->column(WidthTable::volume) + box.begin[0],
                    area);
          });
        });
        if (const BandScheme *scheme = band_scheme(problem.solid, b))
          for (const Band::Cell &cell : scheme->band.cells)
            add_row(cells.shifted(Index{} - cell.index), 1, &cell.volume, 1.);
      }

    mesh.communicator().sum(sums);
    mesh.communicator().max(extrema.data(), 2 * n);
    for (int c = 0; c < n; ++c)
      {
        result.integrals[c] = static_cast<double>(sums[c]);
        result.max[c] = extrema[c];
        result.min[c] = -extrema[n + c];
      }
    return result;
  }

} // namespace tercet::internal
