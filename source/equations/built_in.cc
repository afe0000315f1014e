#include <tercet/equations/built_in.h>

namespace tercet::internal
{
  Catalogue built_in_catalogue()
  {
    Catalogue catalogue;
    for (const auto add : {add_euler,
                           add_advection,
                           add_burgers,
                           add_formulas,
                           add_shallow_water,
                           add_reconstructions})
      add(catalogue);
    return catalogue;
  }

  Vocabulary built_in_vocabulary()
  {
    return built_in_catalogue().vocabulary();
  }
} // namespace tercet::internal
