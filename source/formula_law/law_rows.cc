#include <tercet/base/sweep.h>
#include <tercet/base/text.h>
#include <tercet/formula_law/law_rows.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  std::vector<Formula> without_keys(const std::vector<KeyedFormula> &formulas)
  {
    std::vector<Formula> plain;
    plain.reserve(formulas.size());
    for (const KeyedFormula &keyed : formulas)
      plain.push_back(keyed.formula);
    return plain;
  }

  LawRows::LawRows(const std::vector<KeyedFormula> &formulas, const Physics &physics)
    : formulas(formulas)
    , physics(physics)
    , rows(without_keys(formulas), 2 * longest_stretch)
  {}

  void LawRows::operator()(const PointRow &row)
  {
    rows(row);
    const int n = physics.faults.is_searching ? static_cast<int>(formulas.size()) : 0;
    for (int k = 0; k < n && physics.faults.first.empty(); ++k)
      report(row, k);
  }

  void LawRows::report(const PointRow &row, const int formula) const
  {
    const std::vector<std::string> &names = physics.info.primitive;
    const bool has_state = formulas[formula].formula.depends_on(first_variable);
    for (int i = 0; i < row.count; ++i)
      {
        if (std::isfinite(rows[formula][i]))
          continue;

        std::vector<double> state;
        std::vector<std::string> texts;
        for (std::size_t c = 0; c < names.size() && has_state; ++c)
          {
            state.push_back(row.variables[c * row.stride + i]);
            texts.push_back(names[c] + " = " + to_text(state.back()));
          }
        if (!std::all_of(state.begin(), state.end(), [](double q) { return std::isfinite(q); }))
          continue;

        const Point position = {row.x[i], row.y, row.z};
        Evaluator at_point({formulas[formula].formula});
        double value = 0.;
        at_point(position, row.time, state.data(), &value);
        const std::string cause = at_point.complaint(0);
        physics.faults.first =
          formulas[formula].key + " is " + (std::isnan(value) ? "not a number" : "infinite") +
          " at " + position_text(position, physics.dimension()) + ", t = " + to_text(row.time) +
          (has_state ? ", where " + join(texts, ", ") : "") + ".\n" +
          (cause.empty() ? "Its formula must give a finite value wherever and whenever it is used."
                         : cause);
        return;
      }
  }
} // namespace tercet::internal
