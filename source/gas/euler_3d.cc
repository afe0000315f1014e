#include <tercet/gas/euler.h>
#include <tercet/scheme/local/passes_for.h>

namespace tercet::internal
{
  template std::unique_ptr<LocalPasses> make_local_passes(const Euler<3> &, const Physics &);
}
