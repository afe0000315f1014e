#include <tercet/base/boundary_kinds.h>
#include <tercet/gas/gas_terms.h>

#include <algorithm>
#include <bitset>
#include <cmath>
#include <numeric>

namespace tercet::internal
{
  namespace
  {
    /// Changes of the tracers that the case can make.
    class TracerChanges
    {
    public:
      TracerChanges(const Settings &settings, const EquationInfo &info)
        : settings(settings)
        , info(info)
        , n(static_cast<int>(info.conserved.size()))
        , first(n - info.n_tracers)
      {
        constexpr int n_readings = 1 << 13;
        constexpr int share_at_sides = 16;
        for (int k = 0; k < n_readings; ++k)
          try
            {
              read_state(settings.initial_state, position(k), 0.);
              if (k % share_at_sides == 0)
                read_sides_and_sources(k);
            }
          catch (...)
            {
              continue; // The run reports a function that fails, if it needs it there.
            }
      }

      bool keep_sum_of(const TracerGroup &group) const
      {
        return std::all_of(changes.begin(), changes.end(), [&](const Change &change) {
          return is_level<double>(
            group,
            [&](const int c) { return change.to[c] - change.from[c]; },
            [&](const int c) { return std::abs(change.to[c]) + std::abs(change.from[c]); });
        });
      }

    private:
      struct Change
      {
        std::vector<double> from;
        std::vector<double> to;
      };

      /// Multiples of the roots of primes fill the unit cube evenly.
      static double share(const int k, const int axis)
      {
        constexpr std::array<double, 7> primes = {2., 3., 5., 7., 11., 13., 17.};
        const int lap = 1 + axis / static_cast<int>(primes.size());
        return std::fmod((k + 0.5) * lap * std::sqrt(primes[axis % primes.size()]), 1.);
      }

      Point position(const int k, const int side = -1) const
      {
        Point point = {};
        for (int d = 0; d < settings.dimension; ++d)
          {
            const AxisSettings &axis = settings.mesh.axes[d];
            const double along = side >= 0 && d == side / 2 ? side % 2 : share(k, d);
            point[d] = axis.lower + along * (axis.upper - axis.lower);
          }
        return point;
      }

      void add(const std::vector<double> &from, const std::vector<double> &to)
      {
        const auto is_value = [](const double v) { return std::isfinite(v) && v != from_inside; };
        if (!std::equal(to.begin() + first, to.end(), from.begin() + first) &&
            std::all_of(to.begin() + first, to.end(), is_value))
          changes.push_back({from, to});
      }

      void read_state(const StateFunction &function, const Point &point, const double time)
      {
        std::vector<double> state(n);
        function.evaluate(point, time, state.data());
        if (reference.empty() && std::isfinite(std::accumulate(state.begin(), state.end(), 0.)))
          reference = state;
        if (!reference.empty())
          add(reference, state);
      }

      void read_sides_and_sources(const int k)
      {
        const double time = share(k, 3) * settings.end_time;
        for (int side = 0; side < 2 * settings.dimension && settings.boundary_state; ++side)
          {
            const BoundarySettings &rule = settings.boundaries[side];
            const Point point = position(k, side);
            const auto kind = rule.choice ? rule.choice.evaluate(point, time) : rule.kind;
            if (kind && traits(*kind).reads_boundary_state && kind != BoundaryKind::outlet)
              read_state(settings.boundary_state, point, time);
          }

        // At any mixture, and from cold to hot.
        constexpr double pressure_range = 1e3;
        std::vector<double> state = reference;
        std::vector<double> rates(n);
        state.resize(n, 1.);
        state[first - 1] *= std::pow(pressure_range, 2. * share(k, 4) - 1.);
        for (int c = first; c < n; ++c)
          state[c] = share(k, 5 + c - first);
        for (int c = first; c < n; ++c)
          if (const auto source = settings.source.find(info.conserved[c]);
              source != settings.source.end() && source->second)
            rates[c] = source->second.evaluate(position(k), time, state.data());
        add(std::vector<double>(n), rates);
      }

      const Settings &settings;
      const EquationInfo &info;
      int n;
      int first;
      std::vector<double> reference;
      std::vector<Change> changes;
    };
  } // namespace

  TracerGroups find_tracer_groups(const Settings &settings, const EquationInfo &info)
  {
    if (info.n_tracers < 2 || !settings.initial_state)
      return {};
    const TracerChanges changes(settings, info);
    const int first = static_cast<int>(info.conserved.size()) - info.n_tracers;
    const auto members_of = [&](const unsigned bits) {
      TracerGroup group;
      for (int k = 0; k < info.n_tracers; ++k)
        if ((bits >> k & 1) != 0)
          group.push_back(first + k);
      return group;
    };

    // The smallest groups first. A tracer that is alone in one seems to be constant.
    TracerGroups groups;
    unsigned taken = 0;
    unsigned constant = 0;
    for (std::size_t size = 1; size <= static_cast<std::size_t>(info.n_tracers); ++size)
      for (unsigned bits = 1; bits < 1U << info.n_tracers; ++bits)
        if ((bits & taken) == 0 && std::bitset<32>(bits).count() == size &&
            changes.keep_sum_of(members_of(bits)))
          {
            taken |= bits;
            if (size == 1)
              constant |= bits;
            else
              groups.push_back(members_of(bits));
          }

    // Those may yet be species that the readings have missed.
    if (constant != 0 && members_of(taken).size() > 1)
      groups.push_back(members_of(taken));
    return groups;
  }
} // namespace tercet::internal
