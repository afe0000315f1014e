#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>

#include <sstream>

namespace tercet::internal
{
  namespace
  {
    void add_once(std::vector<std::string> &names, const std::string &name)
    {
      if (!contains(names, name))
        names.push_back(name);
    }

  } // namespace

  std::optional<EquationInfo> find_equation(const Settings &settings, const Vocabulary &vocabulary)
  {
    for (const EquationInfo &equation : vocabulary.equations)
      if (equation.name == settings.equation.name && equation.dimension == settings.dimension)
        {
          EquationInfo found = equation;
          if (equation.complete)
            equation.complete(settings, found);
          return found.primitive.empty() ? std::nullopt : std::optional(found);
        }
    return std::nullopt;
  }

  std::vector<std::string> equation_names(const Vocabulary &vocabulary)
  {
    std::vector<std::string> names;
    for (const EquationInfo &equation : vocabulary.equations)
      add_once(names, equation.name);
    return names;
  }

  std::vector<std::string> variable_names(const EquationInfo &equation)
  {
    std::vector<std::string> names = equation.primitive;
    for (const std::string &name : equation.conserved)
      add_once(names, name);
    return names;
  }

  std::vector<std::string> names_in(const std::vector<Measurement> &measurements)
  {
    std::vector<std::string> names(measurements.size());
    for (std::size_t k = 0; k < names.size(); ++k)
      names[k] = measurements[k].name;
    return names;
  }

  std::vector<std::string> measured_variables(const EquationInfo &equation)
  {
    std::vector<std::string> names = equation.primitive;
    if (equation.has_bed)
      names.emplace_back(bed_name);
    return names;
  }

  std::vector<std::string> own_field_names(const OutputSettings &output,
                                           const EquationInfo &equation)
  {
    const std::vector<std::string> taken = names_in(output.fields);
    std::vector<std::string> names;
    for (const char *name : {bed_name, surface_name})
      if (equation.has_bed && !contains(taken, name))
        names.emplace_back(name);
    return names;
  }

  std::vector<std::string> frame_variables(const OutputSettings &output,
                                           const EquationInfo &equation)
  {
    std::vector<std::string> names = equation.primitive;
    for (const std::string &name : own_field_names(output, equation))
      names.push_back(name);
    for (const Measurement &field : output.fields)
      names.push_back(field.name);
    return names;
  }

  std::vector<std::string> watched_variables(const RefinementSettings &refinement,
                                             const EquationInfo &equation)
  {
    if (refinement.variable.empty() && refinement.threshold && equation.has_bed)
      return {surface_name};
    if (refinement.variable.empty())
      return refinement.threshold ? std::vector{equation.primitive.front()} : equation.primitive;

    std::vector<std::string> names;
    std::istringstream list(refinement.variable + ",");
    for (std::string name; std::getline(list >> std::ws, name, ',');)
      add_once(names, name.substr(0, name.find_last_not_of(' ') + 1));
    return names;
  }

  std::string axis_key(const int direction, const std::string &what)
  {
    return std::string("Mesh/") + "XYZ"[direction] + " " + what;
  }

  std::string side_key(const int side)
  {
    return std::string("Boundaries/") + side_names[side];
  }

  std::string section_of(const std::string &key)
  {
    const std::size_t slash = key.rfind('/');
    return slash == std::string::npos ? "" : key.substr(0, slash);
  }

  std::string leaf_of(const std::string &key)
  {
    return key.substr(key.rfind('/') + 1);
  }
} // namespace tercet::internal
