#pragma once

#include <tercet/scheme/catalogue.h>

namespace tercet::internal
{
  Catalogue built_in_catalogue();
  Vocabulary built_in_vocabulary();

  /// A single variable that is always admissible, whose passes serve any variable on its own.
  std::unique_ptr<Physics> plain_scalar(int dimension);

  // Each adds an equation in all dimensions.
  void add_euler(Catalogue &catalogue);
  void add_advection(Catalogue &catalogue);
  void add_burgers(Catalogue &catalogue);
  void add_formulas(Catalogue &catalogue);
  void add_shallow_water(Catalogue &catalogue);
} // namespace tercet::internal
