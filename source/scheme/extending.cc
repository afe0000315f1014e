#include <tercet/base/errors.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/rules.h>
#include <tercet/scheme/extending.h>

#include <algorithm>
#include <cctype>

namespace tercet::internal
{
  namespace
  {
    using Names = std::vector<std::string>;

    /// Whether a name survives case files, CSV, JSON and XML as it is.
    bool is_plain(const std::string &name, const std::string &other_letters)
    {
      const auto is_allowed = [&](const unsigned char letter) {
        return std::isalnum(letter) != 0 || other_letters.find(letter) != std::string::npos;
      };
      return !name.empty() && name.front() != ' ' && name.back() != ' ' &&
             std::all_of(name.begin(), name.end(), is_allowed);
    }

    void check_name(const std::string &kind, const std::string &name, const bool is_taken)
    {
      if (!is_plain(name, " -_"))
        throw InputError("'" + name + "' cannot name " + kind +
                         ".\nUse letters, digits, '-', '_' and inner spaces.");
      if (is_taken)
        throw InputError("There already is " + kind + " named " + name + ".\nChoose another name.");
    }

    void check_variables(const std::string &source, const Names &names, const std::size_t n)
    {
      if (names.size() != n)
        throw InputError(source + " gives " + std::to_string(names.size()) +
                         " names, but n_components is " + std::to_string(n) + ".");
      const Names &reserved = reserved_names();
      for (const std::string &name : names)
        if (!is_plain(name, "_") || std::count(names.begin(), names.end(), name) > 1 ||
            std::count(reserved.begin(), reserved.end(), name) > 0)
          throw InputError(source + " gives the name '" + name +
                           "'.\nUse distinct names of letters, digits and '_', other than " +
                           alternatives(reserved) + ".");
    }

    void declare_number(KeyList &keys, const EquationKeys::Number &number, const double preset)
    {
      std::map<std::string, double> &constants = keys.settings.equation.constants;
      const auto value = [&constants, name = number.name, preset] {
        return constants.count(name) > 0 ? constants.at(name) : preset;
      };

      std::string range;
      if (number.least > -HUGE_VAL)
        range = (number.least > number.lower_end ? " above " : " of at least ") +
                to_text(number.lower_end);
      if (number.greatest < HUGE_VAL)
        range += (range.empty() ? " of at most " : " and at most ") + to_text(number.greatest);

      Key &key = keys.add(
        "Equation/" + number.name,
        "",
        number.meaning + " Empty for " + to_exact_text(preset) + ".",
        [&constants, name = number.name](const Value &text) { constants[name] = text.number(); });
      key.number = value;
      key.text = [value] { return to_exact_text(value()); };
      key.set_if([&constants, name = number.name] { return constants.count(name) > 0; })
        .within(
          [number](const double v) {
            return std::isfinite(v) && v >= number.least && v <= number.greatest;
          },
          "Use a finite value" + range + ".");
      if (number.is_fixed)
        key.fixed_by_checkpoints({}, to_exact_text(preset));
      else
        key.noted_by_checkpoints();
    }
  } // namespace

  void set_constants(const EquationKeys &keys, const EquationSettings &settings)
  {
    for (const EquationKeys::Number &number : keys.numbers)
      if (settings.constants.count(number.name) > 0)
        *number.member = settings.constants.at(number.name);
  }

  void add_equation(Catalogue &catalogue,
                    Catalogue::EquationEntry entry,
                    const int n_components,
                    const EquationKeys &keys)
  {
    const EquationInfo &info = entry.info;

    // A program's own equation may have the name of the built-in water, and then takes its place.
    const auto gives_way = [&](const Catalogue::EquationEntry &other) {
      return other.info.has_bed && same_name(other.info.name, info.name);
    };
    auto &entries = catalogue.equations;
    entries.erase(std::remove_if(entries.begin(), entries.end(), gives_way), entries.end());

    const auto is_same = [&](const Catalogue::EquationEntry &other) {
      return other.info.name == info.name && other.info.dimension == info.dimension;
    };
    check_name("an equation",
               info.name,
               std::any_of(catalogue.equations.begin(), catalogue.equations.end(), is_same));
    check_variables("conserved_names() of " + info.name, info.conserved, n_components);
    check_variables("primitive_names() of " + info.name, info.primitive, n_components);
    for (const std::string &flux : info.fluxes)
      check_name("a flux", flux, std::count(info.fluxes.begin(), info.fluxes.end(), flux) > 1);
    Names taken = {"Name", "Variables"};
    std::vector<std::pair<EquationKeys::Number, double>> numbers;
    for (const EquationKeys::Number &number : keys.numbers)
      {
        check_name("a key", number.name, contains(taken, number.name));
        taken.push_back(number.name);
        numbers.emplace_back(number, *number.member);
      }
    entry.info.declare_keys = [numbers](KeyList &list) {
      for (const auto &[number, preset] : numbers)
        declare_number(list, number, preset);
    };

    catalogue.equations.push_back(std::move(entry));
  }

  void add_reconstruction(Catalogue &catalogue, Catalogue::ReconstructionEntry entry)
  {
    // A program's own reconstruction may be named MP5, and then takes the built-in one's place.
    auto &entries = catalogue.reconstructions;
    const auto gives_way = [&](const Catalogue::ReconstructionEntry &other) {
      return other.name == entry.name && other.reconstructor->local_limiter == LocalLimiter::mp5;
    };
    entries.erase(std::remove_if(entries.begin(), entries.end(), gives_way), entries.end());

    const Names taken = catalogue.vocabulary().reconstructions;
    check_name(
      "a reconstruction", entry.name, std::count(taken.begin(), taken.end(), entry.name) > 0);
    catalogue.reconstructions.push_back(std::move(entry));
  }
} // namespace tercet::internal
