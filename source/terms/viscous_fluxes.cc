#include <tercet/terms/diffusive_fluxes.h>
#include <tercet/terms/face_coefficient.h>

namespace tercet::internal
{
  namespace
  {
    struct ViscousPass
    {
      Box faces;
      View fluxes;
      FrontFields front;
      Columns columns;
      CoefficientFields viscosity;
      double inverse_prandtl;
      int power;
      int hoop;
      const Place *place;
      /// Either may be empty. Positive at walls, and in cells that are being repaired.
      ConstView walls;
      ConstView marks;
    };

    /// The stress on a pack of faces. Its component 0 is across them, and 1 + t along them.
    template <typename Stencil, int dim, int d>
    class Stress
    {
    public:
      using Number = typename Stencil::Value;
      using Vector = std::array<Number, dim>;

      Stress(const Stencil &stencil,
             const FaceCoefficient<Stencil> &viscosity,
             const Rows &plain,
             const Rows &shifts)
        : stencil(stencil)
        , viscosity(viscosity)
        , plain(plain)
        , shifts(shifts)
      {}

      static constexpr int axis(const int a) { return (d + a) % dim; }

      Averages velocity(const int a) const { return {plain, axis(a), &shifts, axis(a)}; }

      /// The stress over the viscosity, from the velocity's slopes `across(a)` and `along(a, t)`.
      template <typename Across, typename Along>
      static Vector strain(const Across &across, const Along &along)
      {
        Vector result;
        Number widening(0.);
        TERCET_UNROLL
        for (int t = 0; t < dim - 1; ++t)
          {
            widening = t == 0 ? along(1, 0) : widening + along(1 + t, t);
            result[1 + t] = across(1 + t) + along(0, t);
          }
        result[0] = (4. / 3.) * across(0) - (2. / 3.) * widening;
        return result;
      }

      Vector rise_of_strain(const int t) const
      {
        return strain(
          [&](const int a) { return stencil.rise_of_slope(velocity(a), t); },
          [&](const int a, const int s) { return stencil.rise_of_slope_along(velocity(a), t, s); });
      }

      /// The sum of `term(a)`, in an order that does not depend on that of the axes.
      template <typename Term>
      static Number sum(const Term &term)
      {
        if constexpr (dim == 1)
          return term(0);
        else if constexpr (dim == 2)
          return term(0) + term(1);
        else
          return term(0) + (term(1) + term(2));
      }

      /// Writes the means over the faces of the stress, and returns what that of its work has
      /// beyond the product with the mean velocity.
      Number average(const Vector &strains, Vector &stress) const
      {
        std::array<Vector, dim - 1> rises;
        Number work(0.);
        TERCET_UNROLL
        for (int t = 0; t < dim - 1; ++t)
          {
            rises[t] = rise_of_strain(t);
            const auto with_velocity = [&](const Vector &factors) {
              return sum([&](const int a) { return stencil.rise(velocity(a), t) * factors[a]; });
            };
            Number part = viscosity.value * with_velocity(rises[t]);
            if (viscosity.varies)
              part += viscosity.rises[t] * with_velocity(strains);
            work += part;
          }
        TERCET_UNROLL
        for (int a = 0; a < dim; ++a)
          {
            stress[a] = viscosity.value * strains[a];
            if (viscosity.varies)
              stress[a] += viscosity.covariance([&](const int t) { return rises[t][a]; });
          }
        return (1. / 3.) * work;
      }

    private:
      const Stencil &stencil;
      const FaceCoefficient<Stencil> &viscosity;
      const Rows &plain;
      const Rows &shifts;
    };

    /// Positive at walls, and at the faces of marked cells.
    template <typename Number>
    Number
    second_order_faces(const ViscousPass &p, const int d, const Index &row, const std::ptrdiff_t i)
    {
      const Number at_wall = p.walls ? load<Number>(p.walls(row) + i) : Number(0.);
      return p.marks ? max(at_wall,
                           max(load<Number>(p.marks(moved(row, d, -1)) + i),
                               load<Number>(p.marks(row) + i)))
                     : at_wall;
    }

    /// The radial velocity over the radius. On the axis that is its slope.
    template <typename Number, int dim, int d>
    Number radial_widening(const Place &place,
                           const Index &row,
                           const std::ptrdiff_t i,
                           const Number &speed,
                           const Number &slope)
    {
      const Number radius = d == dim - 1 ? load_along<Number>(d, place.faces[d], row, i)
                                         : Number(centroid(place, dim - 1, row[dim - 1]));
      return select(radius > Number(0.), speed / max(radius, Number(least_divisor)), slope);
    }

    template <typename Number, int dim, int d, bool is_even>
    void run_viscous_pass(const ViscousPass &p)
    {
      using Stencil = FaceStencil<Number, dim, d, is_even>;
      using Tensor = Stress<Stencil, dim, d>;
      const std::ptrdiff_t stride = p.fluxes.component_stride;
      for_each_row(p.faces, [&](const Index &row) {
        const Rows plain(p.front.primitives, row);
        const CoefficientRows rows(p.viscosity, p.front, p.fluxes, row);
        double *flux = p.fluxes(row);
        for_each_pack_once<Number>(p.faces, [&](const std::ptrdiff_t i, const auto &out) {
          const Stencil stencil(p.columns, row, i);
          const FaceCoefficient viscosity(stencil, rows, i, out);
          const Tensor tensor(stencil, viscosity, plain, rows.near);

          typename Tensor::Vector slopes;
          TERCET_UNROLL
          for (int a = 0; a < dim; ++a)
            slopes[a] = viscosity.slope(tensor.velocity(a));
          const auto across = [&](const int a) { return slopes[a]; };
          auto strains = Tensor::strain(across, [&](const int a, const int t) {
            return viscosity.slope_along(tensor.velocity(a), t);
          });
          typename Tensor::Vector velocity;
          TERCET_UNROLL
          for (int a = 0; a < dim; ++a)
            velocity[a] = viscosity.faded(stencil.value(tensor.velocity(a)),
                                          stencil.midpoint(tensor.velocity(a)));

          if constexpr (!is_even && dim < 3)
            if (p.power > 0)
              {
                const Number widening = radial_widening<Number, dim, d>(
                  *p.place, row, i, velocity[dim - 1 - d], across(0));
                strains[0] -= ((2. / 3.) * p.power) * widening;
                if (d == dim - 1)
                  out.put(viscosity.value * (strains[0] + 2. * (widening - across(0))),
                          flux + i + p.hoop * stride);
              }

          typename Tensor::Vector stress;
          Number work = viscosity.faded(tensor.average(strains, stress), Number(0.));

          // Midway between a cell and its image lies just the wall's own velocity, and nothing
          // crosses a wall anywhere along it. So a slip wall has no shear, and a still one does no
          // work.
          if (p.walls || p.marks)
            {
              const auto is_plain = second_order_faces<Number>(p, d, row, i) > Number(0.);
              work = select(is_plain, Number(0.), work);
              TERCET_UNROLL
              for (int a = 0; a < dim; ++a)
                {
                  velocity[a] = select(is_plain, stencil.midpoint(tensor.velocity(a)), velocity[a]);
                  stress[a] = select(
                    is_plain, viscosity.value * (a == 0 ? strains[0] : across(a)), stress[a]);
                }
            }

          TERCET_UNROLL
          for (int a = 0; a < dim; ++a)
            out.add(a == 0 ? -stress[a] : -without_tail(stress[a]),
                    flux + i + (1 + Tensor::axis(a)) * stride);
          work += Tensor::sum([&](const int a) { return stress[a] * velocity[a]; });
          const Number heat =
            p.inverse_prandtl * viscosity.times_slope({plain, dim, &rows.near, dim});
          out.add(-(work + heat), flux + i + (dim + 1) * stride);
        });
      });
    }
  } // namespace

  void add_viscous_fluxes(const DiffusionPass &pass, const double prandtl, const int hoop)
  {
    const BlockStage &stage = pass.stage;
    const int d = pass.rows.direction;
    const auto add = [&](const Box &faces, const ConstView &walls) {
      const ViscousPass own = {faces,
                               pass.rows.fluxes,
                               stage.front,
                               Columns(stage.widths),
                               pass.coefficient,
                               1. / prandtl,
                               stage.widths[pass.physics.dimension() - 1]->power(),
                               hoop,
                               &stage.place,
                               walls,
                               stage.marks};
      sweep_faces(pass.physics,
                  d,
                  pass.is_even,
                  faces,
                  [own](auto number, auto dimension, auto direction, auto is_even) {
                    run_viscous_pass<decltype(number),
                                     decltype(dimension)::value,
                                     decltype(direction)::value,
                                     decltype(is_even)::value == 1>(own);
                  });
    };

    Box inner = pass.rows.faces;
    for (int upper = 0; upper < 2; ++upper)
      if (const Box faces = faces_on_side(stage, pass.rows, upper); !faces.empty())
        {
          add(faces, stage.walls[2 * d + upper]);
          inner = inner.with_range(d, inner.begin[d] + 1 - upper, inner.end[d] - upper);
        }
    add(inner, {});
  }
} // namespace tercet::internal
