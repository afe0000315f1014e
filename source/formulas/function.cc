#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/formulas/function.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    /// Takes x, y, z, t and the variables.
    class Lambda : public Callee
    {
    public:
      explicit Lambda(LawFunction function)
        : function(std::move(function))
      {}

      double operator()(const double *arguments) const override
      try
        {
          return call(arguments);
        }
      catch (...)
        {
          return NAN;
        }

      std::string complaint(const double *arguments) const override
      try
        {
          call(arguments);
          return "";
        }
      catch (...)
        {
          return "Its function failed: " + caught_text();
        }

    private:
      double call(const double *a) const
      {
        return function.evaluate({a[0], a[1], a[2]}, a[time_input], a + first_variable);
      }

      LawFunction function;
    };
  } // namespace

  double
  FormulaFunction::operator()(const Point &position, const double t, const double *variables) const
  {
    double value = 0.;
    (*evaluator)(position, t, variables, &value);
    if (std::isnan(value))
      if (const std::string complaint = evaluator->complaint(0); !complaint.empty())
        throw InputError(complaint);
    return value;
  }

  bool FormulaFunction::depends_on_time() const
  {
    return std::any_of(formulas.begin(), formulas.end(), [](const Formula &formula) {
      return formula.depends_on(time_input);
    });
  }

  Formula formula_of(const LawFunction &function, const int n_variables)
  {
    if (!function)
      return constant_formula(0.);

    const auto graph = std::make_shared<Graph>();
    if (const FormulaFunction *known = formulas_of(function))
      return {graph, graph->import(*known->formulas[0].graph, known->formulas[0].node)};

    Node call = {Operation::call};
    call.callee = std::make_shared<Lambda>(function);
    for (int input = 0; input < first_variable + n_variables; ++input)
      call.arguments.push_back(input != time_input || function.depends_on_time
                                 ? graph->input(input)
                                 : graph->constant(0.));
    return {graph, graph->add(call)};
  }

  Formula formula_of(const FieldFunction &function)
  {
    LawFunction law;
    law.depends_on_time = function.depends_on_time;
    if (const FormulaFunction *known = formulas_of(function))
      law.evaluate = *known;
    else if (function)
      law.evaluate = [function](const Point &position, const double t, const double *) {
        return function.evaluate(position, t);
      };
    return formula_of(law, 0);
  }

  std::string cause_of_nan(const StateFunction &state,
                           const int variable,
                           const Point &position,
                           const double t)
  {
    const FormulaFunction *known = formulas_of(state);
    if (known == nullptr)
      return "";

    std::vector<double> values(known->formulas.size());
    (*known)(position, t, values.data());
    const std::string complaint = known->evaluator->complaint(variable);
    return complaint.empty() ? "" : "\n" + complaint;
  }
} // namespace tercet::internal
