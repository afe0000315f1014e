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

    /// Finds how the prescribed states curve within a step.
    void prepare_step(double start, double middle, double end);

    /// A Runge-Kutta stage is off the solution by `lead` times its second difference over the step.
    /// After set_time(), this puts the prescribed states off as much, since else the cells beside
    /// them would be second order.
    void lead_states(double lead);

    /// The array's other ghost cells must be filled already.
    void fill(int handle, View array) const;

    /// Of the prescribed states at the set time.
    const Rate &rate() const { return moments[now].rate; }

    /// Empty unless a rule or a prescribed state is bad at the set time.
    const std::string &complaint() const { return moments[now].complaint; }

    /// Calls `visit(level, cell, averages)` for this rank's prescribed cells at the set time.
    template <typename Visitor>
    void for_each_prescribed(const Visitor &visit) const
    {
      const double *averages = moments[now].states.data();
      for (const auto &[level, cell] : prescribed_cells)
        {
          visit(level, cell, averages);
          averages += problem.physics.n_components();
        }
    }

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

    /// Writes `one_state`, unless the function fails at a time that no stage needs.
    bool average_quietly(int level, const Index &cell, double time);

    Problem problem;
    const StateFunction &state;
    StateAverager averager;
    std::vector<double> one_state;
    bool kinds_depend_on_time = false;

    std::vector<Region> regions;
    std::vector<std::pair<int, Index>> prescribed_cells;
    double traced_time = -1.;
    std::string kind_complaint;

    /// A step's start, middle and end, the last of which is the next step's start.
    std::array<Moment, 3> moments;
    int now = 0;

    /// These have an entry for each prescribed value, if they are in use.
    std::vector<double> curvatures;
    std::vector<double> led_states;
    bool is_led = false;
  };
} // namespace tercet::internal
