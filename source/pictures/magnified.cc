#include <tercet/pictures/magnified.h>
#include <tercet/pictures/scale.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// The share of its panel's height that a curve needs to be read.
    constexpr double readable_share = 0.1;

    Extent extent_of(const std::vector<Curve> &curves)
    {
      Extent extent;
      for (const Curve &curve : curves)
        for (const double value : curve.y)
          extent.include(value);
      return extent;
    }

    double swing_of(const std::vector<Curve> &curves)
    {
      const Extent extent = extent_of(curves);
      return extent.empty() ? 0. : extent.greatest - extent.least;
    }

    bool are_readable(const std::vector<Curve> &curves)
    {
      const double least = readable_share * swing_of(curves);
      return std::all_of(curves.begin(), curves.end(), [&](const Curve &curve) {
        return swing_of({curve}) >= least;
      });
    }
  } // namespace

  std::vector<Panel> magnified_panels(const Panel &panel)
  {
    const double round_off = 1e-9 * extent_of(panel.curves).size();
    const double readable = readable_share * swing_of(panel.curves);
    std::vector<Panel> panels;
    for (const Curve &curve : panel.curves)
      {
        if (const double own = swing_of({curve}); own <= round_off || own >= readable)
          continue;
        auto home = std::find_if(panels.begin(), panels.end(), [&](const Panel &other) {
          std::vector<Curve> joined = other.curves;
          joined.push_back(curve);
          return are_readable(joined);
        });
        if (home == panels.end())
          {
            home = panels.insert(home, panel);
            home->curves.clear();
            home->remark = "magnified";
          }
        home->curves.push_back(curve);
      }
    return panels;
  }
} // namespace tercet::internal
