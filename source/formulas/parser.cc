#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/formulas/evaluator.h>
#include <tercet/formulas/parser.h>
#include <tercet/formulas/tokens.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    constexpr const char *decimal_comma_advice = "Write a decimal comma as a point, as in 0.5.";

    std::vector<std::string> function_names()
    {
      std::vector<std::string> names = {"if"};
      for (const auto &function : Evaluator::functions())
        names.push_back(function.first);
      return names;
    }

    bool is_any_of(const Token &token, const std::initializer_list<const char *> signs)
    {
      return std::find(signs.begin(), signs.end(), token.text) != signs.end();
    }

    /// Descends through the tokens, and writes out what they mean for muParser.
    class Parser
    {
    public:
      using Resolver = std::function<Formula(const std::string &)>;

      Parser(const std::string &text, const Resolver &resolve)
        : tokens(tokenize(text))
        , resolve(resolve)
      {}

      Formula whole()
      {
        Formula formula = conditional();
        if (next().type != Token::Type::end)
          refuse_next("an operator");
        return formula;
      }

    private:
      const std::vector<Token> tokens;
      const Resolver &resolve;
      std::size_t position = 0;
      int depth = 0;

      const Token &next(const std::size_t skipped = 0) const
      {
        return tokens[std::min(position + skipped, tokens.size() - 1)];
      }

      bool accept(const char *sign)
      {
        const bool is_next = next().text == sign;
        position += is_next ? 1 : 0;
        return is_next;
      }

      void expect(const char *sign)
      {
        if (!accept(sign))
          refuse_next(std::string("'") + sign + "'");
      }

      [[noreturn]] void refuse_next(const std::string &expected) const
      {
        const Token &token = next();
        if (token.may_be_decimal_comma)
          throw InputError("has a decimal comma.\nWrite " + tokens[position - 1].text + "." +
                           next(1).text + " with a point.");
        if (token.type == Token::Type::end)
          throw InputError("ends where " + expected +
                           " should follow.\nComplete it; a line that ends in \\ goes on in the "
                           "next.");
        const std::string place =
          position == 0 ? "at the start" : "after '" + excerpt(tokens[position - 1].text) + "'";
        const bool lacks_operator = token.type != Token::Type::sign || token.text == "(";
        throw InputError("has '" + excerpt(token.text) + "' " + place + ", where " + expected +
                         " belongs.\n" +
                         (lacks_operator ? "Write * for a product, && for and, || for or, and "
                                           "numbers without units or spaces."
                                         : "Check the brackets, commas and operators there."));
      }

      /// Follows one of the rules below, one level deeper.
      Formula nested(Formula (Parser::*rule)())
      {
        if (++depth > limits::bracket_depth)
          throw InputError("is nested deeper than the limit of " +
                           std::to_string(limits::bracket_depth) +
                           " brackets.\nMove parts of it to Definitions.");
        Formula formula = (this->*rule)();
        --depth;
        return formula;
      }

      /// chain, or chain ? conditional : conditional
      Formula conditional()
      {
        Formula test = chain();
        if (!accept("?"))
          return test;
        const Formula yes = nested(&Parser::conditional);
        expect(":");
        return choose(test, yes, nested(&Parser::conditional));
      }

      /// Products that are added, compared or joined by logic. muParser ranks these operators.
      Formula chain()
      {
        Formula formula = product();
        for (bool has_compared = false;;)
          {
            if (is_any_of(next(), {"<", "<=", ">", ">=", "==", "!="}))
              {
                if (has_compared)
                  throw InputError("compares the result of a comparison.\nJoin comparisons with "
                                   "&&, as in 0 < x && x < 1.");
                has_compared = true;
              }
            else if (is_any_of(next(), {"&&", "||"}))
              has_compared = false;
            else if (!is_any_of(next(), {"+", "-"}))
              return fold(formula);

            const std::string &sign = tokens[position++].text;
            formula = concatenate(as_number(formula), sign, as_number(product()));
          }
      }

      Formula product()
      {
        Formula formula = signed_power();
        while (is_any_of(next(), {"*", "/"}))
          {
            const std::string &sign = tokens[position++].text;
            formula = fold(concatenate(as_number(formula), sign, as_number(signed_power())));
          }
        return formula;
      }

      Formula signed_power()
      {
        if (!is_any_of(next(), {"+", "-"}))
          return power();
        bool is_negative = false;
        while (is_any_of(next(), {"+", "-"}))
          is_negative ^= tokens[position++].text == "-";

        Formula formula = as_number(power());
        if (!is_negative)
          return formula;
        if (const auto value = formula.constant()) // Keeps long lists of numbers quick to read.
          return {{-*value}};
        return concatenate("(-", formula, ")");
      }

      Formula power()
      {
        Formula base = operand();
        if (!accept("^"))
          return base;
        const Formula exponent = as_number(nested(&Parser::signed_power));
        if (exponent.constant() == 2.)
          return fold(concatenate(Evaluator::square, "(", as_number(base), ")"));
        return fold(concatenate(as_number(base), "^", bracket(exponent)));
      }

      Formula operand()
      {
        if (accept("("))
          {
            const Formula inner = nested(&Parser::conditional);
            expect(")");
            return bracket(inner);
          }
        if (next().type == Token::Type::number)
          return {{tokens[position++].value}};
        if (next().type != Token::Type::name)
          refuse_next("a number, a name or '('");

        const std::string &name = tokens[position++].text;
        return accept("(") ? call(name) : resolve(name);
      }

      Formula call(const std::string &typed_name)
      {
        const auto name = find_function(typed_name);
        if (!name)
          throw InputError("calls the unknown function " + excerpt(typed_name) + ".\n" +
                           choice_advice(typed_name, function_names()) + " Write * for a product.");

        std::vector<Formula> arguments = {nested(&Parser::conditional)};
        bool has_comma_in_digits = false;
        while (next().text == ",")
          {
            has_comma_in_digits |= tokens[position++].may_be_decimal_comma &&
                                   tokens[position - 2].type == Token::Type::number;
            arguments.push_back(nested(&Parser::conditional));
          }
        expect(")");
        check_arguments(*name, static_cast<int>(arguments.size()), has_comma_in_digits);

        if (*name == "if")
          return bracket(choose(arguments[0], arguments[1], arguments[2]));
        Formula formula = concatenate(*name);
        for (const Formula &argument : arguments)
          {
            append(formula, &argument == arguments.data() ? "(" : ",");
            append(formula, bracket(as_number(argument)));
          }
        return fold(concatenate(formula, ")"));
      }

      static void
      check_arguments(const std::string &name, const int given, const bool has_comma_in_digits)
      {
        const int needed = name == "if" ? 3 : Evaluator::functions().at(name);
        const std::string gives =
          "gives " + name + " " + std::to_string(given) + (given == 1 ? " argument" : " arguments");
        if (needed == Evaluator::any_number && given > 2 && has_comma_in_digits)
          throw InputError(gives + ", with a comma between digits.\n" + decimal_comma_advice +
                           " Put a space after a comma that separates.");
        if (needed != Evaluator::any_number && given != needed)
          throw InputError(gives + ", but it takes " + std::to_string(needed) + ".\n" +
                           (given > needed && has_comma_in_digits
                              ? decimal_comma_advice
                              : "Check its commas and brackets."));
      }
    };
  } // namespace

  Formula parse_formula(const std::string &text,
                        const std::function<Formula(const std::string &name)> &resolve)
  {
    return Parser(text, resolve).whole();
  }

  std::optional<std::string> find_function(const std::string &name)
  {
    return name.find('_') == std::string::npos ? match(name, function_names()) : std::nullopt;
  }
} // namespace tercet::internal
