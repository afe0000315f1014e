#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>
#include <tercet/steady/change_meter.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tercet::internal
{
  double Changes::size_of(const std::vector<double> &weights) const
  {
    double square = 0.;
    for (std::size_t i = 0; i < weights.size(); ++i)
      for (std::size_t j = 0; j < weights.size(); ++j)
        square += weights[i] * weights[j] * products[i * count + j];
    return std::sqrt(std::max(square, 0.));
  }

  double Changes::distance(const int from, const int to) const
  {
    double square = 0.;
    for (int i = from; i < to; ++i)
      for (int j = from; j < to; ++j)
        square += products[i * count + j];
    return std::sqrt(std::max(square, 0.));
  }

  ChangeMeter::ChangeMeter(const Problem &problem)
    : problem(problem)
    , inverse_scales(problem.physics.n_components())
  {}

  void ChangeMeter::take_scales(const Field &state)
  {
    const BlockMesh &mesh = problem.mesh;
    std::vector<double> &scales = inverse_scales;
    std::fill(scales.begin(), scales.end(), 0.);
    for (int b = 0; b < mesh.n_blocks(); ++b)
      for_each_box_of(&Band::gas, problem.solid, b, mesh.cells(), [&](const Box &cells) {
        for (int c = 0; c < problem.physics.n_components(); ++c)
          {
            const ValueRange range = extremes_of(component_of(state[b].view(), c), cells);
            scales[c] = std::max({scales[c], -range.least, range.greatest});
          }
      });
    mesh.communicator().max(scales.data(), static_cast<int>(scales.size()));

    if (problem.physics.info.is_fluid)
      {
        // A gas that comes to rest is judged as if it kept about this Mach number.
        constexpr double least_mach = 1e-3;
        const auto momenta = scales.begin() + 1;
        const double sonic = std::sqrt(scales[0]) * std::sqrt(momenta[mesh.dimension()]);
        mach = std::max(least_mach, *std::max_element(momenta, momenta + mesh.dimension()) / sonic);
        std::fill_n(momenta, mesh.dimension(), mach * sonic);
      }

    // What dies out, or is only round-off, counts with this share of the largest variable.
    constexpr double least_scale_share = 1e-9;
    const double least =
      least_scale_share *
      (problem.physics.info.is_fluid ? scales[0] : *std::max_element(scales.begin(), scales.end()));
    for (double &scale : scales)
      scale = std::isnormal(std::max(scale, least)) ? 1. / std::max(scale, least) : 0.;
  }

  void
  ChangeMeter::add_cells(const std::vector<const Field *> &states, const int b, const Box &cells)
  {
    const int m = changes.count;
    const int n = problem.physics.n_components();
    const BlockId &id = problem.mesh.block(b);
    for_each_index(cells, [&](const Index &cell) {
      const double volume = problem.mesh.volume(id.level, problem.mesh.first_cell(id) + cell);
      auto sum = sums.begin();
      const auto add = [&](const double value) {
        sum++->add(value);
        sum++->add(volume * value);
      };
      for (int i = 0; i < m; ++i)
        {
          const ConstView earlier = (*states[i])[b].view();
          const ConstView later = (*states[i + 1])[b].view();
          double *own = &in_cell[1UL * i * n];
          for (int c = 0; c < n; ++c)
            own[c] = inverse_scales[c] * (later(cell, c) - earlier(cell, c));
          for (int j = 0; j <= i; ++j)
            add(std::inner_product(own, own + n, &in_cell[1UL * j * n], 0.));
        }
      add(1.);
    });
  }

  const Changes &ChangeMeter::measure(const std::vector<const Field *> &states)
  {
    const BlockMesh &mesh = problem.mesh;
    const std::size_t m = states.size() - 1;
    changes.count = static_cast<int>(m);
    changes.products.resize(m * m);
    in_cell.resize(m * inverse_scales.size());
    sums.assign(m * (m + 1) + 2, {});

    take_scales(*states.back());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      for_each_box_of(&Band::gas, problem.solid, b, mesh.cells(), [&](const Box &cells) {
        add_cells(states, b, cells);
      });
    ExactSum::add_over_ranks(sums, mesh.communicator());

    const double n_cells = sums[sums.size() - 2].value();
    const double volume = sums.back().value();
    auto sum = sums.begin();
    for (std::size_t i = 0; i < m; ++i)
      for (std::size_t j = 0; j <= i; ++j, sum += 2)
        changes.products[i * m + j] = changes.products[j * m + i] =
          0.5 * (sum[0].value() / n_cells + sum[1].value() / volume);
    return changes;
  }
} // namespace tercet::internal
