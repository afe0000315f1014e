#include <tercet/base/division.h>
#include <tercet/base/text.h>
#include <tercet/checkpoint/case_record.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/keys/rules.h>
#include <tercet/keys/states.h>
#include <tercet/mesh/axis.h>
#include <tercet/mesh/block_size.h>

#include <cmath>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    using Keys = std::map<std::string, std::string>;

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
      constexpr double round_off = 1e-14;
      if (saved.size() != faces.size())
        return faces.empty() ? "the faces are evenly spaced, but the checkpoint's are not."
                             : "the faces are moved, but the checkpoint's are evenly spaced.";
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (std::abs(faces[i] - saved[i]) > round_off * std::max(-saved.front(), saved.back()))
          return "face " + std::to_string(i) + " is at " + to_exact_text(faces[i]) +
                 ", but the checkpoint has it at " + to_exact_text(saved[i]) + ".";
      return "";
    }
  } // namespace

  CaseRecord record_of(const Settings &settings, const EquationInfo &equation)
  {
    const Vocabulary own = {{equation}, {}, {}};
    CaseDraft draft(own, settings);
    draft.equation = equation;
    for (int d = 0; d < settings.dimension; ++d)
      draft.settings.mesh.axes[d].cells_per_block = block_size(settings)[d];

    CaseRecord record;
    for (const Key &key : declare_keys(draft))
      {
        const std::string name =
          leaf_of(key.name) == any_variable ? section_of(key.name) : key.name;
        if (key.kept == Key::Kept::adjustable)
          record.adjustable[name] = key.text();
        else if (key.kept == Key::Kept::fixed)
          {
            record.fixed[name] = key.text();
            record.fixed_if_absent[name] = key.text_if_absent;
          }
      }

    record.fixed["Equation/Variables"] = join(equation.conserved, ", ");
    record.fixed["Boundaries"] = per_axis(settings.dimension, [&](const int d) {
      const bool wraps = settings.boundaries[2 * d].kind == BoundaryKind::periodic;
      return (wraps ? "periodic in " : "not periodic in ") + axis_name(d);
    });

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

  bool was_steady(const CaseRecord &saved)
  {
    const auto tolerance = saved.fixed.find("Steady/Tolerance");
    return tolerance != saved.fixed.end() && tolerance->second != "none";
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
    Keys old = saved.fixed;
    old.insert(present.fixed_if_absent.begin(), present.fixed_if_absent.end());
    Keys changed = differences(old, present.fixed);
    if (changed.count("Mesh/Cells") > 0 && settings.mesh.axes[0].cells_per_block == 0)
      changed.erase("Mesh/Cells per block"); // It only follows.

    // Most other keys change with these.
    for (const char *key : {"Dimension", "Equation/Name", "Equation/Variables"})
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
      if (key == initial_section)
        sentences.push_back(key + " is not the checkpoint's. The run goes on from the saved cells, "
                                  "and does not start from it.");
      else if (key == boundary_section)
        sentences.push_back(key + " is not the checkpoint's.");
      else if (key != fields_key && key != integrals_key && key != parts_key)
        sentences.push_back(key + rest);
    return sentences;
  }
} // namespace tercet::internal
