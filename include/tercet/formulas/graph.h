#pragma once

#include <tercet/base/value_range.h>

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

namespace tercet::internal
{
  /// A function that a graph calls a point at a time, and does not look into.
  class Callee
  {
  public:
    virtual ~Callee() = default;

    /// Gives NaN if it fails.
    virtual double operator()(const double *arguments) const = 0;

    /// Why it fails for these arguments, as a sentence.
    virtual std::string complaint(const double * /*arguments*/) const { return ""; }

    /// Its derivative by one argument, or null if that is not known.
    virtual std::shared_ptr<const Callee> derivative(int /*argument*/) const { return nullptr; }

    /// Bounds on its values for arguments in these ranges; none if it may fail there.
    virtual ValueRange enclose(const ValueRange * /*arguments*/) const { return {}; }
  };

  /// A function that a case reads from a file.
  class FileFunction : public Callee
  {
  public:
    virtual int n_arguments() const = 0;

    /// Is equal for files of the same numbers.
    virtual std::string fingerprint() const = 0;
  };

  enum class Operation
  {
    constant,
    input,
    call,
    add,
    subtract,
    multiply,
    divide,
    negate,
    root,
    magnitude,
    smaller,
    larger,
    less,
    less_or_equal,
    equal,
    unequal,
    /// The second argument if the first is not 0, and else the third.
    choose,
    /// A function of the C library, with one or two arguments.
    unary,
    binary
  };

  /// Inputs are numbered: x, y, z, t, and then the variables.
  inline constexpr int time_input = 3;
  inline constexpr int first_variable = 4;

  struct Node
  {
    Operation operation = Operation::constant;
    std::vector<int> arguments = {};
    /// Of a constant; or an input's number.
    double value = 0.;
    double (*unary)(double) = nullptr;
    double (*binary)(double, double) = nullptr;
    std::shared_ptr<const Callee> callee = {};

    /// A bit for each of x, y, z and t that it depends on, and a fifth for all variables.
    unsigned inputs = 0;
    /// Whether it depends on a call, which may fail.
    bool may_fail = false;
  };

  /// Arithmetic as a list of nodes, each after its arguments. Equal nodes are stored once, and
  /// constant ones are worked out at once. Nothing is rearranged, so rounding is as written.
  class Graph
  {
  public:
    /// These return the node's number.
    int add(Node node);
    int constant(const double value) { return add({Operation::constant, {}, value}); }
    int input(const int number) { return add({Operation::input, {}, 1. * number}); }

    /// Copies a node of another graph, with all that it needs. Its x, y and z become these inputs.
    int import(const Graph &other, int node, const std::array<int, 3> &position = {0, 1, 2});

    const Node &operator[](const int node) const { return nodes[node]; }
    int size() const { return static_cast<int>(nodes.size()); }

    /// The nodes that `result` needs, itself included, in rising order.
    std::vector<int> needs(int result) const;

  private:
    using Identity = std::tuple<Operation, std::vector<int>, std::uint64_t, std::uintptr_t>;

    std::vector<Node> nodes;
    std::map<Identity, int> numbers;
  };
} // namespace tercet::internal
