#include <tercet/sources/front_test.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    constexpr int n_mixtures = 8;
    /// A change that counts, as a share of the variable's largest magnitude.
    constexpr double least_runaway = 0.25;
  } // namespace

  FrontTest::FrontTest(const Settings &settings, const Physics &physics)
    : source(settings, physics)
    , mixture(source.size())
    , change(mixture)
    , earlier(mixture)
    , integrator(source)
  {}

  const std::string *FrontTest::runaway(const ConstView state,
                                        const std::array<Index, 2> &cells,
                                        const Place &place,
                                        const double span,
                                        const double *scales)
  {
    CellRates &rates = integrator.rates;
    rates.locate(place, cells[0], 1);
    rates.start_time = place.time;
    rates.span = span;
    for (int first = 0; first < n_mixtures; first += lanes<Pack>)
      {
        const Pack share = (lane_numbers<Pack>() + (first + 0.5)) / n_mixtures;
        for (int c = 0; c < source.physics.n_components(); ++c)
          rates.start[c] = (1. - share) * state(cells[0], c) + share * state(cells[1], c);
        if (const std::string *key = runaway_of_mixtures(scales))
          return key;
      }
    const std::string *key = runaway_of_trace(state, cells, scales);
    return key != nullptr ? key : runaway_of_trace(state, {cells[1], cells[0]}, scales);
  }

  /// The first cell stays as it is, but a trace of the second sets it off.
  const std::string *FrontTest::runaway_of_trace(const ConstView state,
                                                 const std::array<Index, 2> &cells,
                                                 const double *scales)
  {
    // In a gas it is a share of the lighter cell's mass.
    constexpr double trace_share = 0.02;
    const double trace =
      trace_share *
      (source.physics.info.is_fluid ? std::min(1., *state(cells[0]) / *state(cells[1])) : 1.);
    constexpr double most_own_share = 0.25;
    CellRates &rates = integrator.rates;
    for (const double share : {0., trace})
      {
        earlier = change;
        for (int c = 0; c < source.physics.n_components(); ++c)
          rates.start[c] = Pack((1. - share) * state(cells[0], c) + share * state(cells[1], c));
        if (!all(relax(all_lanes(), scales)))
          return nullptr;
        for (int k = 0; k < source.size(); ++k)
          change[k] = abs(integrator.y[k] - rates.start[source.components[k]]);
      }
    for (int k = 0; k < source.size(); ++k)
      if (all(change[k] > Pack(least_runaway * scales[source.components[k]]) &&
              earlier[k] < most_own_share * change[k]))
        return &source.formulas[k].key;
    return nullptr;
  }

  Lanes FrontTest::relax(const Lanes &wanted, const double *scales)
  {
    integrator.rates.begin(0, nullptr);
    return integrator.solve(wanted, scales);
  }

  /// A mixture runs away if the source changes it much, and a start a little further back along the
  /// same way ends far further back.
  const std::string *FrontTest::runaway_of_mixtures(const double *scales)
  {
    constexpr double least_amplification = 2.;
    constexpr int most_halvings = 6;
    CellRates &rates = integrator.rates;
    const auto is_large = [&](const int k) {
      return abs(change[k]) > Pack(least_runaway * scales[source.components[k]]);
    };

    const Lanes is_done = relax(all_lanes(), scales);
    Lanes suspects = no_lanes();
    for (int k = 0; k < source.size(); ++k)
      {
        mixture[k] = rates.start[source.components[k]];
        change[k] = integrator.y[k] - mixture[k];
        suspects = suspects || (is_done && is_large(k));
      }
    if (!any(suspects))
      return nullptr;

    Pack back(0.5);
    for (int halving = 0; halving <= most_halvings; ++halving)
      {
        for (int k = 0; k < source.size(); ++k)
          earlier[k] = rates.start[source.components[k]] = mixture[k] - back * change[k];
        const Lanes is_admissible = rates.are_admissible(earlier, Pack(0.));
        suspects = suspects && (is_admissible || Pack(halving) < Pack(most_halvings));
        back = select(is_admissible, back, 0.5 * back);
      }
    suspects = relax(suspects, scales);

    for (int k = 0; k < source.size(); ++k)
      {
        const Pack lag = (mixture[k] + change[k] - integrator.y[k]) / change[k];
        suspects = suspects && (!is_large(k) || lag > least_amplification * back);
      }
    for (int k = 0; k < source.size(); ++k)
      if (any(suspects && is_large(k)))
        return &source.formulas[k].key;
    return nullptr;
  }
} // namespace tercet::internal
