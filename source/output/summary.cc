#include <tercet/base/config.h>
#include <tercet/base/text.h>
#include <tercet/output/summary.h>

#include <nlohmann/json.hpp>

#include <cinttypes>

namespace tercet::internal
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    template <typename Names, typename Values>
    Json by_name(const Names &names, const Values &values)
    {
      Json object;
      for (std::size_t i = 0; i < names.size(); ++i)
        object[names[i]] = values[i];
      return object;
    }
  } // namespace

  std::string checksum_text(const std::uint64_t checksum)
  {
    std::array<char, 17> text{};
    std::snprintf(text.data(), text.size(), "%016" PRIx64, checksum);
    return text.data();
  }

  std::string summary_json(const Summary &summary)
  {
    const EquationInfo &equation = summary.equation;
    const Progress &progress = summary.progress;
    Json json;
    json["version"] = TERCET_VERSION;
    json["ranks"] = summary.ranks;
    json["time"] = progress.time;
    json["steps"] = progress.step;
    json["cells"] = summary.cells;
    json["blocks"] = summary.blocks;
    json["cell_steps"] = progress.cell_steps;
    json["step_seconds"] = summary.step_seconds;
    json["wall_seconds"] = summary.wall_seconds;
    json["seconds"] = by_name(activity_names, summary.seconds);
    json["peak_bytes"] = static_cast<long long>(summary.peak_bytes);
    json["repaired_cells"] = progress.repaired_cells;
    json["retries"] = progress.retries;
    json["regrids"] = progress.regrids;
    json["checksum"] = checksum_text(summary.checksum);
    json["variant"] = summary.variant;
    json["alpha"] = by_name(equation.conserved, progress.alpha);
    json["min"] = by_name(equation.primitive, summary.statistics.min);
    json["max"] = by_name(equation.primitive, summary.statistics.max);
    json["initial_integrals"] = by_name(equation.conserved, progress.initial_integrals);
    json["integrals"] = by_name(equation.conserved, summary.statistics.integrals);
    for (const auto &[name, value] : summary.measured_integrals)
      json["integrals"][name] = value;
    auto load = summary.loads.begin();
    for (std::size_t part = 0; part <= summary.parts.size(); ++part)
      for (const std::string &name : summary.load_names)
        (part == 0 ? json : json["parts"][summary.parts[part - 1]])[name] = *load++;
    for (std::size_t c = 0; c < summary.errors.size(); ++c)
      {
        Json &errors = json["errors"][equation.conserved[c]];
        errors["L1"] = summary.errors[c].l1;
        errors["L2"] = summary.errors[c].l2;
        errors["Linf"] = summary.errors[c].linf;
      }

    const std::size_t n = equation.conserved.size();
    json["outflows"] = Json::object();
    for (const int side : summary.sides)
      for (std::size_t c = 0; c < n; ++c)
        json["outflows"][side_names[side]][equation.conserved[c]] =
          static_cast<double>(progress.outflows[side * n + c]);
    json["outflows_since"] = progress.outflows_since;
    if (summary.is_steady)
      {
        json["steady"] = *summary.is_steady;
        json["residual"] = progress.steady.residual;
        json["steady_error"] = progress.steady.error;
      }
    for (std::size_t p = 0; p < summary.probes.size(); ++p)
      for (const auto &[name, value] : summary.probes[p])
        json["probes"][p][name] = value;
    json["warnings"] = Json::array();
    for (const Warning &warning : progress.warnings)
      json["warnings"].push_back(warning.text);
    // A warning may name a case file whose path is not UTF-8.
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
  }
} // namespace tercet::internal
