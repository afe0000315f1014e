#pragma once

#include <tercet/base/limits.h>
#include <tercet/formula_law/law.h>

#include <array>
#include <optional>
#include <vector>

namespace tercet::internal
{
  /// The flux between two cells of different media, each with its own flux at its centre. Two cells
  /// whose fluxes are equal stay at rest. doc/method.md has the formulas.
  class InterfaceFlux
  {
  public:
    InterfaceFlux(const FormulaLaw &law, const Physics &physics);

    /// The `values` of the two sides are at x = 0 and 1. If it `must_be_safe`, it is Rusanov's,
    /// which keeps states admissible.
    void operator()(ConstView values,
                    const Index &face,
                    int direction,
                    const Place &place,
                    bool must_be_safe,
                    View fluxes);

  private:
    using Values = std::array<double, limits::variables>;

    struct Side
    {
      /// One for each direction.
      std::vector<LawRows> rows;
      Point position = {};
      Values q = {};
      Values f = {};
      WaveSpeeds<double> speeds = {};
      /// The flux's Jacobian over the speed at which waves leave the face, row by row.
      std::vector<double> jacobian;
      /// A scalar's value on the way to the other side's at which its waves have turned around.
      std::optional<double> turn;
    };

    PointRow points(const Side &side, int count, double time);
    void read(Side &side, int direction, double time);
    void differentiate(Side &side, double speed, int direction, double time);

    struct Reading
    {
      double flux;
      double speed;
    };
    static constexpr int n_between = 8;
    WaveSpeeds<double> look_across(Side &side, double other, int direction, double time);
    Reading read_scalar(Side &side, double value, int direction, double time);
    double scalar_flux(double wish, int direction, double time);
    double within_capacity(Side &side, double wish, int direction, double time);

    /// For waves that go both ways on both sides. Returns whether `flux` is finite.
    bool split_into_waves(int direction, double time, Values &flux);

    const int n;
    std::array<Side, 2> sides;
    CellArray states;
    std::vector<double> x;
    std::vector<double> difference;
    std::vector<double> square;
  };
} // namespace tercet::internal
