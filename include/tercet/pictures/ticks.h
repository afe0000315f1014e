#pragma once

#include <tercet/pictures/scale.h>

#include <array>
#include <string>
#include <vector>

namespace tercet::internal
{
  struct Tick
  {
    double value = 0.;

    /// Empty for a minor tick.
    std::string text;
  };

  /// A scale with its lettering.
  struct Ruler
  {
    Scale scale;

    /// What the ticks' texts give: "p", "p / 10⁶" or "(p − 1) / 10⁻⁹".
    std::string label;

    std::vector<Tick> ticks;
  };

  /// Puts round ticks on a scale, with a text on two or more, up to about `room`. Texts have up to
  /// six characters and a sign: a common factor or offset goes into the label.
  Ruler make_ruler(const Scale &, const std::string &quantity, double room);

  /// As make_ruler(), with the ticks at those of `values` that are on the scale.
  Ruler make_ruler(const Scale &, const std::string &quantity, const std::vector<double> &values);

  /// A number as it is printed: "−2.5×10⁻⁷".
  std::string typeset(double value, int digits = 6);

  /// "(0.5, −1)", or in 1D "x = 0.5".
  std::string typeset(const std::array<double, 3> &position, int dimension);

  /// "t = 0.5", or in a steady run "step 300".
  inline std::string typeset_moment(const double time, const long long step, const bool is_steady)
  {
    return is_steady ? "step " + std::to_string(step) : "t = " + typeset(time);
  }

  /// "sod,  t = 0.5", or only the subject for a case without a name.
  inline std::string picture_heading(const std::string &case_name, const std::string &subject)
  {
    return case_name.empty() ? subject : case_name + ",  " + subject;
  }
} // namespace tercet::internal
