#pragma once

#include <tercet/formula_law/gauss_states.h>
#include <tercet/formula_law/inflection_guard.h>
#include <tercet/formula_law/interface_flux.h>
#include <tercet/formula_law/law.h>
#include <tercet/formula_law/speed_guard.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// The numerical fluxes of a law by formulas, a stretch of faces at a time.
  class FaceFluxes
  {
  public:
    FaceFluxes(const FormulaLaw &law, const Physics &physics);

    /// The local variant's: the mean over the Gauss points of each face. That is the order-fix for
    /// a flux that may depend on position, and it keeps the numerical flux's upwinding.
    void averages(const LocalFluxPass &pass);

    /// The paper's variant's.
    void at_centres(const FluxPass &pass);

    void first_order(
      ConstView averages, const Index &face, int direction, const Place &place, View fluxes);

  private:
    struct Stretch
    {
      int direction;
      Index first;
      int count;
      const Place &place;
      const WidthTable *widths;
      /// Null if the speeds are not to be reported.
      TermRates *rates;
      /// If given, the faces' waves are held to those of these cells.
      ConstView averages = {};
    };

    void from_gauss_states(const LocalFluxPass &pass,
                           const GaussStates::Axes &axes,
                           const Index &first,
                           int count);

    /// Redoes the faces that lie near an interface.
    void mend_at_interfaces(const LocalFluxPass &pass, const Index &first, int count);
    void
    find_face_value(const LocalFluxPass &pass, const Index &face, int side, const Index &point);

    /// The points have the lower sides' states, followed by the upper sides'.
    void
    between_points(const Stretch &stretch, const GaussStates::Axes &axes, int kind, View fluxes);
    void widen_speeds(const Stretch &stretch, PointRow row);
    void report_speeds(const Stretch &stretch);
    void
    centre_states(const FluxPass &pass, ConstView faces, const Index &first, int count, int offset);

    const Physics &physics;
    /// One for each direction and Gauss point, so that each keeps what depends on x alone.
    std::array<std::vector<LawRows>, 3> rows;
    /// Only for a scalar whose speeds depend on it.
    std::vector<LawRows> inner_speeds;

    std::optional<InflectionGuard> guard;
    std::optional<SpeedGuard> speed_guard;
    std::optional<InterfaceFlux> interface_flux;
    GaussStates gauss;
    std::vector<double> x;
    std::vector<double> mixture;
    /// The slowest and the fastest of both sides.
    CellArray speeds;
    CellArray point_fluxes;
  };
} // namespace tercet::internal
