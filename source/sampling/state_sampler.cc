#include <tercet/base/sweep.h>
#include <tercet/formula_law/law_rows.h>
#include <tercet/formulas/function.h>
#include <tercet/sampling/state_sampler.h>

#include <algorithm>

namespace tercet::internal
{
  StateSampler::StateSampler(const StateFunction &state, const Physics &physics)
    : state(state)
    , physics(physics)
    , at_point(physics.n_components())
  {
    if (const FormulaFunction *known = formulas_of(state))
      rows.emplace(known->formulas, longest_stretch);
  }

  void StateSampler::sample(const Place::Lists &positions,
                            const double time,
                            const Box &points,
                            const View conserved)
  {
    const int n = physics.n_components();
    for_each_stretch(points, [&](const Index &first, const int count) {
      const PointRow row = points_of(positions, time, first, count, nullptr, 0);
      if (rows)
        (*rows)(row);
      for (int c = 0; c < n && rows; ++c)
        std::copy_n((*rows)[c], count, &conserved(first, c));

      for (int i = 0; i < count && !rows; ++i)
        {
          state.evaluate({row.x[i], row.y, row.z}, time, at_point.data());
          for (int c = 0; c < n; ++c)
            conserved(moved(first, 0, i), c) = at_point[c];
        }
    });
    physics.to_conserved(conserved, points, conserved);
  }
} // namespace tercet::internal
