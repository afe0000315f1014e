#include <tercet/formulas/graph.h>
#include <tercet/formulas/operations.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace tercet::internal
{
  int Graph::add(Node node)
  {
    std::array<double, 3> values = {};
    for (std::size_t i = 0; i < node.arguments.size(); ++i)
      {
        const Node &argument = nodes[node.arguments[i]];
        node.inputs |= argument.inputs;
        node.may_fail |= argument.may_fail;
        values[i % 3] = argument.value;
      }

    if (node.operation == Operation::input)
      node.inputs = 1U << std::min(static_cast<int>(node.value), first_variable);
    else if (node.operation == Operation::call)
      node.may_fail = true;

    if (node.inputs == 0 && node.operation != Operation::constant)
      {
        const bool may_fail = node.may_fail;
        node = {Operation::constant,
                {},
                node.callee ? (*node.callee)(values.data())
                            : compute(node, values[0], values[1], values[2])};
        node.may_fail = may_fail && std::isnan(node.value);
      }

    std::uint64_t bits = 0;
    std::memcpy(&bits, &node.value, sizeof bits);
    const std::uintptr_t function = reinterpret_cast<std::uintptr_t>(node.unary) |
                                    reinterpret_cast<std::uintptr_t>(node.binary) |
                                    reinterpret_cast<std::uintptr_t>(node.callee.get());
    const auto [entry, is_new] = numbers.try_emplace(
      {node.operation, node.arguments, bits, function + (node.may_fail ? 1 : 0)}, size());
    if (is_new)
      nodes.push_back(std::move(node));
    return entry->second;
  }

  int Graph::import(const Graph &other, const int node, const std::array<int, 3> &position)
  {
    std::vector<int> copies(node + 1);
    for (const int original : other.needs(node))
      {
        Node copy = other[original];
        for (int &argument : copy.arguments)
          argument = copies[argument];
        if (copy.operation == Operation::input && copy.value < time_input)
          copy.value = position[static_cast<int>(copy.value)];
        copy.inputs = 0;
        copies[original] = add(std::move(copy));
      }
    return copies[node];
  }

  std::vector<int> Graph::needs(const int result) const
  {
    std::vector<bool> is_needed(result + 1);
    is_needed[result] = true;
    std::vector<int> list;
    for (int node = result; node >= 0; --node)
      if (is_needed[node])
        {
          list.push_back(node);
          for (const int argument : nodes[node].arguments)
            is_needed[argument] = true;
        }
    std::reverse(list.begin(), list.end());
    return list;
  }
} // namespace tercet::internal
