#pragma once

#include <tercet/terms/coefficient.h>
#include <tercet/terms/face_stencil.h>

namespace tercet::internal
{
  /// Diffusion sends an ever fainter tail into quiet gas. Products of its values would be subnormal
  /// numbers, which halve the speed of a run. No units make a real flux as small as this.
  template <typename Number>
  Number without_tail(const Number &flux)
  {
    constexpr double least_flux = 1e-70;
    return select(abs(flux) < Number(least_flux), Number(0.), flux);
  }

  /// A coefficient's fields along one row of faces.
  struct CoefficientRows
  {
    CoefficientRows(const CoefficientFields &fields,
                    const FrontFields &front,
                    const View &fluxes,
                    const Index &row)
      : fields(fields)
      , wide(front.wide, row)
      , near(front.near, row)
      , on_faces(&fluxes(row, fields.on_faces))
    {}

    const CoefficientFields &fields;
    Rows wide;
    Rows near;
    double *on_faces;
  };

  /// The coefficient K on a pack of faces. Where it is rough, the slopes have kinks, and all that
  /// is of higher order fades into the flux between two cells.
  template <typename Stencil>
  class FaceCoefficient
  {
  public:
    using Number = typename Stencil::Value;
    static constexpr int dim = Stencil::dimension;

    /// Also leaves what limits the step on the faces.
    FaceCoefficient(const Stencil &stencil,
                    const CoefficientRows &rows,
                    const std::ptrdiff_t i,
                    const NewLanes<Number> &out)
      : value(rows.fields.constant.value_or(0.))
      , varies(!rows.fields.constant)
      , stencil(stencil)
      , field{rows.wide, rows.fields.plain, &rows.near, rows.fields.shift}
    {
      rises.fill(Number(0.));
      if (!varies)
        return;
      value = stencil.value(field);
      TERCET_UNROLL
      for (int t = 0; t < dim - 1; ++t)
        rises[t] = stencil.rise(field, t);
      smoothness = min(stencil.cell(rows.near, field.shift_component + 1, -1),
                       stencil.cell(rows.near, field.shift_component + 1, 0));
      is_rough = any(smoothness < Number(1.));
      if (is_rough)
        {
          value = faded(value, load<Number>(rows.on_faces + i));
          for (Number &rise : rises)
            rise = faded(rise, Number(0.));
          steepest = faded(steepest, Number(1.));
        }
      out.put(steepest * value, rows.on_faces + i);
    }

    Number faded(const Number &if_smooth, const Number &if_rough) const
    {
      return is_rough ? select(smoothness < Number(1.),
                               if_rough + smoothness * (if_smooth - if_rough),
                               if_smooth)
                      : if_smooth;
    }

    /// The slope across the faces. It has the sign of the one between the two cells and is hardly
    /// steeper, so that diffusion makes no new extrema.
    Number slope(const Averages &f) const
    {
      const Number plain = stencil.plain_slope(f);
      return minmod<Number>(faded(stencil.slope(f), plain), steepest * plain);
    }

    /// The mean of K times the slope across the faces, within the same bounds.
    Number times_slope(const Averages &f) const
    {
      const Number plain = stencil.plain_slope(f);
      Number mean = value * faded(stencil.slope(f), plain);
      if (varies)
        mean += covariance([&](const int t) { return stencil.rise_of_slope(f, t); });
      return minmod<Number>(mean, (steepest * value) * plain);
    }

    /// Where K jumps along the faces, the stress goes on and the slope does not. So the difference
    /// to a neighbour counts as much as the harmonic mean of K has of its own value.
    Number slope_along(const Averages &f, const int t) const
    {
      const Number smooth = stencil.slope_along(f, t);
      if (!is_rough)
        return smooth;
      const Number own = stencil.midpoint(field);
      const auto factor = [&](const int j) {
        const Number other = stencil.midpoint(field, t, j);
        return select(min(own, other) >= Number(0.),
                      2. * other / max(own + other, Number(least_divisor)),
                      Number(1.));
      };
      return faded(smooth, stencil.weighted_slope_along(f, t, {factor(-1), factor(1)}));
    }

    /// What the mean of K times some quantity has beyond the product of the means, from `rise(t)`.
    template <typename Reader>
    Number covariance(const Reader &rise) const
    {
      Number sum(0.);
      TERCET_UNROLL
      for (int t = 0; t < dim - 1; ++t)
        sum += rises[t] * rise(t);
      return (1. / 3.) * sum;
    }

    Number value;
    std::array<Number, dim - 1> rises;
    bool varies;

  private:
    bool is_rough = false;
    const Stencil &stencil;
    Averages field;
    Number smoothness = Number(1.);
    Number steepest = Number(steepest_slope);
  };

  /// Sweeps `pass(Number(), dimension, direction, is_even)`, with the last three as constants. A
  /// line gains too little from equal widths to be worth code of its own.
  template <typename Pass>
  void sweep_faces(const Physics &physics,
                   const int direction,
                   const bool is_even,
                   const Box &faces,
                   const Pass &pass)
  {
    if (faces.empty())
      return;
    with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
      constexpr int dim = decltype(dimension)::value;
      with_constant<0, (dim > 1)>(is_even && dim > 1, [&](auto even) {
        sweep_along<dim>(direction, faces, physics.vectorize, [pass](auto number, auto d) {
          pass(number, decltype(dimension)(), d, decltype(even)());
        });
      });
    });
  }
} // namespace tercet::internal
