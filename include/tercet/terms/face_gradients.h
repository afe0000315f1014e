#pragma once

#include <tercet/formula_law/gauss_states.h>
#include <tercet/scheme/block_stage.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Values and gradients at the Gauss points of a block's faces, to fourth order, from cell
  /// averages that reach two layers beyond it.
  class FaceGradients
  {
  public:
    struct Sample
    {
      ConstView values;
      std::array<ConstView, 3> slopes;
    };

    FaceGradients(const Box &cells, int dimension, int n_components);

    /// Comes first for each direction.
    void cross_faces(ConstView averages, const BlockWidths &widths, int direction);

    /// For one of the points of `axes`, which lie along the faces. Lasts until the next call.
    Sample at_point(const BlockWidths &widths, const GaussStates::Axes &axes, int point);

  private:
    Box cells;
    int dimension;
    int n_components;
    int normal = 0;

    /// The values, the slopes across the faces, and then those along them: on the faces, and after
    /// each direction along them.
    std::array<std::vector<CellArray>, 3> stages;
  };
} // namespace tercet::internal
