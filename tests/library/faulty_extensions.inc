// Each call at the end must fail to compile, with one message that says what to write.

#include <tercet/equation.h>
#include <tercet/reconstruction.h>

template <typename Number>
using State = tercet::State<Number, 1>;

struct Empty
{};

struct OnlySizes
{
  static constexpr int dimension = 1;
  static constexpr int n_components = 1;
};

struct Sound : OnlySizes
{
  static std::vector<std::string> conserved_names();

  template <typename Number>
  State<Number> flux(const State<Number> &, int) const;

  template <typename Number>
  tercet::WaveSpeeds<Number> wave_speeds(const State<Number> &, int) const;
};

struct HalfGiven : Sound
{
  State<double> to_primitive(const State<double> &) const; // Without the way back.
  bool admissible(const State<double> &) const;            // Not for packs.
  static constexpr int normal_component(int) { return 1; } // Out of range.
  double scales(const State<double> &) const;              // Not a state.

  template <typename Number>
  State<Number> source(const State<Number> &); // Not const.

  template <typename Number>
  State<Number> numerical_flux(const State<Number> &, const State<Number> &, int) const; // No name.
};

struct HalfDecomposed : Sound
{
  template <typename Number>
  State<Number> change_to_waves(const State<Number> &, const State<Number> &, int) const; // No way back.

  State<double> wave_scales(const State<double> &, int) const; // Not for packs.
};

const tercet::Extensions faulty = {
  tercet::make_equation("a", Empty()),
  tercet::make_equation("b", OnlySizes()),
  tercet::make_equation("c", HalfGiven()),
  tercet::make_equation("e", HalfDecomposed()),
  tercet::make_reconstruction("d", [](double, double) { return 0.; })};
