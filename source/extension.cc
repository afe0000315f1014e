#include <tercet/equations/built_in.h>
#include <tercet/extension.h>
#include <tercet/scheme/catalogue.h>

namespace tercet::internal
{
  Catalogue catalogue_with(const Extensions &extensions)
  {
    Catalogue catalogue = built_in_catalogue();
    for (const Extension &extension : extensions)
      extension.add_to(catalogue);
    return catalogue;
  }
} // namespace tercet::internal
