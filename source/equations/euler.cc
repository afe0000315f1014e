#include <tercet/equations/built_in.h>
#include <tercet/equations/euler_keys.h>
#include <tercet/gas/euler.h>
#include <tercet/scheme/catalogue_entry.h>

namespace tercet::internal
{
  // These compile side by side, in files of their own.
  extern template std::unique_ptr<LocalPasses> make_local_passes(const Euler<1> &, const Physics &);
  extern template std::unique_ptr<LocalPasses> make_local_passes(const Euler<2> &, const Physics &);
  extern template std::unique_ptr<LocalPasses> make_local_passes(const Euler<3> &, const Physics &);

  namespace
  {
    template <int dim>
    Euler<dim> make_euler(const EquationSettings &settings)
    {
      return {settings.gamma};
    }
  } // namespace

  void add_euler(Catalogue &catalogue)
  {
    for (Catalogue::EquationEntry entry : {equation_entry("euler", &make_euler<1>),
                                           equation_entry("euler", &make_euler<2>),
                                           equation_entry("euler", &make_euler<3>)})
      {
        complete_euler(entry.info);
        add_euler_terms(entry);
        catalogue.equations.push_back(entry);
      }
  }
} // namespace tercet::internal
