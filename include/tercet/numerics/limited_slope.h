#pragma once

#include <tercet/base/number.h>

namespace tercet::internal
{
  /// The one nearest to 0 if all have one sign, and else 0.
  template <typename Number>
  Number minmod_of(const Number &a, const Number &b, const Number &c)
  {
    return min(max(c, min(max(a, b), Number(0.))), max(min(a, b), Number(0.)));
  }

  /// Half of a cell's change, by the monotonized central slope (van Leer, 1977). It takes the
  /// differences to the neighbours, and their weights, which are 1/4 on equal widths.
  template <typename Number>
  Number limited_rise(const Number &below,
                      const Number &above,
                      const Number &weight_below,
                      const Number &weight_above)
  {
    return minmod_of<Number>(below, above, weight_below * below + weight_above * above);
  }
} // namespace tercet::internal
