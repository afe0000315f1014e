#pragma once

#include <tercet/solver/rate.h>
#include <tercet/solver/state_averager.h>

namespace tercet::internal
{
  /// Fills the ghost cells beyond the domain's sides, on the mesh as it is now.
  ///
  /// Each such cell is traced to a cell inside or to a prescribed state, with the components
  /// that walls negate. At corners walls come first, then prescribed sides, then outflow, whatever
  /// their axes: so walls and periodic seams stay tight, and symmetry holds.
  class Boundaries
  {
  public:
    explicit Boundaries(const Problem &problem);

    /// Takes charge of `boxes` in arrays laid out as `layout` is, whose cell 0 is the global cell
    /// `first` on `level`. Returns a handle for fill().
    int add(int level, const Index &first, const std::vector<Box> &boxes, ConstView layout);

    /// Evaluates whatever is not yet known for this time.
    void set_time(double time);

    /// The array's other ghost cells must be filled already.
    void fill(int handle, View array) const;

    /// Of the prescribed states at the set time.
    const Rate &rate() const { return moments[now].rate; }

    /// Empty unless a rule or a prescribed state is bad at the set time.
    const std::string &complaint() const { return moments[now].complaint; }

  private:
    struct Ghost
    {
      std::ptrdiff_t target;

      /// An offset in the same array, or the number of a prescribed cell.
      std::ptrdiff_t source;
      bool is_prescribed;

      /// A bit for each direction in which the state is mirrored.
      unsigned char mirrors;
    };

    struct Region
    {
      int level;
      Index first;
      std::vector<Box> boxes;
      ConstView layout;
      std::vector<Ghost> ghosts;
    };

    /// The prescribed states at one time.
    struct Moment
    {
      double time = -1.;
      std::vector<double> states;
      Rate rate;
      std::string complaint;
    };

    /// A rule that fails gives outflow, and a complaint that all ranks hear of after the stage.
    BoundaryKind kind_at(int side, int level, const Index &ghost, double time);

    Ghost trace(const Region &region, const Index &ghost, double time);
    void trace_all(double time);
    void evaluate(Moment &moment, double time);

    Problem problem;
    const StateFunction &state;
    StateAverager averager;
    bool kinds_depend_on_time = false;

    std::vector<Region> regions;
    std::vector<std::pair<int, Index>> prescribed_cells;
    double traced_time = -1.;
    std::string kind_complaint;

    /// A step's second stage is at the next step's start, so it pays to keep two times.
    std::array<Moment, 2> moments;
    int now = 0;
  };
} // namespace tercet::internal
