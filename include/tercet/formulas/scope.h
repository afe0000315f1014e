#pragma once

#include <tercet/base/errors.h>
#include <tercet/base/settings.h>
#include <tercet/formulas/formula.h>

namespace tercet::internal
{
  /// A formula uses a definition that has an error of its own.
  class BrokenDefinition : public InputError
  {
  public:
    using InputError::InputError;
  };

  /// The names that a case's formulas can use. It turns texts into numbers and functions, each of
  /// which owns its evaluator and never throws. A bad text gets an InputError, whose message goes
  /// on from the text: "has ...".
  class Scope
  {
  public:
    explicit Scope(int dimension = 3, std::optional<double> gamma = std::nullopt);

    /// Adds "name = formula; ...". Returns a message for each bad definition.
    std::vector<std::string> define(const std::string &definitions);

    /// A finite number that depends on neither position nor time.
    double constant(const std::string &text) const;

    /// A number that may depend on position and time, for state().
    Formula field(const std::string &text) const;

    StateFunction state(const std::vector<Formula> &variables) const;

    SpaceTimeFunction<double(const Point &, double)> function(const std::string &text) const;

    /// True where the formula is not 0.
    SpaceTimeFunction<bool(const Point &, double)> region(const std::string &text) const;

    /// A kind of boundary, or a formula that picks one.
    BoundarySettings boundary(const std::string &text) const;

    /// A function of one coordinate. Empty for the identity.
    std::function<double(double)> map(const std::string &text, int direction) const;

  private:
    int dimension;

    /// The meaning of each name: a constant or a slot.
    std::map<std::string, Formula> names;

    /// The definitions that are not constant, in the order of their slots.
    std::vector<Formula> definitions;

    /// The message for each bad definition.
    std::map<std::string, std::string> broken;

    void define_one(const std::string &name, const std::string &text);
    Formula resolve(const std::string &name) const;
    Formula parse(const std::string &text) const;
  };
} // namespace tercet::internal
