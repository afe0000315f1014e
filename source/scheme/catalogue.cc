#include <tercet/base/errors.h>
#include <tercet/scheme/catalogue.h>

namespace tercet::internal
{
  Vocabulary Catalogue::vocabulary() const
  {
    Vocabulary names;
    for (const EquationEntry &entry : equations)
      names.equations.push_back(entry.info);
    for (const ReconstructionEntry &entry : reconstructions)
      {
        names.reconstructions.push_back(entry.name);
        if (entry.reconstructor->local_limiter == LocalLimiter::mp5)
          names.wide_reconstructions.push_back(entry.name);
      }
    return names;
  }

  std::unique_ptr<Physics> Catalogue::make_physics(const Settings &settings) const
  {
    for (const EquationEntry &entry : equations)
      if (entry.info.name == settings.equation.name && entry.info.dimension == settings.dimension)
        return entry.make(find_equation(settings, {{entry.info}, {}, {}}).value(), settings);
    throw InputError("There is no equation named " + settings.equation.name + ".");
  }

  std::shared_ptr<const Reconstructor> Catalogue::reconstructor(const Settings &settings) const
  {
    for (const ReconstructionEntry &entry : reconstructions)
      if (entry.name == settings.scheme.reconstruction)
        return entry.reconstructor;
    throw InputError("There is no reconstruction named " + settings.scheme.reconstruction + ".");
  }
} // namespace tercet::internal
