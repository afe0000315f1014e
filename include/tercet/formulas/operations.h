#pragma once

#include <tercet/base/number.h>
#include <tercet/formulas/graph.h>

namespace tercet::internal
{
  /// Calls `use` with the operation as a function of three numbers or packs, of which it may ignore
  /// some. Returns false for those that work on doubles alone.
  template <typename Use>
  bool with_arithmetic(const Operation operation, const Use &use)
  {
    const auto truth = [](const auto &test, auto one) {
      return select(test, decltype(one)(1.), decltype(one)(0.));
    };
    // clang-format off
    switch (operation)
      {
        case Operation::add: use([](auto a, auto b, auto) { return a + b; }); return true;
        case Operation::subtract: use([](auto a, auto b, auto) { return a - b; }); return true;
        case Operation::multiply: use([](auto a, auto b, auto) { return a * b; }); return true;
        case Operation::divide: use([](auto a, auto b, auto) { return a / b; }); return true;
        case Operation::negate: use([](auto a, auto, auto) { return a * -1.; }); return true;
        case Operation::root: use([](auto a, auto, auto) { return tercet::sqrt(a); }); return true;
        case Operation::magnitude: use([](auto a, auto, auto) { return tercet::abs(a); }); return true;
        case Operation::smaller: use([](auto a, auto b, auto) { return tercet::min(b, a); }); return true;
        case Operation::larger: use([](auto a, auto b, auto) { return tercet::max(b, a); }); return true;
        case Operation::less: use([=](auto a, auto b, auto) { return truth(a < b, a); }); return true;
        case Operation::less_or_equal: use([=](auto a, auto b, auto) { return truth(a <= b, a); }); return true;
        case Operation::equal: use([=](auto a, auto b, auto) { return truth(a == b, a); }); return true;
        case Operation::unequal: use([=](auto a, auto b, auto) { return truth(!(a == b), a); }); return true;
        case Operation::choose: use([](auto a, auto b, auto c) { return tercet::select(a == decltype(a)(0.), c, b); }); return true;
        default: return false;
      }
    // clang-format on
  }

  /// The value of a node that is neither a constant, an input nor a call.
  inline double compute(const Node &node, const double a, const double b, const double c)
  {
    double result = 0.;
    if (with_arithmetic(node.operation, [&](const auto &apply) { result = apply(a, b, c); }))
      return result;
    return node.operation == Operation::unary ? node.unary(a) : node.binary(a, b);
  }
} // namespace tercet::internal
