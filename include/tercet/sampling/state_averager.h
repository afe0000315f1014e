#pragma once

#include <tercet/base/symmetric_sum.h>
#include <tercet/problem/problem.h>
#include <tercet/sampling/jump_averager.h>
#include <tercet/sampling/jump_detector.h>
#include <tercet/sampling/state_sampler.h>

#include <optional>

namespace tercet::internal
{
  /// A variation below this share of a variable's scale is round-off. The scale has a floor so that
  /// the product does not underflow.
  inline constexpr double noise_share = 1e-10;
  inline constexpr double least_scale = 1e-280;

  /// Cell averages of the conserved variables of a state function, by three-point Gauss quadrature
  /// along each axis. Point values would cap the order at two. A cell that a jump cuts is halved
  /// across the jump again and again. A constant keeps its bits, and mirrored data give mirrored
  /// bits.
  class StateAverager
  {
  public:
    /// A cell, a face, or a part of one.
    struct Part
    {
      Point centre;
      Point widths;

      /// Where the k-th corner is read.
      Point corner(int k) const;
    };

    /// The cell with a global index; or, unless `side` is -1, the face of its line on that side.
    static Part part_of(const BlockMesh &mesh, int level, const Index &cell, int side = -1);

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

    /// The same over the face of a ghost cell's line that lies on a side of the domain.
    bool average_on_side(int side, int level, const Index &cell, double time, double *result);

    /// Says what and where the last bad state was.
    std::string complaint() const;

    /// Averages all cells of a block, and throws the complaint as an InputError at time 0, and as
    /// a RunError later.
    void average_block(const BlockId &block, double time, View result);

    /// The same for cells within the domain, under their global indices. Both end with the
    /// JumpAverager.
    void average_box(int level, const Box &cells, double time, View result);

  private:
    /// The most parts into which a cell with a jump is split: if it is averaged once, and if in
    /// every stage.
    static constexpr int most_parts = 256;
    static constexpr int most_parts_in_a_stage = 48;

    /// Corners are read this share of a width inside, so that a jump on a face cuts no cell.
    static constexpr double inset = CellPart::inset;

    /// Empty for a whole cell. Any other is read at its centroid, or not at all if it has no gas.
    std::optional<bool>
    average_at_solid(int level, const Index &cell, double *result, std::ptrdiff_t stride);

    /// The state at one point stands for a cell.
    bool read_point(const Point &position, double *result, std::ptrdiff_t stride);

    void average_gas_cells(int level, const Box &cells, View result);
    void average_whole_cells(int level, const Box &cells, View result);
    bool average_part(const Part &whole, double *result, std::ptrdiff_t stride);

    /// The conserved variables at the corners of some cells.
    CellArray vertex_states(int level, const Box &cells);

    /// The quick way, for a stretch of a row whose Gauss points are in `row_states`. Marks the
    /// cells that need average_cell().
    void average_stretch(const Index &first, int count, ConstView vertices, View result);
    void average_cell(int level, const Index &cell, ConstView vertices, View result);

    /// Gauss's rule on `read(point)`.
    template <typename Reader>
    auto plain_rule(const Reader &read) const
    {
      const int last = points.size(0) - 1;
      const auto middle = read(last / 2);
      using Number = std::remove_const_t<decltype(middle)>;
      Number deviation(0.);
      for (int k = 0; k < problem.mesh.dimension(); ++k)
        {
          std::array<Number, 6> terms;
          terms.fill(Number(0.));
          for (std::size_t i = 0; i < pairs[k].size(); ++i)
            terms[i] = (read(pairs[k][i]) - middle) + (read(last - pairs[k][i]) - middle);
          deviation +=
            weights[k] * (pairs[k].size() > 2 ? symmetric_sum(terms) : terms[0] + terms[1]);
        }
      return middle + deviation;
    }

    double radial_rule(const Part &part, const double *values) const;

    void sample(int point, const Point &position);
    void sample_corners(const Part &part);

    /// Whether the primitive variables at these points are those at the centre.
    bool is_constant(const Box &some_points) const;

    /// Returns false if a Gauss point has a bad state.
    bool apply_rule(const Part &part, double *result, std::ptrdiff_t stride);

    /// See JumpDetector. The part's Gauss points and corners have been sampled.
    int axes_to_halve();

    /// Subdivides a whole cell as far as it needs. Its Gauss points and corners have been sampled.
    void refine(const Part &whole, int budget, double *result, std::ptrdiff_t stride);

    /// Improves on the Gauss rule's `result`, by applying it to at most `budget` smaller parts.
    void subdivide(
      const Part &part, int axes, int budget, int depth, double *result, std::ptrdiff_t stride);

    bool is_sound(const Box &some_points) const;

    Problem problem;
    const StateFunction &state;
    std::string section;
    bool must_be_admissible;
    /// The first so many variables decide where to subdivide.
    int n_watched;
    JumpDetector detector;
    JumpAverager jump_averager;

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

    /// Made at the first use. Each of a cell's three Gauss points along x has its own sampler,
    /// which caches the terms that depend only on x. The last sampler is for the vertices.
    std::vector<StateSampler> samplers;
    CellArray row_states;
    std::vector<double> needs_cell_average;
  };

  /// "rho = 1, u = 0, p = -0.1".
  std::string
  state_text(const std::vector<std::string> &names, ConstView values, const Index &cell);
} // namespace tercet::internal
