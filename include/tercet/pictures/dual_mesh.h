#pragma once

#include <tercet/formulas/formula_tree.h>
#include <tercet/pictures/raster.h>

#include <memory>

namespace tercet::internal
{
  /// A place in a view, in pixels from its upper left corner.
  using PixelPlace = std::array<double, 2>;

  struct DualNode
  {
    PixelPlace place;
    double value;
  };

  using DualTriangle = std::array<DualNode, 3>;

  /// Triangles between the centres of the cells that meet in a corner. The field that is linear on
  /// each is continuous across blocks and levels, and exact for linear data on any mesh.
  ///
  /// Of cells that are smaller than pixels, those at the pixels' centres stand for the rest. No
  /// triangle touches a cell without a finite value, or land, or crosses the solid.
  class DualMesh
  {
  public:
    /// Collective. The rest is for the root rank alone.
    explicit DualMesh(const Raster &raster);

    void for_each_triangle(const std::function<void(const DualTriangle &)> &visit) const;

    /// The field at each pixel's centre, over `unit`. Beyond the triangles it is the cell's own
    /// value, and NaN where there is none.
    std::vector<float> at_pixels(double unit) const;

  private:
    struct MeshCell
    {
      std::array<float, 2> start;
      std::array<float, 2> end;
      double value;
      bool is_cut;
    };

    void choose_samples(const Frame &frame);

    /// The samples in a cell along axis `a`: the first, and one past the last.
    std::array<std::size_t, 2> samples_in(const MeshCell &cell, int a) const;

    void place_nodes();

    /// A cut cell's value belongs to the centroid of its gas.
    DualNode node_of(const MeshCell &cell) const;

    bool is_solid(const PixelPlace &place) const;
    bool are_parted(int cell, int other) const;

    Viewport view;

    /// Along each axis: the pixels' centres, and ever sparser places beyond the view, which find
    /// the neighbours of the cells at its edge.
    std::array<std::vector<double>, 2> samples;

    std::vector<MeshCell> cells;
    std::vector<DualNode> nodes;

    /// The cell at each sample, row by row; -1 for none.
    std::vector<int> cell_at;

    std::unique_ptr<FormulaTree> shape;
  };
} // namespace tercet::internal
