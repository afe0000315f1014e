#pragma once

#include <tercet/scheme/cut_block.h>
#include <tercet/solid/band_diffusion.h>
#include <tercet/solid/band_fluxes.h>
#include <tercet/solid/redistribution.h>

#include <optional>
#include <vector>

namespace tercet::internal
{
  /// The second-order scheme in one block's band. After end(), a stage's result holds the rates of
  /// the band's cells. The PoolExchange brings those of neighbouring blocks, and then comes
  /// finish().
  class BandScheme : public CutBlock
  {
  public:
    /// `transport` is null without diffusion.
    BandScheme(Band cells,
               const Physics &physics,
               const BandGas &gas,
               BandFluxes &flux_finder,
               BandTransport *transport);
    BandScheme(const BandScheme &) = delete;

    const CellSet &plain_cells() const override { return band.plain; }
    void begin(const BlockStage &stage) override;
    bool has_gas(const Index &cell) const override;
    void keep_marked_fluxes(const BlockStage &stage, const FaceRows &rows) override;
    void replace_fluxes(const BlockStage &stage, const FaceRows &rows) override;
    void keep_fluxes(const FaceRows &rows) override;
    void end(const BlockStage &stage) override;

    void finish(const BlockStage &stage) { redistribution.finish(stage, lines); }

    /// Fits the lines and the diffusion to a state with its ghost cells. What follows is for that
    /// state.
    void fit(ConstView state, double time, const ValueRange *ranges);

    BandDiffusion::WallFlux viscous_flux(const Band::Cell &cell, const int wall)
    {
      return diffusion ? diffusion->at_wall(cell, wall) : BandDiffusion::WallFlux();
    }

    double wall_pressure(const Band::Cell &cell, const Band::Wall &wall) const;

    /// The primitive variables at a position in a cell, and then their derivatives along each axis.
    void read(const Band::Cell &cell, const Point &position, double *values) const;

    /// The same on a wall, with its own pressure, and what it is given if it is no-slip.
    void read_wall(const Band::Cell &cell,
                   int number,
                   const BandDiffusion::WallFlux &flux,
                   double *values) const;

    const Band band;
    BandLines lines;

  private:
    template <typename Visitor>
    void for_each_face(const FaceRows &rows, const Visitor &visit);

    void set_open_fluxes(const BlockStage &stage, const FaceRows &rows);
    void find_rate(const Band::Cell &cell, double *rate) const;
    void add_sources(const Band::Cell &cell, const BlockStage &stage, double *rate) const;

    const Physics &physics;
    BandGas gas;
    BandFluxes &flux_finder;
    Redistribution redistribution;
    std::optional<BandDiffusion> diffusion;

    /// For each face, and then zeros.
    std::vector<double> fluxes;
    /// For each direction, its first face, and the first that the kernel has not yet passed.
    Index first_faces = {};
    Index next_faces = {};
  };
} // namespace tercet::internal
