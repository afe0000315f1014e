#pragma once

#include <tercet/base/settings.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tercet::internal
{
  class KeyList;

  /// What a case needs to know about one equation in one dimension.
  struct EquationInfo
  {
    std::string name;
    int dimension = 0;
    std::vector<std::string> conserved;
    std::vector<std::string> primitive;
    /// The primitive variables that are 0 unless given.
    std::vector<std::string> zero_by_default;
    /// The numerical fluxes that serve it, the default first.
    std::vector<std::string> fluxes;

    /// Further words for formulas of the state: "T = p/rho".
    std::string derived = {};

    /// The last so many variables are mass fractions, which the first one carries.
    int n_tracers = 0;
    /// Whether it knows inlets, outlets and noslip walls.
    bool is_fluid = false;
    /// Whether it can have a geometry with a radius.
    bool takes_radius = false;
    /// Whether it is water over a bed, which states then hold after their variables.
    bool has_bed = false;

    /// The rest may be empty. This adds the equation's own keys.
    std::function<void(KeyList &)> declare_keys = {};
    /// Adds the variables that the settings name.
    std::function<void(const Settings &, EquationInfo &)> complete = {};
    /// The solution for two states that meet at `Exact solution/Position`.
    std::function<StateFunction(
      const Settings &, const std::vector<double> &left, const std::vector<double> &right)>
      solve_riemann = {};
  };

  /// The names that a case may choose among.
  struct Vocabulary
  {
    std::vector<EquationInfo> equations;
    std::vector<std::string> reconstructions;

    /// Those of them that read five cells, and so need the local variant's ghost layers.
    std::vector<std::string> wide_reconstructions;
  };

  /// The chosen equation in the chosen dimension, as the settings complete it.
  std::optional<EquationInfo> find_equation(const Settings &settings, const Vocabulary &vocabulary);

  /// Each equation's name, once.
  std::vector<std::string> equation_names(const Vocabulary &vocabulary);

  /// The primitive variables, followed by the conserved ones that have other names.
  std::vector<std::string> variable_names(const EquationInfo &equation);

  std::vector<std::string> names_in(const std::vector<Measurement> &measurements);

  /// What frames with a solid call a cell's share of gas.
  inline constexpr const char *gas_share_name = "fluid";

  /// What water calls the height of its bed, and that of its surface.
  inline constexpr const char *bed_name = "bed";
  inline constexpr const char *surface_name = "surface";

  /// What fields are functions of: the primitive variables, and any bed.
  std::vector<std::string> measured_variables(const EquationInfo &equation);

  /// The fields that an equation has of itself, unless the case has taken their names.
  std::vector<std::string> own_field_names(const OutputSettings &output,
                                           const EquationInfo &equation);

  /// The primitive variables, followed by those fields and the case's.
  std::vector<std::string> frame_variables(const OutputSettings &output,
                                           const EquationInfo &equation);

  /// The variables that the refinement indicator watches.
  std::vector<std::string> watched_variables(const RefinementSettings &, const EquationInfo &);

  /// The key of an axis: "Mesh/X map" for direction 0 and "map".
  std::string axis_key(int direction, const std::string &what);

  /// The key of a side: "Boundaries/Left" for 0.
  std::string side_key(int side);

  /// "Mesh" of "Mesh/Cells", and "" of "End time".
  std::string section_of(const std::string &key);

  /// "Cells" of "Mesh/Cells".
  std::string leaf_of(const std::string &key);
} // namespace tercet::internal
