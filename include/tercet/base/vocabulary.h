#pragma once

#include <string>
#include <vector>

namespace tercet::internal
{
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
  };

  /// The names that a case may choose among.
  struct Vocabulary
  {
    std::vector<EquationInfo> equations;
    std::vector<std::string> reconstructions;

    /// Those of them that read five cells, and so need the local variant's ghost layers.
    std::vector<std::string> wide_reconstructions;
  };
} // namespace tercet::internal
