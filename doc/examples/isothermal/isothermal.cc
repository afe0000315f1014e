// A gas of constant temperature, as a program with all of tercet's command line.

#include <tercet/tercet.h>

template <int dim>
struct IsothermalGas
{
  // A state holds the density rho, and the momentum rho u along each direction.
  static constexpr int dimension = dim;
  static constexpr int n_components = 1 + dim;

  template <typename Number>
  using State = tercet::State<Number, n_components>;

  // The speed of sound. The pressure is c² rho.
  double c = 1.;

  static std::vector<std::string> conserved_names()
  {
    return first_of({"rho", "momentum_x", "momentum_y"});
  }

  // Tercet calls these two with doubles, and with packs of them.
  template <typename Number>
  State<Number> flux(const State<Number> &q, const int direction) const
  {
    const Number u = q[1 + direction] / q[0];
    State<Number> f;
    f[0] = q[1 + direction];
    for (int d = 0; d < dim; ++d)
      f[1 + d] = q[1 + d] * u;
    f[1 + direction] += c * c * q[0];
    return f;
  }

  template <typename Number>
  tercet::WaveSpeeds<Number> wave_speeds(const State<Number> &q, const int direction) const
  {
    const Number u = q[1 + direction] / q[0];
    return {u - c, u + c};
  }

  // All that follows is optional. This lets a case file set c.
  void declare_keys(tercet::EquationKeys &keys)
  {
    keys.add("Sound speed", c, "the square root of pressure over density.").above(0.);
  }

  // With this, Tercet keeps the density positive without a floor.
  static constexpr const char *admissibility_rule = "rho must be positive";

  template <typename Number>
  auto admissible(const State<Number> &q) const
  {
    return q[0] > 0.;
  }

  // A wall turns the momentum towards it around.
  static constexpr int normal_component(const int direction) { return 1 + direction; }

  // Case files and pictures speak of velocities.
  static std::vector<std::string> primitive_names() { return first_of({"rho", "u", "v"}); }

  State<double> to_primitive(State<double> q) const
  {
    for (int d = 0; d < dim; ++d)
      q[1 + d] /= q[0];
    return q;
  }

  State<double> to_conserved(State<double> primitive) const
  {
    for (int d = 0; d < dim; ++d)
      primitive[1 + d] *= primitive[0];
    return primitive;
  }

  // The limiter works on the waves that make up a change, here in units of density. The two that
  // run at u ∓ c take the places of rho and of the normal momentum. What is left is shear.
  template <typename Number>
  State<Number> change_to_waves(const State<Number> &q, State<Number> change, const int n) const
  {
    for (int d = 0; d < dim; ++d)
      change[1 + d] = (change[1 + d] - q[1 + d] / q[0] * change[0]) / c;
    const Number push = change[1 + n];
    change[1 + n] = change[0] + push;
    change[0] = change[0] - push;
    return change;
  }

  template <typename Number>
  State<Number> change_from_waves(const State<Number> &q, State<Number> waves, const int n) const
  {
    const Number density = 0.5 * (waves[1 + n] + waves[0]);
    waves[1 + n] = 0.5 * (waves[1 + n] - waves[0]);
    waves[0] = density;
    for (int d = 0; d < dim; ++d)
      waves[1 + d] = c * waves[1 + d] + q[1 + d] / q[0] * density;
    return waves;
  }

  // An extremum counts as smooth only if it is small against these sizes of the waves,
  template <typename Number>
  State<Number> wave_scales(State<Number> q, int /*direction*/) const
  {
    for (int d = 0; d < dim; ++d)
      q[1 + d] = q[0];
    return q;
  }

  // and of the conserved variables. The momentum needs one also where the gas is at rest.
  State<double> scales(State<double> q) const
  {
    for (int d = 0; d < dim; ++d)
      q[1 + d] = std::abs(q[1 + d]) + q[0] * c;
    return q;
  }

private:
  static std::vector<std::string> first_of(std::vector<std::string> names)
  {
    names.resize(n_components);
    return names;
  }
};

int main(int argc, char **argv)
{
  return tercet::run_program(argc,
                             argv,
                             {tercet::make_equation("isothermal", IsothermalGas<1>()),
                              tercet::make_equation("isothermal", IsothermalGas<2>())});
}
