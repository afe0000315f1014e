#include <tercet/base/errors.h>
#include <tercet/formulas/evaluator.h>

#include <muParser.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    std::unique_ptr<mu::Parser> make_parser()
    {
      auto parser = std::make_unique<mu::Parser>();

      // The optimiser turns (x - a)*b into b*x - a*b, which breaks mirror symmetry, and it
      // truncates constant operands of && and || to integers.
      parser->EnableOptimizer(false);

      const auto define = [&](const char *name, const mu::fun_type1 function) {
        parser->DefineFun(name, function);
      };
      define("floor", [](const double v) { return std::floor(v); });
      define("ceil", [](const double v) { return std::ceil(v); });
      define("erf", [](const double v) { return std::erf(v); });
      define("erfc", [](const double v) { return std::erfc(v); });
      define(Evaluator::square, [](const double v) { return v * v; });
      parser->DefineFun(
        "pow", +[](const double a, const double b) { return std::pow(a, b); });

      // muParser builds these from log(), at the cost of accuracy and symmetry.
      define("asinh", [](const double v) { return std::asinh(v); });
      define("acosh", [](const double v) { return std::acosh(v); });
      define("atanh", [](const double v) { return std::atanh(v); });
      define("log2", [](const double v) { return std::log2(v); });
      return parser;
    }

    /// Slots 64 apart have the same flag, which at worst costs a needless evaluation.
    std::uint64_t flag(const Formula::Slot slot)
    {
      return std::uint64_t(1) << slot % 64;
    }

    std::uint64_t bits(const double value)
    {
      std::uint64_t result = 0;
      std::memcpy(&result, &value, sizeof value);
      return result;
    }
  } // namespace

  struct Evaluator::Step
  {
    std::unique_ptr<mu::Parser> parser;
    std::uint64_t input_flags;
    Formula::Slot result;
  };

  Evaluator::Evaluator(const std::vector<Formula> &results, const std::vector<Formula> &definitions)
    : first_result(Formula::first_definition_slot + definitions.size())
  {
    constexpr Formula::Slot first_definition = Formula::first_definition_slot;
    values.resize(first_result + results.size());
    const auto formula_of = [&](const Formula::Slot slot) -> const Formula & {
      return slot < first_result ? definitions[slot - first_definition]
                                 : results[slot - first_result];
    };

    // A formula reads only slots before its own.
    std::vector<bool> is_needed(first_result, false);
    is_needed.resize(values.size(), true);
    for (Formula::Slot slot = values.size(); slot-- > first_definition;)
      if (is_needed[slot])
        for (const Formula::Slot input : formula_of(slot).inputs())
          is_needed[input] = true;

    for (Formula::Slot slot = 0; slot < first_definition; ++slot)
      coordinates[slot] = is_needed[slot];
    for (Formula::Slot slot = first_definition; slot < values.size(); ++slot)
      if (const auto constant = formula_of(slot).constant())
        values[slot] = *constant;
      else if (is_needed[slot])
        add_step(formula_of(slot), slot);
  }

  Evaluator::~Evaluator() = default;

  void Evaluator::add_step(const Formula &formula, const Formula::Slot result)
  try
    {
      Step step{make_parser(), 0, result};
      std::string text;
      int n_constants = 0;
      for (const Formula::Symbol &symbol : formula.symbols)
        if (const auto *constant = std::get_if<double>(&symbol))
          {
            const std::string name = "c" + std::to_string(n_constants++);
            step.parser->DefineConst(name, *constant);
            text += name;
          }
        else if (const auto *slot = std::get_if<Formula::Slot>(&symbol))
          {
            const std::string name = "v" + std::to_string(*slot);
            step.parser->DefineVar(name, &values[*slot]);
            step.input_flags |= flag(*slot);
            text += name;
          }
        else
          text += std::get<std::string>(symbol);

      // muParser compiles, and can fail, only in the first evaluation. That one also makes the
      // values agree with each other, as skipping needs.
      step.parser->SetExpr(text);
      values[result] = step.parser->Eval();
      steps.push_back(std::move(step));
    }
  catch (const mu::ParserError &error)
    {
      throw InputError("is refused by muParser: " + error.GetMsg() +
                       "\nMove parts of it to Definitions.");
    }

  const double *Evaluator::operator()(const Point &position, const double t)
  {
    std::uint64_t changed = 0;
    const auto store = [&](const Formula::Slot slot, const double value) {
      if (bits(values[slot]) != bits(value))
        changed |= flag(slot);
      values[slot] = value;
    };

    store(Formula::time_slot, t);
    for (Formula::Slot d = 0; d < position.size(); ++d)
      store(d, position[d]);
    for (const Step &step : steps)
      if ((step.input_flags & changed) != 0)
        store(step.result, step.parser->Eval());
    return &values[first_result];
  }

  const std::map<std::string, int> &Evaluator::functions()
  {
    static const std::map<std::string, int> table = [] {
      std::map<std::string, int> n_arguments;
      const auto parser = make_parser();
      for (const auto &[name, function] : parser->GetFunDef())
        if (name != square && function.GetArgc() != 0) // A function of nothing would be random.
          n_arguments[name] = function.GetArgc();
      return n_arguments;
    }();
    return table;
  }
} // namespace tercet::internal
