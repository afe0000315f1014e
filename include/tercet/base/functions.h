#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <type_traits>

/// @file
/// Functions of position and time, which stand in C++ where a case file has formulas.

namespace tercet
{
  /// A position. Coordinates beyond the case's dimension are 0.
  using Point = std::array<double, 3>;

  /// A function of position and time, which may be empty. Any fitting lambda converts to it.
  template <typename Signature>
  struct SpaceTimeFunction
  {
    SpaceTimeFunction() = default;

    template <
      typename Function,
      typename = std::enable_if_t<std::is_convertible_v<Function, std::function<Signature>>>>
    SpaceTimeFunction(Function function, const bool depends_on_time = true)
      : evaluate(std::move(function))
      , depends_on_time(depends_on_time)
    {}

    explicit operator bool() const { return static_cast<bool>(evaluate); }

    std::function<Signature> evaluate;

    /// False lets Tercet evaluate the function once, and keep the values.
    bool depends_on_time = true;
  };

  /// A number at a position and time.
  using FieldFunction = SpaceTimeFunction<double(const Point &, double t)>;

  /// A number that also depends on the primitive variables there, in the equation's order.
  using LawFunction = SpaceTimeFunction<double(const Point &, double t, const double *primitive)>;

  /// The primitive variables at a position and time, in the equation's order.
  struct StateFunction : SpaceTimeFunction<void(const Point &, double t, double *primitive)>
  {
    StateFunction() = default;

    /// Takes a `function(point, t, primitive)` that writes the variables.
    template <
      typename Function,
      typename = std::enable_if_t<std::is_invocable_v<Function &, const Point &, double, double *>>>
    StateFunction(Function function, const bool depends_on_time = true)
      : SpaceTimeFunction(std::move(function), depends_on_time)
    {}

    /// Takes a `function(point, t)` that returns a `std::array<double, n>`, or a double for a
    /// single variable. A simulation checks their number.
    template <typename Function,
              typename Result = std::invoke_result_t<Function &, const Point &, double>,
              typename = void>
    StateFunction(Function function, const bool depends_on_time = true)
      : SpaceTimeFunction(
          [function](const Point &point, const double t, double *primitive) mutable {
            const auto values = as_array(function(point, t));
            std::copy(values.begin(), values.end(), primitive);
          },
          depends_on_time)
      , n_values(std::tuple_size_v<decltype(as_array(std::declval<Result>()))>)
    {}

    /// How many variables the function gives; 0 if that is not known.
    std::size_t n_values = 0;

    /// For `shallow water`: whether the first variable is the surface's height and not the depth,
    /// and whether the others are discharges and not velocities.
    bool gives_surface = false;
    bool gives_discharge = false;

  private:
    static std::array<double, 1> as_array(const double value) { return {value}; }

    template <std::size_t n>
    static std::array<double, n> as_array(const std::array<double, n> &values)
    {
      return values;
    }
  };
} // namespace tercet
