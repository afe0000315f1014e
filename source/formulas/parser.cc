#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/formulas/parser.h>
#include <tercet/formulas/tokens.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    constexpr const char *decimal_comma_advice = "Write a decimal comma as a point, as in 0.5.";

    bool is_any_of(const Token &token, const std::initializer_list<const char *> signs)
    {
      return std::find(signs.begin(), signs.end(), token.text) != signs.end();
    }

    /// Descends through the tokens, and adds what they mean to a graph.
    class Parser
    {
    public:
      Parser(const std::string &text, const Dictionary &dictionary)
        : tokens(tokenize(text))
        , dictionary(dictionary)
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
      const Dictionary &dictionary;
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

      Formula number(const double value) const
      {
        return {dictionary.graph, dictionary.graph->constant(value)};
      }

      Formula truth(const Formula &formula) const
      {
        return apply(Operation::unequal, {formula, number(0.)});
      }

      /// An operand of this sign. The single & and | are deal.II's, which round it first.
      Formula operand_of(const std::string &sign, const Formula &formula) const
      {
        if (sign.size() == 2)
          return formula;
        const Formula size = apply(Operation::magnitude, {formula});
        return choose(apply(Operation::less, {size, number(0.5)}), number(0.), number(1.));
      }

      /// either, or either ? conditional : conditional
      Formula conditional()
      {
        Formula test = either();
        if (!accept("?"))
          return test;

        const Formula yes = nested(&Parser::conditional);
        expect(":");
        return choose(test, yes, nested(&Parser::conditional));
      }

      Formula either()
      {
        Formula formula = both();
        while (is_any_of(next(), {"||", "|"}))
          {
            const std::string &sign = tokens[position++].text;
            const Formula left = operand_of(sign, formula);
            formula = choose(left, number(1.), truth(operand_of(sign, both())));
          }
        return formula;
      }

      Formula both()
      {
        Formula formula = comparison();
        while (is_any_of(next(), {"&&", "&"}))
          {
            const std::string &sign = tokens[position++].text;
            const Formula left = operand_of(sign, formula);
            formula = choose(left, truth(operand_of(sign, comparison())), number(0.));
          }
        return formula;
      }

      Formula comparison()
      {
        const auto compares = [&] { return is_any_of(next(), {"<", "<=", ">", ">=", "==", "!="}); };
        Formula left = sum();
        if (!compares())
          return left;

        const std::string &sign = tokens[position++].text;
        Formula right = sum();
        if (compares())
          throw InputError("compares the result of a comparison.\nJoin comparisons with "
                           "&&, as in 0 < x && x < 1.");
        if (sign.front() == '>')
          std::swap(left, right);
        return apply(sign == "=="       ? Operation::equal
                     : sign == "!="     ? Operation::unequal
                     : sign.size() == 2 ? Operation::less_or_equal
                                        : Operation::less,
                     {left, right});
      }

      Formula sum()
      {
        Formula formula = product();
        while (is_any_of(next(), {"+", "-"}))
          {
            const bool adds = tokens[position++].text == "+";
            formula = apply(adds ? Operation::add : Operation::subtract, {formula, product()});
          }
        return formula;
      }

      Formula product()
      {
        Formula formula = signed_power();
        while (is_any_of(next(), {"*", "/"}))
          {
            const bool divides = tokens[position++].text == "/";
            formula =
              apply(divides ? Operation::divide : Operation::multiply, {formula, signed_power()});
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

        const Formula formula = as_number(power());
        return is_negative ? apply(Operation::negate, {formula}) : formula;
      }

      Formula power()
      {
        Formula base = operand();
        if (!accept("^"))
          return base;

        const Formula exponent = as_number(nested(&Parser::signed_power));
        if (exponent.constant() == 2.)
          return apply(Operation::multiply, {base, base});
        return library().at("pow").make({base, exponent});
      }

      Formula operand()
      {
        if (accept("("))
          {
            Formula inner = nested(&Parser::conditional);
            expect(")");
            return inner;
          }

        if (next().type == Token::Type::number)
          return number(tokens[position++].value);
        if (next().type != Token::Type::name)
          refuse_next("a number, a name or '('");

        const std::string &name = tokens[position++].text;
        return accept("(") ? call(name) : dictionary.value(name);
      }

      Formula call(const std::string &name)
      {
        const Function function = dictionary.function(name);
        std::vector<Formula> arguments;
        if (function.n_arguments != 0 || next().text != ")")
          arguments.push_back(nested(&Parser::conditional));

        bool has_comma_in_digits = false;
        while (next().text == ",")
          {
            has_comma_in_digits |= tokens[position++].may_be_decimal_comma &&
                                   tokens[position - 2].type == Token::Type::number;
            arguments.push_back(nested(&Parser::conditional));
          }
        expect(")");

        check_arguments(
          name, static_cast<int>(arguments.size()), function.n_arguments, has_comma_in_digits);
        return function.make(arguments);
      }

      static void check_arguments(const std::string &name,
                                  const int given,
                                  const int needed,
                                  const bool has_comma_in_digits)
      {
        const std::string gives =
          "gives " + name + " " + std::to_string(given) + (given == 1 ? " argument" : " arguments");
        if (needed == Function::any_number && given > 2 && has_comma_in_digits)
          throw InputError(gives + ", with a comma between digits.\n" + decimal_comma_advice +
                           " Put a space after a comma that separates.");
        if (needed != Function::any_number && given != needed)
          throw InputError(gives + ", but it takes " + std::to_string(needed) + ".\n" +
                           (given > needed && has_comma_in_digits
                              ? decimal_comma_advice
                              : "Check its commas and brackets."));
      }
    };
  } // namespace

  Formula parse_formula(const std::string &text, const Dictionary &dictionary)
  {
    return Parser(text, dictionary).whole();
  }
} // namespace tercet::internal
