#include <tercet/scheme/physics_for.h>
#include <tercet/water/face_pass.h>
#include <tercet/water/flux_pass.h>
#include <tercet/water/split_pass.h>
#include <tercet/water/update_pass.h>
#include <tercet/water/water_physics.h>

#include <stdexcept>

namespace tercet::internal
{
  namespace
  {
    template <int dim>
    class WaterPasses : public LocalPasses
    {
    public:
      WaterPasses(const double gravity, const Physics &physics)
        : gravity(gravity)
        , physics(physics)
      {}

      void reconstruct(LocalLimiter, const FacePass &pass) const override
      {
        run(pass.cells, pass.direction, [pass](const double g, auto number, auto d) {
          run_water_face_pass<decltype(number), dim, decltype(d)::value>(g, pass);
        });
      }

      void decompose(const FacePass &, const WaveArrays &) const override { refuse(); }
      void recompose(const FacePass &, const WaveArrays &) const override { refuse(); }

      int n_derived() const override { return 0; }
      void derive(ConstView, const Box &, View) const override {}

      void correct([[maybe_unused]] const CorrectionPass &pass) const override
      {
        if constexpr (dim == 2)
          run(pass.cells, pass.direction, [pass](const double g, auto number, auto d) {
            run_water_correction_pass<decltype(number), decltype(d)::value>(g, pass);
          });
      }

      void fluxes(const LocalFluxPass &pass) const override
      {
        run(pass.faces, pass.direction, [pass](const double g, auto number, auto d) {
          run_water_flux_pass<decltype(number), dim, decltype(d)::value>(g, pass);
        });
      }

      void split(const SplitPass &pass) const override
      {
        run_flattened<Pack>(
          [pass, g = gravity](Pack) { WaterFamilies<dim>(g, pass).store_children(); });
      }

    private:
      /// The keys' rules have refused such a case already.
      [[noreturn]] static void refuse() { throw std::logic_error("Water takes only H3Lc."); }

      template <typename Pass>
      void run(const Box &box, const int direction, const Pass &pass) const
      {
        with_constant<0, dim - 1>(direction, [&](auto d) {
          sweep(box, physics.vectorize, [pass, g = gravity](auto number) {
            pass(g, number, decltype(d)());
          });
        });
      }

      double gravity;
      const Physics &physics;
    };
  } // namespace

  template <>
  std::unique_ptr<LocalPasses> make_local_passes(const ShallowWater<1> &equation,
                                                 const Physics &physics)
  {
    return std::make_unique<WaterPasses<1>>(equation.gravity, physics);
  }

  template <>
  std::unique_ptr<LocalPasses> make_local_passes(const ShallowWater<2> &equation,
                                                 const Physics &physics)
  {
    return std::make_unique<WaterPasses<2>>(equation.gravity, physics);
  }

  namespace
  {
    template <int dim>
    class WaterPhysics : public PhysicsFor<ShallowWater<dim>>
    {
      using Base = PhysicsFor<ShallowWater<dim>>;

    public:
      WaterPhysics(const EquationInfo &description, const double gravity)
        : Base({gravity}, description, "")
        , water{gravity}
      {
        this->side_rule = make_water_sides(dim, gravity);
      }

      double find_rates(const ConstView states,
                        const Box &cells,
                        const std::array<const double *, 3> &inverse_widths,
                        const Place &place,
                        const View each) const override
      {
        const double waves = Base::find_rates(states, cells, inverse_widths, place, each);
        return dim == 2 && place.ground ? max(waves, rate_of_turning(states, cells, place, each))
                                        : waves;
      }

      bool update(const UpdatePass &pass) const override
      {
        if (!pass.start)
          {
            write_water_operator<dim>(pass);
            return true;
          }
        return sweep(pass.cells, this->vectorize, [pass, law = water](auto number) {
          return run_water_update_pass<decltype(number)>(law, pass);
        });
      }

      /// The usual flux, of the averages.
      void first_order_flux(const ConstView averages,
                            const Index &face,
                            const int direction,
                            const Place &,
                            const View fluxes) const override
      {
        const std::ptrdiff_t stride = averages.component_stride;
        const auto left = face_of_average<dim>(averages(moved(face, direction, -1)), stride);
        const auto right = face_of_average<dim>(averages(face), stride);
        const auto speeds = speeds_at_faces<dim>(water.gravity, left, right, direction);
        double least_depth = 0.;
        store_state(
          flux_between_faces<dim>(water.gravity, left, right, speeds, direction, least_depth),
          fluxes(face),
          fluxes.component_stride);
      }

    private:
      /// At the default CFL number, this lets the water turn by a fifth of a radian in a step.
      double rate_of_turning(const ConstView states,
                             const Box &cells,
                             const Place &place,
                             const View each) const
      {
        return sweep(cells, this->vectorize, [=, ground = place.ground](auto number) {
          using Number = decltype(number);
          Number largest(0.);
          for_each_row(cells, [&](const Index &row) {
            const double *depths = states(row);
            const double *parameters = &ground(row, coriolis_component);
            for_each_pack<Number>(cells, [&](const std::ptrdiff_t i) {
              const Number rate = select(load<Number>(depths + i) > Number(dry_depth),
                                         8. * abs(load<Number>(parameters + i)),
                                         Number(0.));
              if (each)
                store<Number>(max(rate, load<Number>(each(row) + i)), each(row) + i);
              largest = max(rate, largest);
            });
          });
          return largest_lane(largest);
        });
      }

      ShallowWater<dim> water;
    };
  } // namespace

  EquationInfo describe_water(const std::string &name, const int dimension)
  {
    EquationInfo info =
      dimension == 1 ? describe<ShallowWater<1>>(name) : describe<ShallowWater<2>>(name);
    info.fluxes = {"HLLC"};
    info.has_bed = true;
    return info;
  }

  std::unique_ptr<Physics> make_water_physics(const EquationInfo &info, const double gravity)
  {
    if (info.dimension == 1)
      return std::make_unique<WaterPhysics<1>>(info, gravity);
    return std::make_unique<WaterPhysics<2>>(info, gravity);
  }
} // namespace tercet::internal
