#include <tercet/formulas/bounds.h>
#include <tercet/formulas/function.h>
#include <tercet/sources/gas_points.h>
#include <tercet/sources/source_formulas.h>

#include <algorithm>
#include <map>

namespace tercet::internal
{
  namespace
  {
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
    if (physics.info.is_fluid)
      make_gas_primitive(physics, gas, states, box);
    else
      physics.to_primitive(states, box, states);
  }
} // namespace tercet::internal
