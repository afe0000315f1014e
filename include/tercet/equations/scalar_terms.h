#pragma once

#include <tercet/keys/key.h>
#include <tercet/scheme/catalogue.h>

#include <string>

namespace tercet::internal
{
  /// Gives an equation's entry diffusion and a radius, where it has a single variable.
  void add_scalar_terms(Catalogue::EquationEntry &entry);

  /// For a viscosity or a diffusivity.
  Key &add_coefficient(KeyList &keys,
                       const std::string &name,
                       LawFunction &member,
                       const std::string &meaning);
} // namespace tercet::internal
