#include <tercet/formula_law/medium.h>
#include <tercet/formulas/coefficients.h>

#include <algorithm>

namespace tercet::internal
{
  std::shared_ptr<const Medium> medium_of(const FormulaLaw &law, const int dimension)
  {
    // Values at which no usual flux vanishes.
    const int n = static_cast<int>(law.fluxes[0].size());
    std::vector<double> state(n);
    for (int c = 0; c < n; ++c)
      state[c] = 0.37 + 0.043 * c;

    Medium medium;
    std::vector<Formula> all;
    for (int d = 0; d < dimension; ++d)
      {
        for (const KeyedFormula &part : law.along(d))
          all.push_back(part.formula);
        for (const KeyedFormula &flux : law.fluxes[d])
          if (flux.formula.depends_on_position())
            medium.fluxes.push_back(at_state(flux.formula, state));
      }
    if (medium.fluxes.empty() ||
        (n == 1 && std::none_of(all.begin(), all.end(), may_jump_in_space)))
      return nullptr;
    medium.coefficients = separate_coefficients(all, n).coefficients;
    return std::make_shared<const Medium>(medium);
  }
} // namespace tercet::internal
