#include <tercet/equations/built_in.h>
#include <tercet/equations/burgers.h>
#include <tercet/equations/scalar_terms.h>
#include <tercet/scheme/catalogue_entry.h>

namespace tercet::internal
{
  void add_burgers(Catalogue &catalogue)
  {
    for (int dimension = 1; dimension <= 3; ++dimension)
      with_constant<1, 3>(dimension, [&](auto dim) {
        catalogue.equations.push_back(equation_entry(
          "burgers", [](const EquationSettings &) { return Burgers<decltype(dim)::value>(); }));
        add_scalar_terms(catalogue.equations.back());
      });
  }
} // namespace tercet::internal
