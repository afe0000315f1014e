#pragma once

#include <tercet/sources/source_formulas.h>

namespace tercet::internal
{
  /// Finds how long an explicit step a source allows, at the cells' centres. Its Jacobian tells how
  /// stiff it is. A trial step by the source alone tells whether it switches on the way, as cooling
  /// does at a floor, where the Jacobian may well be 0.
  class StiffnessProbe
  {
  public:
    /// Keeps a reference to the source.
    explicit StiffnessProbe(const SourceFormulas &source);

    void examine(const BlockStage &stage, const Box &cells, TermRates &rates);

    /// The same, for the cells in which the trial step changes the source much.
    void examine_if_suspect(const BlockStage &stage, const Box &cells, TermRates &rates);

  private:
    struct Stretch
    {
      const BlockStage &stage;
      Index first;
      int count;
      const double *scales;
    };

    /// The rows of `readings` after the Jacobian's.
    int at_start() const { return source.size(); }
    int at_end() const { return source.size() + 1; }

    /// Reads the source after `change(states)` has worked on a copy of the stretch.
    template <typename Change>
    void read(const Stretch &stretch, const Change &change);
    void take_trial_step(const Stretch &stretch);
    void differentiate(const Stretch &stretch);
    void judge(const Stretch &stretch, bool only_suspects, TermRates &rates);

    /// These are of the cells from `i` on in the stretch.
    template <typename Number>
    Number reading(int i, int row, int k) const;
    template <typename Number>
    Number magnitude(const Stretch &stretch, int i, int k) const;
    /// Positive if the trial step has changed source k by more than a share of `size`, and by
    /// enough to matter. `expected` is the change that does not count.
    template <typename Number>
    Number
    excess(const Stretch &stretch, int i, int k, const Number &expected, const Number &size) const;
    template <typename Number>
    Number suspicion(const Stretch &stretch, int i) const;
    template <typename Number>
    Number switching(const Stretch &stretch, int i, int k) const;
    template <typename Number>
    Number stiffness(int i);
    void report_stiffness(int i, TermRates &rates);

    const SourceFormulas &source;
    LawRows rows;
    CellArray states;
    /// Row j has the derivatives by the j-th variable that has a source. The others do not change
    /// the Jacobian's eigenvalues.
    CellArray readings;
    std::vector<double> nudges;
    /// Of the Jacobian, in the latest cell or pack.
    std::vector<double> square;
  };
} // namespace tercet::internal
