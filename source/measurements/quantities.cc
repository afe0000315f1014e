#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/formulas/function.h>
#include <tercet/measurements/quantities.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    std::vector<Formula> formulas_in(const std::vector<Measurement> &list, const int n_inputs)
    {
      std::vector<Formula> formulas(list.size());
      for (std::size_t k = 0; k < list.size(); ++k)
        formulas[k] = formula_of(list[k].function, n_inputs);
      return formulas;
    }
  } // namespace

  std::vector<Measurement> frame_fields(const OutputSettings &output, const EquationInfo &equation)
  {
    const Formula bed = variable_formula(static_cast<int>(equation.primitive.size()));
    std::vector<Measurement> fields;
    for (const std::string &name : own_field_names(output, equation))
      {
        const Formula formula =
          name == bed_name ? bed : apply(Operation::add, {variable_formula(0), bed});
        fields.push_back({name, {FormulaFunction({formula}, name), false}});
      }
    fields.insert(fields.end(), output.fields.begin(), output.fields.end());
    return fields;
  }

  Quantities::Quantities(const Settings &settings,
                         const std::string &key,
                         const std::vector<Measurement> &list,
                         const int n_variables,
                         const int longest_row)
    : place(locate(settings, key))
    , dimension(settings.dimension)
    , names(names_in(list))
    , formulas(formulas_in(list, n_measured_inputs(n_variables, dimension)))
    , is_read(n_measured_inputs(n_variables, dimension))
    , is_differential(list.size())
    , evaluator(formulas)
    , row_evaluator(formulas, longest_row)
    , point_inputs(is_read.size())
    , point_values(list.size())
  {
    for (int k = 0; k < size(); ++k)
      for (const int number : formulas[k].graph->needs(formulas[k].node))
        if (const Node &node = (*formulas[k].graph)[number];
            node.operation == Operation::input && node.value >= first_variable)
          {
            const int input = static_cast<int>(node.value) - first_variable;
            is_read.at(input) = true;
            is_differential[k] =
              is_differential[k] || (input >= n_variables && input < gas_share_input());
          }
  }

  bool Quantities::has_derivatives() const
  {
    return std::count(is_differential.begin(), is_differential.end(), true) > 0;
  }

  void
  Quantities::at(const Point &position, const double time, const double *inputs, double *values)
  {
    evaluator(position, time, inputs, values);
    for (int k = 0; k < size(); ++k)
      if (std::isnan(values[k]))
        {
          if (const std::string complaint = evaluator.complaint(k); !complaint.empty())
            throw RunError(place + ": " + names[k] + " has no value at " +
                           position_text(position, dimension) + ", t = " + to_text(time) + ".\n" +
                           complaint);
          values[k] = NAN; // Drops a NaN's sign.
        }
  }

  void Quantities::along(const PointRow &row)
  {
    row_evaluator(row);
    for (int k = 0; k < size(); ++k)
      if ((*formulas[k].graph)[formulas[k].node].may_fail)
        for (int i = 0; i < row.count; ++i)
          if (std::isnan(row_evaluator[k][i]))
            {
              for (int input = 0; input < n_inputs(); ++input)
                point_inputs[input] = row.variables[input * row.stride + i];
              at({row.x[i], row.y, row.z}, row.time, point_inputs.data(), point_values.data());
            }
  }
} // namespace tercet::internal
