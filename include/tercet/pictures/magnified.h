#pragma once

#include <tercet/pictures/plot.h>

namespace tercet::internal
{
  /// Further panels for the curves that vary too little to be read in `panel`. Curves share one as
  /// far as all stay readable. Those that are constant but for round-off get none.
  std::vector<Panel> magnified_panels(const Panel &panel);
} // namespace tercet::internal
