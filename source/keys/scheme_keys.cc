#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>

#include <map>

namespace tercet::internal
{
  namespace
  {
    std::string flux_meaning(const Vocabulary &vocabulary)
    {
      std::map<std::string, std::string> fluxes;
      for (const EquationInfo &equation : vocabulary.equations)
        fluxes[equation.name] = code_alternatives(equation.fluxes);
      std::string meaning = "The numerical flux; `auto` is the equation's first.";
      for (const auto &[equation, choices] : fluxes)
        meaning += " For " + equation + ": " + choices + ".";
      return meaning;
    }

    std::string unless_good_reconstruction(const CaseDraft &draft)
    {
      const SchemeSettings &scheme = draft.settings.scheme;
      if (is_local(scheme) ||
          !contains(draft.vocabulary.wide_reconstructions, scheme.reconstruction))
        return unless_among(
          scheme.reconstruction, draft.vocabulary.reconstructions, "a known reconstruction");
      return " = " + scheme.reconstruction +
             " is not part of the paper's variant."
             "\nUse Variant = local and Alpha = auto, or another reconstruction.";
    }

    std::string unless_good_alpha(const CaseDraft &draft)
    {
      const std::vector<double> &alpha = draft.settings.scheme.alpha;
      for (const double value : alpha)
        if (std::string rest = unless_not_negative(value); !rest.empty())
          return rest;

      if (is_local(draft.settings.scheme) && !alpha.empty())
        return equals(alpha) + " has no use, since Variant = local finds it cell by cell."
                               "\nUse Alpha = auto, or Variant = paper.";
      if (draft.equation && alpha.size() > 1 && alpha.size() != draft.equation->conserved.size())
        return equals(alpha) + " has " + std::to_string(alpha.size()) +
               " entries.\nUse auto, one number, or one for each conserved variable (" +
               join(draft.equation->conserved, ", ") + "). Write a decimal comma as a point.";
      return "";
    }
  } // namespace

  void declare_scheme_keys(KeyList &keys)
  {
    const CaseDraft &draft = keys.draft;
    const std::optional<EquationInfo> &equation = draft.equation;
    SchemeSettings &scheme = keys.settings.scheme;
    std::optional<double> &largest = scheme.largest_step;

    keys
      .add(variant_key,
           "auto",
           "`local`, which needs no tuning, or `paper`, the scheme as published. `auto` is "
           "`paper` if Alpha gives numbers or the run resumes one of that variant, else `local`.",
           [&](const Value &value) {
             scheme.variant = static_cast<SchemeVariant>(value.choice({"auto", "local", "paper"}));
           })
      .noted_by_checkpoints([&] { return variant_name(scheme); });

    keys
      .add("Scheme/Reconstruction",
           "H3Lc",
           code_alternatives(draft.vocabulary.reconstructions) + ".",
           [&](Value &value) {
             scheme.reconstruction = value.text =
               value.spelled_as(draft.vocabulary.reconstructions);
           })
      .rule([&] { return unless_good_reconstruction(draft); })
      .noted_by_checkpoints([&] { return scheme.reconstruction; });

    keys
      .add("Scheme/Flux",
           "auto",
           flux_meaning(draft.vocabulary),
           [&](Value &value) {
             if (equation)
               scheme.flux = value.text =
                 value.is("auto") ? equation->fluxes.at(0) : value.spelled_as(equation->fluxes);
           })
      .rule([&] {
        return !equation || scheme.flux.empty()
                 ? ""
                 : unless_among(scheme.flux, equation->fluxes, "a flux for " + equation->name);
      })
      .noted_by_checkpoints(
        [&] { return scheme.flux.empty() ? equation->fluxes[0] : scheme.flux; });

    keys
      .add("Scheme/CFL",
           scheme.cfl,
           "0.8",
           "The Courant number, summed over the directions: above 0 and at most 1.")
      .within([](const double cfl) { return cfl > 0. && cfl <= 1.; },
              "Use a value above 0 and at most 1, such as 0.8.")
      .noted_by_checkpoints();

    keys
      .add("Scheme/Largest step",
           "none",
           "A time that no step exceeds, or `none`.",
           unless("none", into(largest, &Value::number)))
      .rule([&] {
        return largest.value_or(1.) > 0.
                 ? ""
                 : equals({*largest}) + " is out of range.\nUse a time above 0, or none.";
      })
      .noted_by_checkpoints([&] { return largest ? to_exact_text(*largest) : "none"; });

    const std::vector<std::string> treatments = {"auto", "explicit", "implicit"};
    keys
      .add("Scheme/Sources",
           "auto",
           "`explicit`, which is third order and shortens the step for a stiff source; `implicit`, "
           "which solves sources cell by cell, at second order; or `auto`, which is explicit while "
           "the sources allow the waves' step.",
           [&scheme, treatments](const Value &value) {
             scheme.sources = static_cast<SourceTreatment>(value.choice(treatments));
           })
      .noted_by_checkpoints(
        [&scheme, treatments] { return treatments.at(static_cast<int>(scheme.sources)); });

    keys
      .add("Scheme/Alpha",
           "auto",
           "In the paper's variant, the largest second derivative that H3Lc leaves unlimited: "
           "one number, or one for each conserved variable. `auto` takes it from the initial "
           "state.",
           unless("auto", into(scheme.alpha, &Value::numbers)))
      .rule([&] { return unless_good_alpha(draft); });

    keys
      .add("Scheme/Order fix",
           scheme.order_fix,
           "true",
           "Whether to correct between face averages and face centres, which keeps third order "
           "for nonlinear equations in 2D and 3D.")
      .noted_by_checkpoints();
  }
} // namespace tercet::internal
