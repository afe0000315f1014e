#pragma once

#include <tercet/formula_law/law.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Where a scalar's jump spans an inflection of its flux, a steep reconstruction converges to a
  /// shock that breaks the entropy condition (Kurganov, Petrova and Popov, SIAM J. Sci. Comput. 29,
  /// 2007). This gives such faces their cells' averages. The corner where the shock meets its fan
  /// must not be steepened either, so rough data whose waves diverge get minmod slopes.
  class InflectionGuard
  {
  public:
    InflectionGuard(const FormulaLaw &law, const Physics &physics);

    /// `points` has `n_points` rows, with the lower sides of `count` faces and then the upper ones.
    /// The `deviations` are null without a background.
    void apply(ConstView averages,
               ConstView deviations,
               const Place &place,
               int direction,
               const Index &first,
               int count,
               int n_points,
               View points);

  private:
    std::vector<LawRows> fluxes;
    std::vector<int> suspects;
    std::vector<double> x;
    /// For the four cells around each suspect face.
    std::array<std::vector<double>, 4> values;
    std::array<std::vector<double>, 4> their_fluxes;
  };
} // namespace tercet::internal
