#include <tercet/scheme/catalogue.h>
#include <tercet/scheme/reconstructions.h>
#include <tercet/scheme/reconstructor_for.h>

namespace tercet::internal
{
  namespace
  {
    /// H3Lc is the paper's H, and what either limiter gives way to.
    std::shared_ptr<Reconstructor> with_local_limiter(const LocalLimiter limiter)
    {
      auto reconstructor = std::make_shared<ReconstructorFor<H3Lc>>();
      reconstructor->local_limiter = limiter;
      return reconstructor;
    }
  } // namespace

  void add_reconstructions(Catalogue &catalogue)
  {
    catalogue.reconstructions = {
      {"H3Lc", with_local_limiter(LocalLimiter::h3lc)},
      {"MP5", with_local_limiter(LocalLimiter::mp5)},
      {"H3", std::make_shared<ReconstructorFor<H3>>()},
      {"H3L", std::make_shared<ReconstructorFor<H3L>>()},
      {"H3Lc-printed", std::make_shared<ReconstructorFor<H3LcPrinted>>()},
      {"WENO-JS3", std::make_shared<ReconstructorFor<WenoJS3>>()},
      {"WENO-Z3", std::make_shared<ReconstructorFor<WenoZ3>>()}};
  }
} // namespace tercet::internal
