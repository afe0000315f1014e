#pragma once

#include <tercet/base/settings.h>
#include <tercet/scheme/physics.h>
#include <tercet/scheme/reconstructor.h>

#include <memory>

namespace tercet::internal
{
  /// The equations and reconstructions that a case can name, and how to make each.
  struct Catalogue
  {
    struct EquationEntry
    {
      EquationInfo info;
      std::function<std::unique_ptr<Physics>(const EquationInfo &, const Settings &)> make;
    };

    struct ReconstructionEntry
    {
      std::string name;
      std::shared_ptr<const Reconstructor> reconstructor;
    };

    std::vector<EquationEntry> equations;
    std::vector<ReconstructionEntry> reconstructions;

    Vocabulary vocabulary() const;

    /// Both take settings that are valid for this catalogue's vocabulary. The physics has no Source
    /// yet.
    std::unique_ptr<Physics> make_physics(const Settings &settings) const;
    std::shared_ptr<const Reconstructor> reconstructor(const Settings &settings) const;
  };

  void add_reconstructions(Catalogue &catalogue);
} // namespace tercet::internal
