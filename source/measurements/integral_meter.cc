#include <tercet/measurements/integral_meter.h>
#include <tercet/media/media.h>
#include <tercet/numerics/limited_slope.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <functional>

namespace tercet::internal
{
  namespace
  {
    /// A Gauss point's distance from the centre of its cell.
    double gauss_offset(const Parabola &parabola, const int point, const int direction)
    {
      return parabola.centroid() +
             ((point >> direction & 1) != 0 ? parabola.spread() : -parabola.spread());
    }
  } // namespace

  IntegralMeter::IntegralMeter(const Settings &settings,
                               const BlockMesh &mesh,
                               const Physics &physics,
                               const Solid *solid,
                               Media *media)
    : mesh(mesh)
    , physics(physics)
    , solid(solid)
    , media(media)
    , integrands(settings,
                 "Output/Integrals",
                 settings.output.integrals,
                 physics.n_stored(),
                 BlockInputs::longest_row(mesh))
    , inputs(mesh, physics, integrands)
    , points(box_of({mesh.cells().size(0), 1 << mesh.dimension(), 1}))
    , states(points, physics.n_stored())
    , positions(points.size(0))
    , row_sums(points.size(0) * integrands.size())
    , at_centroid(integrands.n_inputs())
    , sums(integrands.size())
    , result(integrands.size())
  {}

  const std::vector<double> &IntegralMeter::measure(const Field &state, const double time)
  {
    std::fill(sums.begin(), sums.end(), ExactSum());
    const auto add_blocks = [&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        {
          for_each_box_of(&Band::plain, solid, b, mesh.cells(), [&](const Box &box) {
            inputs.load(mesh.block(b), state[b].view(), box);
            for_each_row(box, [&](const Index &row) {
              const Index first = moved(row, 0, box.begin[0]);
              find_states(state[b].view(), first, box.size(0));
              add_row(mesh.block(b), state[b].view(), first, box.size(0), time);
            });
          });
          if (BandScheme *scheme = band_scheme(solid, b))
            add_band(*scheme, state[b].view(), time);
        }
    };
    mesh.communicator().together(std::cref(add_blocks));

    ExactSum::add_over_ranks(sums, mesh.communicator());
    for (std::size_t k = 0; k < sums.size(); ++k)
      result[k] = sums[k].value();
    return result;
  }

  void IntegralMeter::find_states(const ConstView conserved, const Index &first, const int length)
  {
    const View to = states.view();
    copy_cells(conserved, box_of({length, 1, 1}), physics.n_stored(), to, first);

    // Each axis doubles the points.
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const std::ptrdiff_t step = conserved.offset(moved(conserved.first, d, 1));
        for (int i = 0; i < length; ++i)
          {
            const Parabola &parabola = inputs.parabola(d, d == 0 ? first[0] + i : first[d]);
            const Parabola::Weights slope = parabola.slope(parabola.centroid());
            const double reach = 2. * parabola.spread() / parabola.width();
            const double *q = conserved(first) + i + parabola.middle() * step;
            double *state = to({i, 0, 0});
            for (int c = 0; c < physics.n_stored();
                 ++c, q += conserved.component_stride, state += to.component_stride)
              {
                const double rise = minmod_of(reach * (*q - q[-step]),
                                              reach * (q[step] - *q),
                                              parabola.spread() * slope(q[-step], *q, q[step]));
                for (int point = 0; point < 1 << d; ++point)
                  {
                    state[(point + (1 << d)) * to.y_stride] = state[point * to.y_stride] + rise;
                    state[point * to.y_stride] -= rise;
                  }
              }
          }
      }

    if (!physics.admissible(to, points.with_range(0, 0, length)))
      for (int i = 0; i < length; ++i)
        if (const Box cell = points.with_range(0, i, i + 1); !physics.admissible(to, cell))
          for_each_index(cell, [&](const Index &point) {
            copy_cells(
              conserved, box_at(point), physics.n_stored(), to, moved(first, 1, -point[1]));
          });
  }

  void IntegralMeter::add_row(const BlockId &block,
                              const ConstView conserved,
                              const Index &first,
                              const int length,
                              const double time)
  {
    const PointRow centres = inputs.row(moved(first, 0, -first[0]), time);
    std::fill(row_sums.begin(), row_sums.end(), 0.);
    for (int point = 0; point < points.size(1); ++point)
      {
        PointRow gauss = centres;
        for (int i = 0; i < length; ++i)
          positions[i] = centres.x[i] + gauss_offset(inputs.parabola(0, first[0] + i), point, 0);
        gauss.x = positions.data();
        gauss.y += gauss_offset(inputs.parabola(1, first[1]), point, 1);
        gauss.z += gauss_offset(inputs.parabola(2, first[2]), point, 2);
        to_measured(physics,
                    states.view().shifted({0, -point, 0}),
                    box_of({length, 1, 1}),
                    inputs.inputs().shifted({-first[0], 0, 0}));

        integrands.along(gauss);
        for (int k = 0; k < integrands.size(); ++k)
          for (int i = 0; i < length; ++i)
            row_sums[k * length + i] += integrands[k][i];
      }

    if (const ConstView rough = media != nullptr ? media->rough_cells(block) : ConstView())
      {
        physics.to_primitive(conserved.shifted(Index{} - first),
                             box_of({length, 1, 1}),
                             inputs.inputs().shifted({-first[0], 0, 0}));
        integrands.along(centres);
        for (int k = 0; k < integrands.size(); ++k)
          for (int i = 0; i < length; ++i)
            if (rough(first)[i] > 0.)
              row_sums[k * length + i] = points.size(1) * integrands[k][i];
      }

    const Index global = mesh.first_cell(block) + first;
    for (int i = 0; i < length; ++i)
      {
        const double weight = mesh.volume(block.level, moved(global, 0, i)) / points.size(1);
        for (int k = 0; k < integrands.size(); ++k)
          sums[k].add(weight * row_sums[k * length + i]);
      }
  }

  void IntegralMeter::add_band(BandScheme &scheme, const ConstView conserved, const double time)
  {
    // The integral is over the gas alone, so its share must not count again.
    at_centroid[integrands.gas_share_input()] = 1.;
    scheme.lines.fit(conserved);
    for (const Band::Cell &cell : scheme.band.cells)
      {
        scheme.read(cell, cell.centroid, at_centroid.data());
        integrands.at(cell.centroid, time, at_centroid.data(), row_sums.data());
        for (int k = 0; k < integrands.size(); ++k)
          sums[k].add(cell.volume * row_sums[k]);
      }
  }
} // namespace tercet::internal
