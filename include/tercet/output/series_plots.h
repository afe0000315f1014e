#pragma once

#include <tercet/base/settings.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  // These draw columns of history.csv and of probes.csv against time, up to `end`; the history of a
  // steady run against its steps. They read the files, so that a resumed run shows its whole
  // course. Not collective, and only in builds with Cairo. They return what write_plot() does.
  std::string plot_integrals(const std::string &table,
                             const std::string &picture,
                             const Settings &settings,
                             double end);

  std::string plot_residual(const std::string &table,
                            const std::string &picture,
                            const Settings &settings,
                            double end);

  std::string plot_loads(const std::string &table,
                         const std::string &picture,
                         const Settings &settings,
                         double end);

  /// `numbers` are the probes' in the table, and `names` its columns. An empty one is not drawn.
  std::string plot_probes(const std::string &table,
                          const std::string &picture,
                          const Settings &settings,
                          double end,
                          const std::vector<long long> &numbers,
                          const std::vector<std::string> &names);
} // namespace tercet::internal
