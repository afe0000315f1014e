#pragma once

#include <tercet/boundaries/given_states.h>
#include <tercet/problem/rate.h>
#include <tercet/sampling/repeat_finder.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// The averages of the given states in some cells beyond the sides, from stage to stage.
  class PrescribedStates
  {
  public:
    /// A cell with a global index.
    struct Site
    {
      int level;
      Index cell;
      /// If not -1, the state is read on this side, across from the cell.
      int side = -1;
      BoundaryKind kind = BoundaryKind::prescribed;
      /// add() finds it, for water.
      double bed = 0.;
    };

    PrescribedStates(const Problem &problem, bool is_for_background);

    void clear();

    /// Returns the site's number.
    std::ptrdiff_t add(const Site &site);

    /// Evaluates whatever is not yet known for this time.
    void set_time(double time);

    /// Finds the states' second differences in time over a step, for lead_states().
    void prepare_step(double start, double middle, double end);

    /// A Runge-Kutta stage differs from the solution by `lead` times its second difference over the
    /// step. This adds the same error to the prescribed states, since else the cells beside them
    /// would be second order. It comes after set_time().
    void lead_states(double lead);

    /// At the set time, after lead_states(). It is NaN for `outflow` where no state can be found.
    const double *operator[](const std::ptrdiff_t site) const
    {
      return &(is_led ? led_states : moments[now].states)[problem.physics.n_components() * site];
    }

    /// For each variable, whether it is `free` at the set time. Null if none is.
    const char *free_variables(std::ptrdiff_t site) const;

    const std::vector<Site> &sites() const { return all_sites; }
    const Rate &rate() const { return moments[now].rate; }

    /// Empty unless a state is bad at the set time.
    const std::string &complaint() const { return moments[now].complaint; }

    GivenStates given;

  private:
    struct Moment
    {
      double time = -1.;
      std::vector<double> states;
      std::vector<char> is_free;
      Rate rate;
      std::string complaint;
    };

    bool average(const Site &site, double time, double *result);
    void evaluate(Moment &moment, double time);

    /// Returns a complaint, or nothing.
    std::string find_free(const Site &site, double time, char *is_free);
    std::string place_of(const Site &site, double time) const;

    /// Writes `one_state`, unless the function fails at a time that no stage needs.
    bool average_quietly(const Site &site, double time);

    Problem problem;
    bool depends_on_time;
    std::vector<double> one_state;
    std::vector<Site> all_sites;

    /// For formulas that depend on time; and whether each site has the widths of the one before.
    std::optional<RepeatFinder> finder;
    std::vector<bool> repeats_widths;
    Point last_widths = {};

    /// A step's start, middle and end, the last of which is the next step's start.
    std::array<Moment, 3> moments;
    int now = 0;

    /// These have an entry for each value, if the state depends on time.
    std::vector<double> curvatures;
    std::vector<double> earlier_curvatures;
    std::vector<double> led_states;
    bool has_curvatures = false;
    bool is_led = false;
  };
} // namespace tercet::internal
