#pragma once

#include <tercet/refinement/watched_fields.h>

#include <cmath>

namespace tercet::internal
{
  /// `Threshold = auto` compares the indicator, times the square of the base cell's width, with
  /// this.
  inline constexpr double automatic_threshold = 0.05;

  /// The states in some cells, in both forms.
  struct States
  {
    ConstView conserved;
    ConstView primitive;

    /// If fields are watched: their values, and a place and the time that stand for these cells.
    ConstView fields = {};
    Point position = {};
    double time = 0.;
  };

  /// The values that a variable takes in some cells.
  struct Span
  {
    double least = HUGE_VAL;
    double greatest = -HUGE_VAL;

    /// The variable's change across a strong wave, which is a scale even where it is 0: about the
    /// speed of sound for a velocity.
    double wave = 0.;

    double range() const { return greatest - least; }
    double magnitude() const { return std::max(-least, greatest); }
  };

  /// One for each watched variable.
  using Spans = std::vector<Span>;

  void widen(Spans &spans, const Spans &others);

  /// Collective.
  void widen_over_ranks(Spans &spans, const Communicator &communicator);

  /// A cell is marked if its second differences exceed `value` times max(|q|, `floor`).
  struct Threshold
  {
    double floor;
    double value;
  };

  /// The variables that the indicator watches, and the scale and the threshold of each.
  class IndicatorScales
  {
  public:
    /// As the settings ask.
    explicit IndicatorScales(const Problem &problem);

    /// Watches all primitive variables, down to a contrast of round-off.
    static IndicatorScales for_all_variables(const Problem &problem);

    static IndicatorScales for_conserved_variables(const Problem &problem);

    /// Null if no field is watched.
    WatchedFields *fields() { return watched_fields.get(); }

    int n_variables() const { return static_cast<int>(variables.size()); }
    const std::string &name(const int k) const { return variables[k].name; }

    /// False if the threshold is a number in 1/length², or none.
    bool is_automatic() const { return !given_threshold; }
    bool is_off() const { return given_threshold && std::isinf(*given_threshold); }
    bool needs_primitives() const;

    /// A view whose first component is variable k.
    ConstView values(int k, const States &states) const;

    Spans spans(const States &states, const Box &cells);

    /// The fastest signal along an axis in these cells.
    double speed(ConstView conserved, const Box &cells, int direction) const;

    /// For variable k in cells of `level` that have the spans `here`, in a domain that has
    /// `everywhere`. Empty if the variable varies too little to be marked.
    std::optional<Threshold>
    threshold_for(int k, int level, const Spans &here, const Spans &everywhere) const;

  private:
    struct Variable
    {
      std::string name;
      int component;
      bool is_conserved;

      /// Whether a wall negates it. Such a variable is 0 at rest.
      bool is_directed;

      /// Then the component is its place among the watched fields.
      bool is_field = false;
    };

    IndicatorScales(const Problem &problem, const RefinementSettings &refinement);

    /// Sets each Span::wave from the state in the first cell of `probe`.
    void find_wave_scales(Spans &spans);
    void find_wave_scales_of_fields(const States &states, const Box &cells, Spans &spans);

    /// The largest range of a variable, as a share of its size.
    double contrast(const Spans &spans) const;

    Problem problem;
    std::vector<Variable> variables;
    std::optional<double> given_threshold;
    double sensitivity;
    double least_contrast;

    CellArray probe;
    CellArray flux;

    /// Null unless fields are watched. Their scales derive from those of the primitive variables.
    std::unique_ptr<WatchedFields> watched_fields;
    std::unique_ptr<IndicatorScales> of_primitives;
  };
} // namespace tercet::internal
