#pragma once

#include <tercet/base/settings.h>

#include <string>

namespace tercet::internal
{
  // These draw columns of history.csv and of probes.csv against time, up to `end`. They read the
  // files, so that a resumed run shows its whole course. Not collective, and only in builds with
  // Cairo.
  void plot_integrals(const std::string &table,
                      const std::string &picture,
                      const Settings &settings,
                      double end);
  void plot_probes(const std::string &table,
                   const std::string &picture,
                   const Settings &settings,
                   double end);
} // namespace tercet::internal
