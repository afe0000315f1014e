#include <tercet/formulas/bounds.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace tercet::internal
{
  namespace
  {
    using Bound = FormulaBounds::Bound;

    /// A NaN makes the range unbounded for good.
    void take_in(ValueRange &range, const double value)
    {
      if (std::isnan(value))
        range = {};
      else
        range.include(value);
    }

    ValueRange range_of(const std::initializer_list<double> values)
    {
      ValueRange range = ValueRange::empty();
      for (const double value : values)
        take_in(range, value);
      return range;
    }

    bool holds_zero(const ValueRange &a)
    {
      return a.least <= 0. && a.greatest >= 0.;
    }

    ValueRange magnitudes(const ValueRange &a)
    {
      ValueRange range = range_of({std::abs(a.least), std::abs(a.greatest)});
      if (holds_zero(a))
        range.least = 0.;
      return range;
    }

    template <typename Function>
    ValueRange at_ends(const ValueRange &a, const ValueRange &b, const Function &function)
    {
      return range_of({function(a.least, b.least),
                       function(a.least, b.greatest),
                       function(a.greatest, b.least),
                       function(a.greatest, b.greatest)});
    }

    /// Whether the function leaps from far above 0 to far below, as tan does.
    bool is_pole(double (*function)(double), const double argument)
    {
      constexpr double step = 1e-3;
      return function(argument - step) > 0.5 / step && function(argument + step) < -0.5 / step;
    }

    /// The library's functions of one argument turn only at multiples of π/2, and then repeat.
    ValueRange unary_range(double (*function)(double), const ValueRange &a)
    {
      constexpr int turns_in_a_period = 4;
      ValueRange range = range_of({function(a.least), function(a.greatest)});
      if (holds_zero(a))
        take_in(range, function(0.));
      const double first = std::ceil(a.least / M_PI_2);
      for (int k = 0; k < turns_in_a_period && (first + k) * M_PI_2 <= a.greatest; ++k)
        {
          const double turn = std::max((first + k) * M_PI_2, a.least);
          take_in(range, is_pole(function, turn) ? NAN : function(turn));
        }
      return range;
    }

    /// Whether the function gives whole numbers, as floor and sign do.
    bool is_staircase(double (*function)(double), const ValueRange &a)
    {
      // From here on a smooth function may give whole numbers by rounding.
      constexpr double largest_step = 0x1p31;
      const std::array arguments = {a.least, 0.5 * (a.least + a.greatest), a.greatest};
      return std::all_of(arguments.begin(), arguments.end(), [&](const double argument) {
        const double value = function(argument);
        return value == std::floor(value) && std::abs(value) < largest_step;
      });
    }

    /// pow and atan2 turn only where an argument is 0.
    ValueRange
    binary_range(double (*function)(double, double), const ValueRange &a, const ValueRange &b)
    {
      ValueRange range = at_ends(a, b, function);
      for (const double end : {b.least, b.greatest})
        if (holds_zero(a))
          {
            take_in(range, function(0., end));
            take_in(range, function(a.least < 0. ? -0. : 0., end)); // The other side of a cut.
          }
      for (const double end : {a.least, a.greatest})
        if (holds_zero(b))
          take_in(range, function(end, 0.));
      return range;
    }

    ValueRange sampled_range(const Callee &callee, const std::array<Bound, 3> &arguments, int count)
    {
      std::array<double, 3> at = {};
      for (int k = 0; k < count; ++k)
        at[k] = 0.5 * (arguments[k].range.least + arguments[k].range.greatest);
      if (!std::isfinite(at[0] + at[1] + at[2]))
        return {};

      ValueRange range = range_of({callee(at.data())});
      for (int corner = 0; corner < 1 << count; ++corner)
        {
          for (int k = 0; k < count; ++k)
            at[k] = (corner >> k & 1) == 0 ? arguments[k].range.least : arguments[k].range.greatest;
          take_in(range, callee(at.data()));
        }
      return range;
    }

    Bound test_bound(const bool always, const bool never, const unsigned axes)
    {
      return {{always ? 1. : 0., never ? 0. : 1.}, axes, axes};
    }

    Bound chosen_bound(const Bound &test, const Bound &yes, const Bound &no)
    {
      if (!holds_zero(test.range))
        return yes;
      if (test.range.least == test.range.greatest)
        return no;
      return {range_of({yes.range.least, yes.range.greatest, no.range.least, no.range.greatest}),
              test.axes | yes.axes | no.axes,
              test.axes | yes.jumps | no.jumps};
    }
  } // namespace

  FormulaBounds::FormulaBounds(const std::vector<Formula> &formulas)
  {
    for (const Formula &formula : formulas)
      results.push_back(graph.import(*formula.graph, formula.node));
    bounds.resize(graph.size());
  }

  void FormulaBounds::enclose(const Point &lower,
                              const Point &upper,
                              const double time,
                              const bool is_within_cell)
  {
    for (int number = 0; number < graph.size(); ++number)
      {
        const Node &node = graph[number];
        Bound &bound = bounds[number];
        if (node.operation == Operation::constant)
          bound = {range_of({node.value})};
        else if (node.operation != Operation::input)
          {
            std::array<Bound, 3> arguments;
            for (std::size_t k = 0; k < node.arguments.size(); ++k)
              arguments.at(k) = bounds[node.arguments[k]];
            bound = bound_of(node, arguments, is_within_cell);
          }
        else if (const auto d = static_cast<int>(node.value); d < time_input)
          bound = {{lower[d], upper[d]}, 1U << d};
        else
          bound = {{time, time}};

        if (bound.range.least == bound.range.greatest)
          bound.axes = bound.jumps = 0;
      }
  }

  Bound FormulaBounds::bound_of(const Node &node,
                                const std::array<Bound, 3> &arguments,
                                const bool is_within_cell)
  {
    const auto count = static_cast<int>(node.arguments.size());
    unsigned axes = 0;
    unsigned jumps = 0;
    for (int k = 0; k < count; ++k)
      {
        axes |= arguments[k].axes;
        jumps |= arguments[k].jumps;
      }
    const auto within = [&](const ValueRange &range) { return Bound{range, axes, jumps}; };
    const ValueRange &a = arguments[0].range;
    const ValueRange &b = arguments[1].range;
    const bool is_twice = count == 2 && node.arguments[0] == node.arguments[1];
    const bool are_equal = is_twice || (a.least == b.greatest && a.greatest == b.least);
    const bool are_apart = a.greatest < b.least || b.greatest < a.least;

    switch (node.operation)
      {
        case Operation::add:
          return within(range_of({a.least + b.least, a.greatest + b.greatest}));
        case Operation::subtract:
          return within(range_of({a.least - b.greatest, a.greatest - b.least}));
        case Operation::multiply:
          return within(is_twice ? at_ends(magnitudes(a), magnitudes(a), std::multiplies())
                                 : at_ends(a, b, std::multiplies()));
        case Operation::divide:
          return within(holds_zero(b) ? ValueRange() : at_ends(a, b, std::divides()));
        case Operation::negate:
          return within({-a.greatest, -a.least});
        case Operation::root:
          return within(range_of({std::sqrt(std::max(a.least, 0.)), std::sqrt(a.greatest)}));
        case Operation::magnitude:
          return within(magnitudes(a));
        case Operation::smaller:
          return within({std::min(a.least, b.least), std::min(a.greatest, b.greatest)});
        case Operation::larger:
          return within({std::max(a.least, b.least), std::max(a.greatest, b.greatest)});
        case Operation::less:
          return test_bound(a.greatest < b.least, a.least >= b.greatest, axes);
        case Operation::less_or_equal:
          return test_bound(a.greatest <= b.least, a.least > b.greatest, axes);
        case Operation::equal:
          return test_bound(are_equal, are_apart, axes);
        case Operation::unequal:
          return test_bound(are_apart, are_equal, axes);
        case Operation::choose:
          return chosen_bound(arguments[0], arguments[1], arguments[2]);
        case Operation::unary:
          return {unary_range(node.unary, a),
                  axes,
                  !std::isfinite(a.greatest - a.least) || is_staircase(node.unary, a) ? axes
                                                                                      : jumps};
        case Operation::binary:
          return within(binary_range(node.binary, a, b));
        default:
          return within(is_within_cell || axes == 0 ? sampled_range(*node.callee, arguments, count)
                                                    : ValueRange());
      }
  }

  unsigned FormulaBounds::jumps(const int count) const
  {
    unsigned bits = 0;
    for (int k = 0; k < count; ++k)
      bits |= (*this)[k].jumps;
    return bits;
  }

  unsigned FormulaBounds::axes(const int count) const
  {
    unsigned bits = 0;
    for (int k = 0; k < count; ++k)
      bits |= (*this)[k].axes;
    return bits;
  }
} // namespace tercet::internal
