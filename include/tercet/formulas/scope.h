#pragma once

#include <tercet/base/errors.h>
#include <tercet/base/settings.h>
#include <tercet/formulas/function.h>
#include <tercet/formulas/library.h>
#include <tercet/formulas/noise.h>
#include <tercet/formulas/table.h>

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// A formula uses a definition that has an error of its own.
  class BrokenDefinition : public InputError
  {
  public:
    using InputError::InputError;
  };

  /// The names that a case's formulas can use. It turns texts into numbers and functions. A bad
  /// text gets an InputError, whose message goes on from the text: "has ...".
  class Scope
  {
  public:
    explicit Scope(int dimension = 3);

    /// Adds a name that no definition can take.
    void add_constant(const std::string &name, double value);

    /// Adds the state's variables, and "name = formula; ..." of them. Definitions win over both.
    void add_variables(const std::vector<std::string> &variables, const std::string &derived);

    /// Adds a name for a measurement() of this scope. A definition wins over it.
    void add_word(const std::string &name, const FormulaFunction &meaning);

    /// Adds a name for the input that follows the derivatives. Any other meaning wins over it.
    void add_last_input(const std::string &name);

    /// Outside a measurement(), this formula of position then stands for the last variable.
    void fix_last_variable(const FieldFunction &function);

    /// Adds a table or a shape.
    void add_function(const std::string &name, const std::shared_ptr<const FileFunction> &function);

    /// Makes unknown names count as broken definitions, where what would define them is broken.
    void excuse_unknown_names() { excuses_names = true; }

    /// From now on no key's formula may depend on t.
    void refuse_time() { refuses_time = true; }

    /// Adds "name = formula; ...". Returns a message for each bad definition.
    std::vector<std::string> define(const std::string &definitions);

    bool is_defined(const std::string &name) const { return names.count(name) > 0; }

    /// Whether `name` is well formed, and means nothing in every case.
    static bool is_free(const std::string &name);

    /// Names the place of the formulas that follow, on which the values of random() depend.
    void enter(const std::string &place) const;
    NoiseSource &noise() const { return *noise_source; }
    bool uses_noise() const { return noise_source.use_count() > 1; }

    /// A finite number that depends on neither position nor time.
    double constant(const std::string &text) const;

    /// Numbers that may depend on nothing; on position and time; and on the state too.
    Formula fixed(const std::string &text) const;
    Formula field(const std::string &text) const;
    Formula number(const std::string &text) const;

    /// As field(), but it may give the word `free`.
    Formula field_or_free(const std::string &text) const;

    static StateFunction state(const std::vector<Formula> &variables,
                               const std::string &record = "");

    FieldFunction function(const std::string &text) const;

    /// May depend on the state's variables too.
    LawFunction law(const std::string &text) const;

    /// May also depend on their derivatives, which are further variables; see Measurement.
    LawFunction measurement(const std::string &text) const;

    /// True where the formula is not 0.
    SpaceTimeFunction<bool(const Point &, double)> region(const std::string &text) const;

    /// A kind of boundary, or a formula that picks one.
    BoundarySettings boundary(const std::string &text) const;

    /// A function of one coordinate. Empty for the identity.
    std::function<double(double)> map(const std::string &text, int direction) const;

    /// What checkpoints compare: the formula with all definitions, tables and the seed that it
    /// rests on, without spaces. Its form must never change.
    std::string record(const std::string &text) const;

  private:
    void define_one(const std::string &name, const std::string &text);
    Formula resolve(const std::string &name) const;
    Function resolve_function(const std::string &name) const;
    Formula parse(const std::string &text) const;
    /// For a key, and not a definition.
    Formula parse_value(const std::string &text) const;
    Formula measured_number(const std::string &text) const;
    Formula with_fixed_variable(const Formula &formula) const;
    Formula derivative(const Formula &formula, int direction) const;
    void refuse_derivatives(const Formula &formula) const;
    void refuse_variables(const Formula &formula) const;

    int dimension;
    std::shared_ptr<Graph> graph = std::make_shared<Graph>();
    std::map<std::string, Formula> names;
    /// The names that give way to a definition.
    std::map<std::string, Formula> weak_names;
    /// The record() of each word.
    std::map<std::string, std::string> word_records;
    std::vector<std::string> variable_names;
    std::optional<Formula> fixed_variable;
    std::map<std::string, std::shared_ptr<const FileFunction>> tables;
    /// The text of each good definition, and the message for each bad one.
    std::map<std::string, std::string> texts;
    std::map<std::string, std::string> broken;
    bool excuses_names = false;
    bool refuses_time = false;

    std::shared_ptr<NoiseSource> noise_source = std::make_shared<NoiseSource>();
    mutable std::uint64_t noise_place = 0;
  };
} // namespace tercet::internal
