#pragma once

#include <tercet/measurements/parabola.h>
#include <tercet/measurements/quantities.h>
#include <tercet/mesh/block_mesh.h>
#include <tercet/scheme/physics.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Writes the primitive variables, and any bed.
  void to_measured(const Physics &physics,
                   const ConstView &states,
                   const Box &cells,
                   const View &result);

  /// The inputs of Quantities in the cells of one block: the primitive variables of the averages,
  /// and their derivatives from parabolas. Allocates nothing after its construction.
  class BlockInputs
  {
  public:
    /// Finds only the derivatives that `quantities` read.
    BlockInputs(const BlockMesh &mesh, const Physics &physics, const Quantities &quantities);

    /// The rows are no longer than this.
    static int longest_row(const BlockMesh &mesh) { return mesh.cells().size(0) + 2; }

    /// Loads some of a block's cells, which may include its first ghost layer within the domain.
    /// Derivatives need one more layer filled.
    void load(const BlockId &block, ConstView conserved, const Box &cells);

    /// The loaded cells of one row, at their centres.
    PointRow row(const Index &row, double time);

    /// The inputs of the last row, which may be changed.
    View inputs()
    {
      return dense_view(values.data(), box_of({length, 1, 1}).shifted({box.begin[0], 0, 0}));
    }

    const Parabola &parabola(const int d, const int cell) const
    {
      return parabolas[d][cell - box.begin[d]];
    }

  private:
    void differentiate(const Index &row, int direction, int variable);

    const BlockMesh &mesh;
    const Physics &physics;
    std::vector<std::array<int, 2>> derivatives;
    int length;

    Box box;
    CellArray primitive;
    std::array<std::vector<double>, 3> centres;
    std::array<std::vector<Parabola>, 3> parabolas;
    std::array<std::vector<Parabola::Weights>, 3> slopes;
    std::vector<double> values;
  };
} // namespace tercet::internal
