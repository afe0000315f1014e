#include <tercet/base/sweep.h>
#include <tercet/formulas/operations.h>
#include <tercet/formulas/row_evaluator.h>

#include <algorithm>
#include <cstring>
#include <memory>

namespace tercet::internal
{
  namespace
  {
    constexpr unsigned x_bit = 1U;
    constexpr unsigned y_bit = 1U << 1;
    constexpr unsigned z_bit = 1U << 2;
    constexpr unsigned time_bit = 1U << time_input;
    constexpr unsigned varying_bits = x_bit | 1U << first_variable;

    bool same_bits(const double *a, const double *b, const int count = 1)
    {
      return std::memcmp(static_cast<const void *>(a), b, count * sizeof(double)) == 0;
    }

    template <typename Number, typename Arithmetic>
    void apply_along(const Arithmetic &arithmetic,
                     const std::array<const double *, 3> in,
                     const int count,
                     double *out)
    {
      const auto apply_at = [=](const std::ptrdiff_t i) {
        store<Number>(
          arithmetic(load<Number>(in[0] + i), load<Number>(in[1] + i), load<Number>(in[2] + i)),
          out + i);
      };
      // The last pack overlaps the one before it.
      const std::ptrdiff_t last = count - lanes<Number>;
#pragma GCC unroll 4
      for (std::ptrdiff_t i = 0; i < last; i += lanes<Number>)
        apply_at(i);
      apply_at(last);
    }
  } // namespace

  RowEvaluator::RowEvaluator(const std::vector<Formula> &formulas, const int longest_row)
    : graph(std::make_unique<Graph>())
    , call_arguments(3)
    , last_x(longest_row)
  {
    for (const Formula &formula : formulas)
      results.push_back(graph->import(*formula.graph, formula.node));

    for (int number = 0; number < graph->size(); ++number)
      {
        const Node &node = (*graph)[number];
        const bool is_kept =
          (node.inputs & ~(x_bit | time_bit)) == 0 && node.operation != Operation::input;
        std::vector<Step> &steps = (node.inputs & varying_bits) == 0 ? once
                                   : is_kept                         ? kept
                                                                     : always;
        if (node.operation == Operation::input && node.inputs == x_bit)
          x_node = number;
        steps.push_back({&node, number});
        scalars.push_back(node.value);
        call_arguments.resize(std::max(call_arguments.size(), node.arguments.size()));
      }
    rows.resize(graph->size());
    make_room(longest_row);
  }

  /// A row of values is reused once its last reader has run, unless a later call needs it.
  void RowEvaluator::make_room(const int longest_row)
  {
    constexpr int for_good = -2;
    std::vector<int> last_reader(graph->size(), -1);
    std::vector<const std::vector<Step> *> list_of(graph->size());
    for (const std::vector<Step> *steps : {&kept, &always})
      for (const Step &step : *steps)
        {
          list_of[step.number] = steps;
          for (const int argument : step.node->arguments)
            last_reader[argument] = list_of[argument] == steps && last_reader[argument] != for_good
                                      ? step.number
                                      : for_good;
        }
    for (const int result : results)
      last_reader[result] = for_good;

    std::vector<int> places(graph->size(), -1);
    int n_places = 0;
    for (const Step &step : once)
      if (last_reader[step.number] == for_good)
        places[step.number] = n_places++;

    std::vector<int> spare;
    for (const std::vector<Step> *steps : {&kept, &always})
      for (const Step &step : *steps)
        {
          if (step.node->operation == Operation::input)
            continue;
          if (spare.empty())
            spare.push_back(n_places++);
          places[step.number] = spare.back();
          spare.pop_back();
          for (const int argument : step.node->arguments)
            if (last_reader[argument] == step.number && places[argument] >= 0)
              {
                spare.push_back(places[argument]);
                last_reader[argument] = -1;
              }
        }

    constexpr std::size_t line = 8;
    const std::size_t length = (longest_row + line - 1) / line * line;
    storage.resize(n_places * length + line);
    double *first = storage.data();
    first += (line - reinterpret_cast<std::uintptr_t>(first) / sizeof(double) % line) % line;
    for (std::vector<Step> *steps : {&once, &kept, &always})
      for (Step &step : *steps)
        if (places[step.number] >= 0)
          rows[step.number] = step.room = first + places[step.number] * length;

    for (const Step &step : once)
      if (step.room != nullptr && step.node->operation == Operation::constant)
        std::fill_n(step.room, longest_row, step.node->value);
    once.erase(std::remove_if(
                 once.begin(), once.end(), [](const Step &step) { return step.node->inputs == 0; }),
               once.end());
  }

  void RowEvaluator::operator()(const PointRow &row)
  {
    if (row.count <= 0)
      return;

    unsigned changed = row.count == last.count ? 0U : ~0U;
    changed |= (same_bits(&row.y, &last.y) ? 0U : y_bit) |
               (same_bits(&row.z, &last.z) ? 0U : z_bit) |
               (same_bits(&row.time, &last.time) ? 0U : time_bit);
    last = row;

    for (const Step &step : once)
      if ((step.node->inputs & changed) != 0)
        run_once(step, row);

    if (x_node >= 0)
      rows[x_node] = row.x;
    if (!kept.empty() && ((changed & time_bit) != 0 || !same_bits(row.x, last_x.data(), row.count)))
      {
        std::copy_n(row.x, row.count, last_x.begin());
        for (const Step &step : kept)
          run_along(step, row);
      }

    for (const Step &step : always)
      run_along(step, row);
  }

  void RowEvaluator::run_once(const Step &step, const PointRow &row)
  {
    const Node &node = *step.node;
    double *in = call_arguments.data();
    for (std::size_t k = 0; k < node.arguments.size(); ++k)
      in[k] = scalars[node.arguments[k]];

    double &value = scalars[step.number];
    if (node.operation == Operation::input)
      value = node.value == time_input ? row.time : node.value == 1. ? row.y : row.z;
    else
      value = node.callee ? (*node.callee)(in) : compute(node, in[0], in[1], in[2]);

    if (step.room != nullptr)
      for (int i = 0; i < row.count; i += lanes<Pack>) // Rooms are whole packs long.
        store(Pack(value), step.room + i);
  }

  void RowEvaluator::run_along(const Step &step, const PointRow &row)
  {
    const Node &node = *step.node;
    if (node.operation == Operation::input)
      {
        if (const auto variable = static_cast<int>(node.value) - first_variable; variable >= 0)
          rows[step.number] = row.variables + variable * row.stride;
        return;
      }

    const int *arguments = node.arguments.data();
    const std::size_t n = node.arguments.size();
    const std::array<const double *, 3> in = {
      rows[arguments[0]], rows[arguments[n > 1 ? 1 : 0]], rows[arguments[n - 1]]};
    const bool is_done = with_arithmetic(node.operation, [&](const auto &arithmetic) {
      if (row.count >= lanes<Pack>)
        apply_along<Pack>(arithmetic, in, row.count, step.room);
      else
        apply_along<double>(arithmetic, in, row.count, step.room);
    });
    if (is_done)
      return;

    for (int i = 0; i < row.count; ++i)
      if (node.operation == Operation::unary)
        step.room[i] = node.unary(in[0][i]);
      else if (node.operation == Operation::binary)
        step.room[i] = node.binary(in[0][i], in[1][i]);
      else
        {
          for (std::size_t k = 0; k < n; ++k)
            call_arguments[k] = rows[arguments[k]][i];
          step.room[i] = (*node.callee)(call_arguments.data());
        }
  }
} // namespace tercet::internal
