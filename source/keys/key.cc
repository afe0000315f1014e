#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/key.h>
#include <tercet/keys/rules.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace tercet::internal
{
  Key &Key::read_as(const Turn when)
  {
    turn = when;
    return *this;
  }

  Key &Key::only_if(std::function<bool()> condition)
  {
    applies = std::move(condition);
    return *this;
  }

  Key &Key::set_if(std::function<bool()> condition)
  {
    is_set = std::move(condition);
    return *this;
  }

  Key &Key::verbatim()
  {
    is_verbatim = true;
    return *this;
  }

  Key &Key::rule(Text objection)
  {
    rules.push_back(std::move(objection));
    return *this;
  }

  Key &Key::within(const std::function<bool(double)> &is_allowed, const std::string &advice)
  {
    return rule([number = number, is_allowed, advice] {
      return is_allowed(number()) ? "" : equals({number()}) + " is out of range.\n" + advice;
    });
  }

  Key &Key::not_negative()
  {
    return rule([number = number] { return unless_not_negative(number()); });
  }

  Key &Key::checked_by(std::function<void()> check)
  {
    joint_rule = std::move(check);
    return *this;
  }

  Key &Key::fixed_by_checkpoints(Text form, std::string if_absent)
  {
    noted_by_checkpoints(std::move(form));
    kept = Kept::fixed;
    text_if_absent = std::move(if_absent);
    return *this;
  }

  Key &Key::noted_by_checkpoints(Text form)
  {
    kept = Kept::adjustable;
    if (form)
      text = std::move(form);
    return *this;
  }

  Key &KeyList::add(std::string name, Preset preset, std::string meaning, Key::Reader read)
  {
    keys.push_back({std::move(name), std::move(preset), std::move(meaning), std::move(read)});
    return keys.back();
  }

  template <typename Member>
  Key &KeyList::add(std::string name, Member &member, Preset preset, std::string meaning)
  {
    Key &key = add(std::move(name), std::move(preset), std::move(meaning), {});
    key.number = [&member] { return static_cast<double>(member); };
    key.text = [&member] { return std::to_string(member); };
    if constexpr (std::is_same_v<Member, double>)
      {
        key.read = into(member, &Value::number);
        key.text = [&member] { return to_exact_text(member); };
      }
    else if constexpr (std::is_same_v<Member, bool>)
      {
        key.read = into(member, &Value::flag);
        key.text = [&member] { return member ? "true" : "false"; };
      }
    else if constexpr (std::is_same_v<Member, int>)
      key.read = into(member, &Value::count);
    else
      key.read = into(member, &Value::long_count);

    return key.set_if([text = key.text, preset = key.preset] { return text() != preset; });
  }

  template Key &KeyList::add(std::string, double &, Preset, std::string);
  template Key &KeyList::add(std::string, bool &, Preset, std::string);
  template Key &KeyList::add(std::string, int &, Preset, std::string);
  template Key &KeyList::add(std::string, long long &, Preset, std::string);

  Key &
  KeyList::add_law(const std::string &name, LawFunction &member, Preset preset, std::string meaning)
  {
    return add(name,
               std::move(preset),
               std::move(meaning),
               [&member](const Value &value) {
                 if (value.text != "0")
                   member = value.scope.law(value.text);
               })
      .set_if([&member] { return static_cast<bool>(member); })
      .fixed_by_checkpoints([&member] { return record_of(member); });
  }

  void KeyList::add_laws(const std::string &section,
                         std::map<std::string, LawFunction> &member,
                         const std::string &meaning)
  {
    const std::vector<std::string> names =
      draft.equation ? draft.equation->conserved : std::vector<std::string>();
    for (const std::string &name : names)
      add(section + "/" + name,
          "",
          meaning,
          [&member, name](const Value &value) {
            if (value.text != "0")
              member[name] = value.scope.law(value.text);
          })
        .set_if([&member, name] { return member.count(name) > 0; })
        .fixed_by_checkpoints(
          [&member, name] { return member.count(name) > 0 ? record_of(member.at(name)) : "none"; });

    add(section + "/" + any_variable, "", meaning, refuse_placeholder)
      .set_if([&member, names] {
        return std::any_of(member.begin(), member.end(), [&](const auto &law) {
          return !contains(names, law.first);
        });
      })
      .checked_by([&problems = problems, &member, names, section] {
        for (const auto &law : member)
          if (!names.empty() && !contains(names, law.first))
            problems.report(section + "/" + law.first,
                            " names no conserved variable.\n" + choice_advice(law.first, names));
      });
  }

  Key &KeyList::add_vector(const std::string &name,
                           Point &constants,
                           std::array<FieldFunction, 3> &formulas,
                           Preset preset,
                           std::string meaning)
  {
    const int &dimension = settings.dimension;
    const auto read = [&](const Value &value) {
      const std::vector<std::string> entries = value.entries(dimension, &Scope::field);
      for (int d = 0; d < dimension; ++d)
        if (const FieldFunction function = value.scope.function(entries[d]);
            const auto constant = formulas_of(function)->formulas[0].constant())
          constants[d] = *constant;
        else
          formulas[d] = function;
    };

    const auto objection = [&]() -> std::string {
      const std::string value = equals({constants.begin(), constants.end()});
      for (int d = 0; d < 3; ++d)
        if (!std::isfinite(constants[d]))
          return value + " is not finite.\nUse finite components.";
        else if (d >= dimension && (constants[d] != 0. || formulas[d]))
          return value + " has a component that does not exist " + in_dimension(dimension) +
                 ".\nSet that one to 0.";
        else if (constants[d] != 0. && formulas[d])
          return " has both a constant and a function for " + axis_name(d) + ".\nKeep one of them.";
      return "";
    };

    const auto text = [&] {
      return per_axis(dimension, [&](const int d) {
        return formulas[d] ? record_of(formulas[d]) : to_exact_text(constants[d] + 0.); // No -0.
      });
    };

    const Key::Reader reader = preset ? unless(*preset, read) : read;
    return add(name, std::move(preset), std::move(meaning), reader)
      .set_if([&] { return constants != Point{} || formulas[0] || formulas[1] || formulas[2]; })
      .rule(objection)
      .fixed_by_checkpoints(text, per_axis(dimension, [](int) { return "0"; }));
  }

  Key::Reader unless(const std::string &word, const Key::Reader &read)
  {
    return [word, read](Value &value) {
      if (!value.is(word))
        read(value);
    };
  }
} // namespace tercet::internal
