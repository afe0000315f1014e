#include <tercet/base/errors.h>
#include <tercet/formulas/evaluator.h>
#include <tercet/formulas/formula.h>

namespace tercet::internal
{
  std::vector<Formula::Slot> Formula::inputs() const
  {
    std::vector<Slot> slots;
    for (const Symbol &symbol : symbols)
      if (const Slot *slot = std::get_if<Slot>(&symbol))
        slots.push_back(*slot);
    return slots;
  }

  std::optional<double> Formula::constant() const
  {
    if (symbols.size() == 1 && std::holds_alternative<double>(symbols.front()))
      return std::get<double>(symbols.front());
    return std::nullopt;
  }

  void append(Formula &formula, const std::string &syntax)
  {
    formula.symbols.emplace_back(syntax);
  }

  void append(Formula &formula, const Formula &part)
  {
    formula.symbols.insert(formula.symbols.end(), part.symbols.begin(), part.symbols.end());
  }

  Formula fold(Formula formula)
  {
    if (!formula.constant() && formula.inputs().empty())
      formula.symbols = {*Evaluator({formula}, {})({}, 0.)};
    return formula;
  }

  Formula bracket(const Formula &formula)
  {
    Formula result = formula.symbols.size() == 1 ? formula : concatenate("(", formula, ")");
    result.picks_boundary = formula.picks_boundary;
    return result;
  }

  const Formula &as_number(const Formula &formula)
  {
    if (formula.picks_boundary)
      throw InputError("computes with a kind of boundary.\nUse outflow, wall and prescribed "
                       "only as results, as in if(x < 1, prescribed, wall).");
    return formula;
  }

  Formula choose(const Formula &test, const Formula &yes, const Formula &no)
  {
    if (yes.picks_boundary != no.picks_boundary)
      throw InputError("gives a kind of boundary in one branch and a number in the other.\n"
                       "End every branch in outflow, wall or prescribed.");
    // muParser's ?: skips the branch that is not taken.
    Formula formula = concatenate(bracket(as_number(test)), "?", bracket(yes), ":", bracket(no));
    formula.picks_boundary = yes.picks_boundary;
    return fold(formula);
  }
} // namespace tercet::internal
