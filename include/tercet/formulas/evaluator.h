#pragma once

#include <tercet/base/settings.h>
#include <tercet/formulas/formula.h>

#include <bitset>
#include <map>

namespace tercet::internal
{
  /// Evaluates a few formulas together, with muParser, for one thread. It works out only the
  /// definitions that they need, and skips whatever has the same inputs as in the previous call.
  class Evaluator
  {
  public:
    /// `definitions[i]` gives the value of slot `Formula::first_definition_slot + i`.
    Evaluator(const std::vector<Formula> &results, const std::vector<Formula> &definitions);
    Evaluator(const Evaluator &) = delete;
    Evaluator &operator=(const Evaluator &) = delete;
    ~Evaluator();

    /// Returns the results' values, which last until the next call.
    const double *operator()(const Point &position, double t);

    /// Whether any result depends on x, y, z or t, which are slots 0 to 3.
    bool depends_on(const Formula::Slot coordinate) const { return coordinates[coordinate]; }

    /// The functions that formulas may call, each with its number of arguments.
    static const std::map<std::string, int> &functions();
    static constexpr int any_number = -1;

    /// A further function, which stands in for the much slower `^2`.
    static constexpr const char *square = "_square";

  private:
    struct Step;
    std::vector<Step> steps;
    std::vector<double> values;
    Formula::Slot first_result;
    std::bitset<Formula::first_definition_slot> coordinates;

    void add_step(const Formula &formula, Formula::Slot result);
  };
} // namespace tercet::internal
