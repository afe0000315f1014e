#pragma once

#include <cmath>
#include <deque>
#include <string>

namespace tercet
{
  /// The keys that an equation of one's own adds to the subsection Equation, in its member
  /// @code
  /// void declare_keys(tercet::EquationKeys &keys)
  /// {
  ///   keys.add("Depth", depth, "the depth at rest.").above(0.);
  /// }
  /// @endcode
  /// In C++ they are set in EquationSettings::constants.
  class EquationKeys
  {
  public:
    /// One number. A checkpoint fixes it, unless it is adjustable.
    struct Number
    {
      Number &above(const double bound) { return at_least(std::nextafter(bound, HUGE_VAL), bound); }
      Number &at_least(const double bound) { return at_least(bound, bound); }

      Number &at_most(const double bound)
      {
        greatest = bound;
        return *this;
      }

      /// Lets a resumed run change it.
      Number &adjustable()
      {
        is_fixed = false;
        return *this;
      }

      /// @cond
      Number &at_least(const double bound, const double as_stated)
      {
        least = bound;
        lower_end = as_stated;
        return *this;
      }

      std::string name;
      double *member;
      std::string meaning;
      double least = -HUGE_VAL;
      double lower_end = -HUGE_VAL;
      double greatest = HUGE_VAL;
      bool is_fixed = true;
      /// @endcond
    };

    /// The member's present value is the default. `meaning` goes on from "For my equation: ".
    Number &add(const std::string &name, double &member, const std::string &meaning)
    {
      numbers.push_back({name, &member, meaning});
      return numbers.back();
    }

    /// @cond
    std::deque<Number> numbers;
    /// @endcond
  };
} // namespace tercet
