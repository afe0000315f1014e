#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/pictures/ticks.h>

#include <algorithm>
#include <array>
#include <set>

namespace tercet::internal
{
  namespace
  {
    constexpr std::size_t longest_text = 6;

    std::string power_of_ten(const int exponent)
    {
      constexpr std::array raised = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
      std::string text = "10";
      for (const char c : std::to_string(exponent))
        text += c == '-' ? "⁻" : raised[c - '0'];
      return text;
    }

    /// |n| × 10^exponent, written out.
    std::string decimal(const long long n, const int exponent)
    {
      std::string digits = std::to_string(std::abs(n));
      if (exponent >= 0)
        return n == 0 ? digits : digits.append(exponent, '0');
      digits.insert(0, std::max<int>(0, 1 - exponent - static_cast<int>(digits.size())), '0');
      return digits.insert(digits.size() + exponent, ".");
    }

    /// The numbers first, first + step, ..., last, each times 10^exponent.
    struct RoundNumbers
    {
      long long first;
      long long last;
      int step;
      int exponent;

      long long largest(const long long offset) const
      {
        return std::max(std::abs(first - offset), std::abs(last - offset));
      }
    };

    RoundNumbers round_numbers(const Scale &scale, const double room)
    {
      const double least_step = (scale.upper - scale.lower) / room;
      for (int exponent = std::floor(std::log10(least_step));; ++exponent)
        for (const int step : {1, 2, 5})
          if (const double size = step * std::pow(10., exponent); size >= least_step * (1. - 1e-9))
            return {step * std::llround(std::ceil(scale.lower / size - 1e-6)),
                    step * std::llround(std::floor(scale.upper / size + 1e-6)),
                    step,
                    exponent};
    }

    /// The number with the most trailing zeros between two of one sign.
    long long roundest(const long long a, const long long b)
    {
      const auto [small, large] = std::minmax({std::abs(a), std::abs(b)});
      long long unit = 1;
      while (large / (10 * unit) * (10 * unit) >= small)
        unit *= 10;
      return (a < 0 ? -1 : 1) * (large / unit * unit);
    }

    Ruler linear_ruler(const Scale &scale, const std::string &quantity, const double room)
    {
      const RoundNumbers numbers = round_numbers(scale, room);
      const double unit = std::pow(10., numbers.exponent);
      Ruler ruler{scale, quantity, {}};

      long long offset = 0;
      if (decimal(numbers.largest(0), 0).size() >= longest_text &&
          decimal(numbers.largest(0), numbers.exponent).size() > longest_text)
        {
          offset = roundest(numbers.first, numbers.last);
          ruler.label += (offset > 0 ? " − " : " + ") + typeset(std::abs(offset) * unit, 15);
        }

      int factor = 0;
      if (decimal(numbers.largest(offset), numbers.exponent).size() > longest_text)
        {
          factor =
            numbers.exponent + static_cast<int>(decimal(numbers.largest(offset), 0).size()) - 1;
          ruler.label =
            (offset == 0 ? quantity : "(" + ruler.label + ")") + " / " + power_of_ten(factor);
        }

      for (long long n = numbers.first; n <= numbers.last; n += numbers.step)
        ruler.ticks.push_back(
          {n * unit, (n < offset ? "−" : "") + decimal(n - offset, numbers.exponent - factor)});
      return ruler;
    }

    bool is_on(const Scale &scale, const double value)
    {
      return std::abs(scale.fraction(value) - 0.5) < 0.5 + 1e-9;
    }

    Ruler logarithmic_ruler(const Scale &scale, const std::string &quantity, const double room)
    {
      const double lower = std::log10(scale.lower);
      const double upper = std::log10(scale.upper);
      const int stride = std::ceil((upper - lower) / room);
      const bool plain = lower > -3. && upper < 5.;
      const bool name_2_and_5 = upper - lower < 2. && 3. * (upper - lower) <= room + 1.;

      Ruler ruler{scale, quantity, {}};
      for (int exponent = std::floor(lower); exponent <= upper + 1e-9; ++exponent)
        for (int digit = 1; digit <= (stride == 1 ? 9 : 1); ++digit)
          {
            Tick tick{digit * std::pow(10., exponent), ""};
            if (digit == 1 && exponent % stride == 0)
              tick.text = plain ? typeset(tick.value) : power_of_ten(exponent);
            else if (name_2_and_5 && (digit == 2 || digit == 5))
              tick.text =
                plain ? typeset(tick.value) : std::to_string(digit) + "×" + power_of_ten(exponent);
            if (is_on(scale, tick.value))
              ruler.ticks.push_back(tick);
          }
      return ruler;
    }
  } // namespace

  Ruler make_ruler(const Scale &scale, const std::string &quantity, double room)
  {
    if (!std::isnormal(scale.length()) || scale.length() < 0.)
      throw RunError("Cannot draw " + quantity + " from " + to_text(scale.lower) + " to " +
                     to_text(scale.upper) + (scale.logarithmic ? " on a logarithmic scale." : "."));

    const bool by_decades = scale.logarithmic && scale.upper > 6. * scale.lower;
    const auto has_text = [](const Tick &tick) { return !tick.text.empty(); };
    for (room = std::max(room, 3.);; ++room)
      if (Ruler ruler = (by_decades ? logarithmic_ruler : linear_ruler)(scale, quantity, room);
          std::count_if(ruler.ticks.begin(), ruler.ticks.end(), has_text) >= 2)
        return ruler;
  }

  Ruler
  make_ruler(const Scale &scale, const std::string &quantity, const std::vector<double> &values)
  {
    Ruler ruler{scale, quantity, {}};
    for (const double value : std::set(values.begin(), values.end()))
      if (is_on(scale, value))
        ruler.ticks.push_back({value, typeset(value, 9)});
    return ruler;
  }

  std::string typeset(const double value, const int digits)
  {
    std::string text = to_text(std::abs(value), digits);
    if (const std::size_t e = text.find('e'); e != std::string::npos)
      text = text.substr(0, e) + "×" + power_of_ten(std::stoi(text.substr(e + 1)));
    return value < 0. ? "−" + text : text;
  }

  std::string typeset(const std::array<double, 3> &position, const int dimension)
  {
    std::string text = typeset(position[0]);
    for (int d = 1; d < dimension; ++d)
      text += ", " + typeset(position[d]);
    return dimension == 1 ? "x = " + text : "(" + text + ")";
  }
} // namespace tercet::internal
