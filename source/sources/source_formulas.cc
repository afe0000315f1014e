#include <tercet/formulas/bounds.h>
#include <tercet/formulas/function.h>
#include <tercet/sources/source_formulas.h>

#include <algorithm>
#include <map>

namespace tercet::internal
{
  namespace
  {
    /// Turns a gas's states into primitive ones. Unlike Physics::to_primitive(), whose results are
    /// shown to the user, this takes one division for the velocity and the pressure.
    template <int dim>
    void
    make_primitive(const Physics &physics, const IdealGas &gas, const View &states, const Box &box)
    {
      sweep(box, physics.vectorize, [=, n = physics.n_components()](auto number) {
        using Number = decltype(number);
        const std::ptrdiff_t stride = states.component_stride;
        for_each_row(box, [&](const Index &row) {
          for_each_pack_once<Number>(
            box, [&, q = states(row)](const std::ptrdiff_t i, const auto &out) {
              const Number volume = 1. / load<Number>(q + i);
              std::array<Number, dim> twice_kinetic;
              TERCET_UNROLL
              for (int a = 0; a < dim; ++a)
                {
                  const auto momentum = load<Number>(q + i + (1 + a) * stride);
                  twice_kinetic[a] = momentum * (momentum * volume);
                  out.put(momentum * volume, q + i + (1 + a) * stride);
                }
              double *energy = q + i + (dim + 1) * stride;
              out.put(
                gas.pressure_of<Number>(load<Number>(energy) - 0.5 * symmetric_sum(twice_kinetic)),
                energy);
              for (int c = dim + 2; c < n; ++c)
                out.put(load<Number>(q + i + c * stride) / load<Number>(q + i), q + i + c * stride);
            });
        });
      });
    }

    /// For any place, time and state.
    bool may_be_negative(const Formula &formula)
    {
      std::map<int, FormulaBounds::Bound> bounds;
      for (const int number : formula.graph->needs(formula.node))
        {
          const Node &node = (*formula.graph)[number];
          FormulaBounds::Bound &bound = bounds[number] = {{}, 1};
          if (node.operation == Operation::constant)
            bound = {{node.value, node.value}};
          else if (node.operation != Operation::input && node.operation != Operation::call)
            {
              std::array<FormulaBounds::Bound, 3> arguments = {};
              for (std::size_t k = 0; k < node.arguments.size(); ++k)
                arguments[k] = bounds.at(node.arguments[k]);
              bound = FormulaBounds::bound_of(node, arguments, false);
            }
        }
      return !(bounds.at(formula.node).range.least >= 0.);
    }
  } // namespace

  SourceFormulas::SourceFormulas(const Settings &settings, const Physics &physics)
    : physics(physics)
    , gas{settings.equation.gamma}
    , axes(GaussStates::Axes::except(settings.scheme.order_fix ? physics.dimension() : 0, -1))
  {
    const auto has_sink = [&] {
      return !components.empty() && components[0] == 0 && may_be_negative(formulas[0].formula);
    };
    for (int c = 0; c < physics.n_components(); ++c)
      if (const auto source = settings.source.find(physics.info.conserved[c]);
          source != settings.source.end() && source->second)
        {
          formulas.push_back({locate(settings, "Source/" + source->first),
                              formula_of(source->second, physics.n_components())});
          components.push_back(c);
        }
      else if (physics.info.has_bed && c > 0 && has_sink())
        {
          formulas.push_back({formulas[0].key, constant_formula(0.)});
          components.push_back(c);
        }

    // Water that leaves takes its momentum along. Else the rest would speed up without bound.
    for (int k = 1; k < size() && physics.info.has_bed && has_sink(); ++k)
      {
        const Formula loss = apply(
          Operation::smaller,
          {formula_of(settings.source.at("h"), physics.n_components()), constant_formula(0.)});
        formulas[k].formula =
          apply(Operation::add,
                {apply(Operation::multiply, {loss, variable_formula(k)}), formulas[k].formula});
      }
  }

  bool SourceFormulas::depend_on(const int input) const
  {
    return std::any_of(formulas.begin(), formulas.end(), [=](const KeyedFormula &source) {
      return source.formula.depends_on(input);
    });
  }

  void SourceFormulas::to_primitive(const View &states, const Box &box) const
  {
    if (!physics.info.is_fluid)
      return physics.to_primitive(states, box, states);
    with_constant<1, 3>(physics.dimension(), [&](auto dimension) {
      make_primitive<decltype(dimension)::value>(physics, gas, states, box);
    });
  }
} // namespace tercet::internal
