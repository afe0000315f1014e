#include <tercet/base/division.h>
#include <tercet/base/text.h>
#include <tercet/base/validation.h>
#include <tercet/checkpoint/case_record.h>
#include <tercet/mesh/axis.h>
#include <tercet/mesh/block_size.h>

#include <cmath>
#include <sstream>

// Old checkpoints hold these texts, so a key's spelling and its value's form never change. A key
// that a checkpoint lacks is not compared, which leaves room for new ones.
namespace tercet::internal
{
  namespace
  {
    using Keys = std::map<std::string, std::string>;

    constexpr const char *variant_key = "Scheme/Variant";

    Keys fixed_keys(const Settings &settings, const EquationInfo &equation)
    {
      const auto per_axis = [&](const auto &text_of) {
        std::vector<std::string> texts(settings.dimension);
        for (int d = 0; d < settings.dimension; ++d)
          texts[d] = text_of(d);
        return join(texts, ", ");
      };
      const auto numbers = [&](const auto &value_of) {
        return per_axis([&](const int d) { return to_exact_text(value_of(d) + 0.); }); // No -0.
      };
      const auto &axes = settings.mesh.axes;
      const Index block = block_size(settings);
      return {{"Dimension", std::to_string(settings.dimension)},
              {"Equation/Name", equation.name},
              {"Equation/Variables", join(equation.conserved, ", ")},
              {"Equation/Gamma", to_exact_text(settings.equation.gamma)},
              {"Equation/Gravity", numbers([&](int d) { return settings.equation.gravity[d]; })},
              {"Equation/Velocity", numbers([&](int d) { return settings.equation.velocity[d]; })},
              {"Mesh/Lower corner", numbers([&](int d) { return axes[d].lower; })},
              {"Mesh/Upper corner", numbers([&](int d) { return axes[d].upper; })},
              {"Mesh/Cells", per_axis([&](int d) { return std::to_string(axes[d].cells); })},
              {"Mesh/Cells per block", per_axis([&](int d) { return std::to_string(block[d]); })},
              {"Boundaries", per_axis([&](int d) {
                 const bool wraps = settings.boundaries[2 * d].kind == BoundaryKind::periodic;
                 return (wraps ? "periodic in " : "not periodic in ") + axis_name(d);
               })}};
    }

    Keys adjustable_keys(const Settings &settings, const EquationInfo &equation)
    {
      const SchemeSettings &scheme = settings.scheme;
      const RefinementSettings &refinement = settings.refinement;
      const std::optional<double> &threshold = refinement.threshold;
      const double interval = settings.output.interval;
      Keys keys = {
        {variant_key, variant_name(scheme)},
        {"Scheme/Reconstruction", scheme.reconstruction},
        {"Scheme/Flux", scheme.flux.empty() ? equation.fluxes.front() : scheme.flux},
        {"Scheme/CFL", to_exact_text(scheme.cfl)},
        {"Scheme/Largest step", scheme.largest_step ? to_exact_text(*scheme.largest_step) : "none"},
        {"Scheme/Order fix", scheme.order_fix ? "true" : "false"},
        {"Refinement/Levels", std::to_string(refinement.levels)},
        {"Refinement/Variable", join(watched_variables(refinement, equation), ", ")},
        {"Refinement/Region", refinement.region ? "a formula" : "none"},
        {"Refinement/Highest level", refinement.highest_level ? "a formula" : "none"},
        {"Refinement/Threshold",
         threshold ? (std::isinf(*threshold) ? "none" : to_exact_text(*threshold)) : "auto"},
        {"Refinement/Interval",
         refinement.interval > 0 ? std::to_string(refinement.interval) : "auto"},
        {"Output/Interval", interval > 0. ? to_exact_text(interval) : "none"}};

      constexpr std::array<const char *, 4> kinds = {"periodic", "outflow", "wall", "prescribed"};
      for (int side = 0; side < 2 * settings.dimension; ++side)
        {
          const std::optional<BoundaryKind> &kind = settings.boundaries[side].kind;
          keys[side_key(side)] = kind ? kinds[static_cast<int>(*kind)] : "a formula";
        }
      return keys;
    }

    /// For each key with two values: " = new, but the checkpoint has old."
    Keys differences(const Keys &saved, const Keys &present)
    {
      Keys found;
      for (const auto &[key, value] : present)
        if (const auto old = saved.find(key); old != saved.end() && old->second != value)
          found[key] = " = " + value + ", but the checkpoint has " + old->second + ".";
      return found;
    }

    /// Tolerates round-off, since another machine's library may round a map differently.
    std::string face_difference(const std::vector<double> &saved, const std::vector<double> &faces)
    {
      if (saved.size() != faces.size())
        return faces.empty() ? "the faces are evenly spaced, but the checkpoint's are not."
                             : "the faces are moved, but the checkpoint's are evenly spaced.";
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (std::abs(faces[i] - saved[i]) > 1e-14 * std::max(-saved.front(), saved.back()))
          return "face " + std::to_string(i) + " is at " + to_exact_text(faces[i]) +
                 ", but the checkpoint has it at " + to_exact_text(saved[i]) + ".";
      return "";
    }
  } // namespace

  CaseRecord record_of(const Settings &settings, const EquationInfo &equation)
  {
    CaseRecord record = {fixed_keys(settings, equation), adjustable_keys(settings, equation), {}};
    for (int d = 0; d < settings.dimension; ++d)
      if (const Axis axis(settings.mesh, d, false); !axis.is_uniform())
        for (int i = 0; i <= axis.n_cells(0); ++i)
          record.faces[d].push_back(axis.face(0, i));
    return record;
  }

  bool was_local(const CaseRecord &saved)
  {
    const auto variant = saved.adjustable.find(variant_key);
    return variant != saved.adjustable.end() && variant->second == "local";
  }

  void adopt_block_size(const CaseRecord &saved, Settings &settings)
  {
    auto &axes = settings.mesh.axes;
    const auto found = saved.fixed.find("Mesh/Cells per block");
    if (axes[0].cells_per_block > 0 || found == saved.fixed.end())
      return;
    std::istringstream text(found->second + ",");
    Index size = {};
    char comma = 0;
    for (int d = 0; d < settings.dimension; ++d)
      {
        text >> size[d] >> comma;
        const std::vector<int> allowed =
          allowed_block_sizes(axes[d].cells, settings.refinement.levels > 0);
        if (std::find(allowed.begin(), allowed.end(), size[d]) == allowed.end())
          return;
      }
    for (int d = 0; d < settings.dimension; ++d)
      axes[d].cells_per_block = size[d];
  }

  std::vector<std::string>
  conflicts(const CaseRecord &saved, const CaseRecord &present, const Settings &settings)
  {
    Keys changed = differences(saved.fixed, present.fixed);
    if (changed.count("Mesh/Cells") > 0 && settings.mesh.axes[0].cells_per_block == 0)
      changed.erase("Mesh/Cells per block"); // It only follows.

    // Most other keys change with these two.
    for (const char *key : {"Dimension", "Equation/Name"})
      if (changed.count(key) > 0)
        return {locate(settings, key) + changed.at(key)};

    std::vector<std::string> sentences;
    for (const auto &[key, rest] : changed)
      sentences.push_back(locate(settings, key) + rest);
    for (int d = 0; d < settings.dimension && changed.empty(); ++d)
      if (const std::string rest = face_difference(saved.faces[d], present.faces[d]); !rest.empty())
        sentences.push_back(locate(settings, axis_key(d, "map")) +
                            ", faces, Jitter or Seed: along " + axis_name(d) + ", " + rest);
    return sentences;
  }

  std::vector<std::string> adjustments(const CaseRecord &saved, const CaseRecord &present)
  {
    std::vector<std::string> sentences;
    for (const auto &[key, rest] : differences(saved.adjustable, present.adjustable))
      sentences.push_back(key + rest);
    return sentences;
  }
} // namespace tercet::internal
