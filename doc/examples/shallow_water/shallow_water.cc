// The shallow water equations over a flat bed, as a program with all of tercet's command line.

#include <tercet/tercet.h>

template <int dim>
struct ShallowWater
{
  // A state holds the depth h, and the discharge h u along each direction.
  static constexpr int dimension = dim;
  static constexpr int n_components = 1 + dim;

  template <typename Number>
  using State = tercet::State<Number, n_components>;

  double g;

  static std::vector<std::string> conserved_names() { return first_of({"h", "hu", "hv"}); }

  // Tercet calls these two with doubles, and with packs of them.
  template <typename Number>
  State<Number> flux(const State<Number> &q, const int direction) const
  {
    const Number u = q[1 + direction] / q[0];
    State<Number> f;
    f[0] = q[1 + direction];
    for (int d = 0; d < dim; ++d)
      f[1 + d] = q[1 + d] * u;
    f[1 + direction] += 0.5 * g * q[0] * q[0];
    return f;
  }

  template <typename Number>
  tercet::WaveSpeeds<Number> wave_speeds(const State<Number> &q, const int direction) const
  {
    const Number u = q[1 + direction] / q[0];
    const Number c = tercet::sqrt(g * q[0]);
    return {u - c, u + c};
  }

  // All that follows is optional. With this, Tercet keeps the depth positive without a floor.
  static constexpr const char *admissibility_rule = "h must be positive";

  template <typename Number>
  auto admissible(const State<Number> &q) const
  {
    return q[0] > 0.;
  }

  // A wall turns the discharge towards it around.
  static constexpr int normal_component(const int direction) { return 1 + direction; }

  // Case files and pictures speak of velocities.
  static std::vector<std::string> primitive_names() { return first_of({"h", "u", "v"}); }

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

  // The limiter works on the waves that make up a change, here in units of depth. The two that run
  // at u ∓ c take the places of h and of the normal discharge. What is left is shear.
  template <typename Number>
  State<Number> change_to_waves(const State<Number> &q, State<Number> change, const int n) const
  {
    const Number c = tercet::sqrt(g * q[0]);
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
    const Number c = tercet::sqrt(g * q[0]);
    const Number depth = 0.5 * (waves[1 + n] + waves[0]);
    waves[1 + n] = 0.5 * (waves[1 + n] - waves[0]);
    waves[0] = depth;
    for (int d = 0; d < dim; ++d)
      waves[1 + d] = c * waves[1 + d] + q[1 + d] / q[0] * depth;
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

  // and of the conserved variables. The discharge needs one also where the water is at rest.
  State<double> scales(State<double> q) const
  {
    for (int d = 0; d < dim; ++d)
      q[1 + d] = std::abs(q[1 + d]) + q[0] * std::sqrt(g * q[0]);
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
                             {tercet::make_equation("shallow water", ShallowWater<1>{9.81}),
                              tercet::make_equation("shallow water", ShallowWater<2>{9.81})});
}
