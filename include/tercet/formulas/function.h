#pragma once

#include <tercet/formulas/evaluator.h>

#include <memory>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Formulas in the place of a lambda in the settings. The solver finds them there, and then
  /// evaluates whole rows.
  struct FormulaFunction
  {
    FormulaFunction(const std::vector<Formula> &formulas, std::string record)
      : formulas(formulas)
      , record(std::move(record))
      , evaluator(std::make_shared<Evaluator>(formulas))
    {}

    /// As a state, which hands NaN on.
    void operator()(const Point &position, const double t, double *values) const
    {
      (*evaluator)(position, t, nullptr, values);
    }

    /// As one value. Throws an Error if that rests on a table that is read beyond its ends.
    double operator()(const Point &position, double t, const double *variables = nullptr) const;

    bool depends_on_time() const;

    std::vector<Formula> formulas;
    /// See Scope::record().
    std::string record;
    std::shared_ptr<Evaluator> evaluator;
  };

  /// The formulas behind a function, or null for a lambda.
  template <typename Signature>
  const FormulaFunction *formulas_of(const SpaceTimeFunction<Signature> &function)
  {
    return function.evaluate.template target<FormulaFunction>();
  }

  /// False for any lambda. An empty function is 0.
  inline bool is_constant(const FieldFunction &function)
  {
    const FormulaFunction *known = formulas_of(function);
    return !function || (known != nullptr && known->formulas[0].constant());
  }

  /// What a checkpoint keeps of a function.
  template <typename Signature>
  std::string record_of(const SpaceTimeFunction<Signature> &function)
  {
    const FormulaFunction *formulas = formulas_of(function);
    return formulas != nullptr ? formulas->record : function ? "a function" : "none";
  }

  /// A function's formula, or one that calls it and gives NaN if it throws. An empty one gives 0.
  Formula formula_of(const LawFunction &function, int n_variables);
  Formula formula_of(const FieldFunction &function);

  /// "\nThe table bed is read at ...", if that is why a variable of the state is NaN there.
  std::string cause_of_nan(const StateFunction &, int variable, const Point &position, double t);
} // namespace tercet::internal
