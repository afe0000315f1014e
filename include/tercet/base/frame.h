#pragma once

#include <tercet/base/settings.h>

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Where one block of a frame lies. An axis beyond the dimension has one cell, from 0 to 0.
  struct FrameBlock
  {
    int level = 0;

    /// Rising, and one more than there are cells. Blocks that meet agree in every bit.
    std::array<std::vector<double>, 3> faces;

    /// The widths that the scheme uses: the faces' differences, but for round-off.
    std::array<std::vector<double>, 3> widths;

    int cells(const int direction) const { return static_cast<int>(widths[direction].size()); }
    std::size_t n_cells() const { return widths[0].size() * widths[1].size() * widths[2].size(); }
  };

  /// The solution at one time, as writers see it: this rank's blocks, one at a time, so that no
  /// writer needs a copy of the whole. In 1D, blocks rise in x, within a rank and over the ranks.
  struct Frame
  {
    int dimension = 0;
    double time = 0.;
    long long step = 0;
    /// Whether the time means nothing.
    bool is_steady = false;
    Point lower = {};
    Point upper = {};

    /// The names of the primitive variables, and then of the `n_fields` derived fields.
    std::vector<std::string> variables;
    int n_fields = 0;

    /// With a solid: its shape, which any rank may evaluate anywhere in the domain, and the place
    /// among the variables of the share of gas. A cell without gas has 0 for all variables.
    FieldFunction shape;
    int gas_share = -1;

    /// For shallow water, the places of the bed and the surface among the variables. The first
    /// variable is the depth.
    int bed = -1;
    int surface = -1;

    /// How many blocks this rank has; possibly none.
    int n_blocks = 0;

    /// Whether later frames may have other blocks, and so on other ranks.
    bool is_adaptive = false;

    std::function<void(int block, FrameBlock &)> geometry;

    /// Sets `values[variable * n_cells + cell]`, with x running fastest.
    std::function<void(int block, std::vector<double> &values)> values;

    /// The exact solution, if there is one. Any rank may evaluate it anywhere in the domain.
    StateFunction exact;
  };
} // namespace tercet::internal
