#pragma once

#include <tercet/solver/jump_detector.h>
#include <tercet/solver/problem.h>

namespace tercet::internal
{
  /// Cell averages of the conserved variables of a state function, by three-point Gauss quadrature
  /// along each axis. Point values would cap the order at two. A cell that a jump cuts is halved
  /// across the jump again and again. A constant keeps its bits, and mirrored data give mirrored
  /// bits.
  class StateAverager
  {
  public:
    /// `section` names the function in messages. An exact solution may hold a vacuum, and so need
    /// not be admissible.
    StateAverager(const Problem &problem,
                  const StateFunction &state,
                  std::string section,
                  bool must_be_admissible = true);

    /// Writes the average over the cell with a global index. Returns false if the function gave a
    /// bad state. This is for cells beyond the sides: if the function depends on time they are
    /// averaged in every stage, and so with less effort.
    bool average(int level, const Index &cell, double time, double *result, std::ptrdiff_t stride);

    /// Says what and where the last bad state was.
    std::string complaint() const;

    /// Averages all cells of a block, and throws the complaint as an InputError at time 0, and as
    /// a RunError later.
    void average_block(const BlockId &block, double time, View result);

  private:
    /// A cell, or a part of one.
    struct Part
    {
      Point centre;
      Point widths;
    };

    /// The conserved variables at the corners of a block's cells.
    CellArray vertex_states(const BlockId &block);

    void sample(int point, const Point &position);
    void sample_corners(const Part &part);

    /// Whether the primitive variables at these points are those at the centre.
    bool is_constant(const Box &some_points) const;

    /// Returns false if a Gauss point has a bad state.
    bool apply_rule(const Part &part, double *result, std::ptrdiff_t stride);

    /// See JumpDetector. The part's Gauss points and corners have been sampled.
    int axes_to_halve();

    /// Improves on the Gauss rule's `result`, by applying it to at most `budget` smaller parts.
    void subdivide(
      const Part &part, int axes, int budget, int depth, double *result, std::ptrdiff_t stride);

    bool is_sound(const Box &some_points) const;

    Problem problem;
    const StateFunction &state;
    std::string section;
    bool must_be_admissible;
    JumpDetector detector;

    /// The quadrature points, and then the corners, lie along x in these arrays.
    Box points;
    Box corners;
    std::vector<Index> offsets;
    std::vector<Point> positions;
    std::vector<double> at_point;
    CellArray primitive;
    CellArray conserved;
    double last_time = 0.;

    /// The averages of the parts along x, with a row for each depth.
    CellArray part_averages;

    /// One of each pair of opposite points, by the number of axes along which it is off centre.
    std::array<std::vector<int>, 3> pairs;
    std::array<double, 3> weights = {};
  };

  /// "rho = 1, u = 0, p = -0.1".
  std::string
  state_text(const std::vector<std::string> &names, ConstView values, const Index &cell);
} // namespace tercet::internal
