#pragma once

#include <tercet/base/value_range.h>
#include <tercet/measurements/parabola.h>
#include <tercet/mesh/block_mesh.h>
#include <tercet/scheme/physics.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// A point, as seen from the cell that holds it.
  struct PointInCell
  {
    /// `global` is the cell's index on the block's level.
    PointInCell(const BlockMesh &mesh,
                const BlockId &block,
                const Index &global,
                const Point &position);

    /// In the block's numbering.
    Index cell;

    /// The cells that are read, counted from `cell`. None lies beyond a side that is not periodic,
    /// unless the axis has fewer than three.
    Box stencil;

    std::array<Parabola, 3> parabolas = {};
    Point distance = {};

    /// At a side: the cell's width over the distances between centres, going inwards.
    std::array<Point, 3> inverse_gaps = {};
  };

  /// Finds the primitive variables at a point to third order, and their derivatives to second.
  ///
  /// The values are those of the conserved variables' product of parabolas. Each primitive variable
  /// is then drawn towards the cell's own, until it stays within its neighbours' range all over the
  /// cell. That range is widened where the data are smooth, so that extrema keep their order.
  class PointReconstruction
  {
  public:
    explicit PointReconstruction(const Physics &physics);

    /// Writes the inputs of Quantities. Allocates nothing.
    void operator()(ConstView block, const PointInCell &point, double *inputs);

  private:
    /// These take states that are numbered from the point's cell. The first writes the derivatives
    /// along each axis `stride` further on.
    void find_variables(ConstView conserved, const PointInCell &point, int stride, double *inputs);
    void find_bed(ConstView conserved, const PointInCell &point, double *inputs);
    void sample(ConstView conserved, const PointInCell &point);
    void find_biases(ConstView conserved, const PointInCell &point);

    ValueRange bounds(int variable, const PointInCell &point) const;
    double limited(int variable, const PointInCell &point) const;

    const Physics &physics;
    int dimension;

    /// The cell's corners and the centres of its edges, its faces and itself; then the point.
    Box sample_row;
    CellArray samples;
    CellArray primitive;

    /// For each primitive variable: a bound on how far its value for the averaged state lies from
    /// its own average.
    std::vector<double> biases;
    CellArray pair;

    /// Still water on a flat bed, with the surface of the real one.
    CellArray flattened;
  };
} // namespace tercet::internal
