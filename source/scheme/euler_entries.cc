#include <tercet/equations/euler.h>
#include <tercet/scheme/catalogue_entry.h>

namespace tercet::internal
{
  // These compile side by side, in local/.
  extern template std::unique_ptr<LocalPasses> make_local_passes(const Euler<1> &, const Physics &);
  extern template std::unique_ptr<LocalPasses> make_local_passes(const Euler<2> &, const Physics &);
  extern template std::unique_ptr<LocalPasses> make_local_passes(const Euler<3> &, const Physics &);

  namespace
  {
    template <int dim>
    Euler<dim> make_euler(const EquationSettings &settings)
    {
      return {settings.gamma, settings.gravity};
    }
  } // namespace

  void add_euler_equations(Catalogue &catalogue)
  {
    catalogue.equations.insert(catalogue.equations.end(),
                               {equation_entry("euler", &make_euler<1>),
                                equation_entry("euler", &make_euler<2>),
                                equation_entry("euler", &make_euler<3>)});
  }
} // namespace tercet::internal
