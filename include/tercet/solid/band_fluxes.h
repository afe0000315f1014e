#pragma once

#include <tercet/scheme/term.h>
#include <tercet/solid/band_lines.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Whether a face lies in a tight side of the domain.
  inline bool is_on_wall(const BlockStage &stage, const Band::Face &face)
  {
    const int end = face.fits[0] < 0 ? 0 : 1;
    return face.fits[end] < 0 && *stage.walls[2 * face.direction + end](face.index) > 0.;
  }

  /// Finds the fluxes of a band's replaced faces, with the case's own numerical flux. One serves
  /// all blocks.
  class BandFluxes
  {
  public:
    BandFluxes(const Physics &physics, const BandGas &gas);

    /// For such faces among the kernel's `rows`, which begin with the band's face `first`: writes
    /// each flux to its place in `fluxes`. Marked faces are left out.
    void find(const BlockStage &stage,
              const Band &band,
              const BandLines &lines,
              const FaceRows &rows,
              int first,
              double *fluxes);

    /// The pressure with which a wall stops the gas, whose primitive variables are `w` there.
    double wall_pressure(const double *w, const Point &normal) const;

  private:
    using Sides = std::array<PaddedState, 2>;

    /// Returns the share of the jump in the normal velocity that it has removed.
    double
    find_sides(const BlockStage &, const Band &, const BandLines &, int number, Sides &) const;
    double removed_jump(const double *below, const double *above) const;
    void flush(const BlockStage &stage, const Band &band, double *fluxes);

    const Physics &physics;
    BandGas gas;

    /// The faces that wait for their flux, with x counting them in the arrays. All are turned to
    /// lie across y.
    std::vector<int> waiting;
    std::vector<Sides> sides;
    CellArray states;
    CellArray shocks;
    CellArray results;
    CellArray room;
  };
} // namespace tercet::internal
