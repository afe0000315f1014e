#pragma once

#include <tercet/solid/point_coefficient.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Viscosity, conduction and the diffusion of tracers in one block's band. Every flux is exact
  /// for linear data, which makes the solution second order. doc/solids.md has the formulas.
  class BandDiffusion
  {
  public:
    /// The slope of velocity a along axis d is at [d][a].
    using Gradient = std::array<Point, 3>;

    /// For a unit of a wall's area.
    struct WallFlux
    {
      /// What the gas gives the solid.
      Point stress = {};
      double heat = 0.;
      Gradient gradient = {};
      double viscosity = 0.;
    };

    BandDiffusion(const Band &band, BandLines &lines, const BandGas &gas, BandTransport &transport);

    /// Gives the lines the walls' values, and comes before their fit. Returns what is wrong with
    /// those, if anything. A background has its own values at the walls, so that subtracting its
    /// fluxes leaves the walls' effect on the deviation.
    std::string read_walls(double now, bool is_for_background);

    /// Comes after the lines' fit.
    void fit(const ValueRange *of_variables, ConstView marks);

    /// For one of the band's replaced faces.
    void add_flux(const BlockStage &stage, int number, double *flux);

    /// Adds what the walls and the hoop stress do.
    void add_rate(const Band::Cell &cell, double *rate);

    /// The largest rate at which the faces and walls of the last stage even out differences.
    double largest_rate() const;

    WallFlux at_wall(const Band::Cell &cell, int number);

  private:
    /// Slopes and values on a face. As in `values`, T has the density's place.
    struct FaceValues
    {
      std::array<PaddedState, 3> slopes;
      PaddedState value;
      double viscosity = 0.;
      double diffusivity = 0.;
      /// The radial velocity over the radius.
      double widening = 0.;
    };

    /// The viscosity, and the density times the diffusivity.
    using Coefficients = std::array<double, 2>;

    void fit_cell(int fit, bool has_mark);
    void between_cells(const Band::Face &face, bool is_first_order, FaceValues &result);
    void at_side(const Band::Face &face, bool is_tight, FaceValues &result);
    void add_tracer_fluxes(const Band::Face &face, const FaceValues &found, double *flux) const;
    double widening(int fit, double speed, double slope, double radius) const;
    double step_coefficient(double viscosity, double diffusivity) const;

    const double *value(const int source) const { return &values[source * gas.stride]; }
    const double *slope(const int fit, const int d) const
    {
      return &slopes[(fit * gas.dimension + d) * gas.stride];
    }
    Point slopes_of(int fit, int c) const;

    const Band &band;
    BandLines &lines;
    BandGas gas;
    BandTransport &transport;
    double time = 0.;
    const ValueRange *ranges = nullptr;
    bool walls_are_current = false;

    /// For each source: the primitive variables, but T in the place of the density.
    std::vector<double> values;
    /// For each fit: their slopes without a limiter, and how far they may rise and fall.
    std::vector<double> slopes;
    std::vector<double> room_above;
    std::vector<double> room_below;
    std::vector<Coefficients> coefficients;
    std::vector<char> is_marked;

    /// What limits the step: for each face and then none, and for each fit's walls.
    std::vector<double> of_faces;
    std::vector<double> of_walls;
  };
} // namespace tercet::internal
