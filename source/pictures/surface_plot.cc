#include <tercet/base/config.h>

#if TERCET_WITH_CAIRO

#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/base/value_range.h>
#include <tercet/pictures/gathered.h>
#include <tercet/pictures/plot.h>
#include <tercet/pictures/surface_picture.h>
#include <tercet/pictures/ticks.h>

#include <numeric>

namespace tercet::internal
{
  namespace
  {
    /// All ranks' patches, on the root rank. A curve has few enough.
    SolidSurface gathered_curve(const SolidSurface &own, const Communicator &communicator)
    {
      return {
        own.dimension, own.time, own.step, own.columns, gathered(own.values, communicator), {}};
    }

    /// That is x, unless the surface is far taller than wide.
    int axis_of_plot(const SolidSurface &surface)
    {
      constexpr double far_taller = 3.;
      std::array ranges = {ValueRange::empty(), ValueRange::empty()};
      for (std::size_t k = 0; k < surface.n_patches(); ++k)
        for (int d = 0; d < 2; ++d)
          ranges[d].include(surface.patch(k)[d]);
      return ranges[1].greatest - ranges[1].least >
                 far_taller * (ranges[0].greatest - ranges[0].least)
               ? 1
               : 0;
    }

    Panel surface_panel(const SolidSurface &surface, const int axis, const int column)
    {
      const std::array<std::array<const char *, 2>, 2> labels = {
        {{"facing up", "facing down"}, {"facing right", "facing left"}}};
      Panel panel{axis_name(axis), surface.columns[column]};
      for (int side = 0; side < 2; ++side)
        {
          Curve curve{labels[axis][side], {}, {}, Curve::Style::markers};
          for (std::size_t k = 0; k < surface.n_patches(); ++k)
            if (const double *patch = surface.patch(k); (patch[3 - axis] < 0.) == (side == 1))
              {
                curve.x.push_back(patch[axis]);
                curve.y.push_back(patch[column]);
              }
          if (!curve.x.empty())
            panel.curves.push_back(curve);
        }
      return panel;
    }
  } // namespace

  std::string plot_surface(const std::string &path,
                           const SolidSurface &own,
                           const Settings &settings,
                           const Communicator &communicator)
  {
    const SolidSurface surface = gathered_curve(own, communicator);
    std::string remark;
    communicator.on_root([&] {
      const int axis = axis_of_plot(surface);
      const int stress = surface.first_stress();
      std::vector<Panel> panels = {surface_panel(surface, axis, surface.first_variable() + 3)};
      for (int c = stress - static_cast<int>(settings.output.fields.size()); c < stress; ++c)
        panels.push_back(surface_panel(surface, axis, c));
      if (has_noslip_solid(settings))
        panels.push_back(surface_panel(surface, axis, stress + axis));
      if (has_noslip_solid(settings) && settings.wall_temperature)
        panels.push_back(surface_panel(surface, axis, stress + 2));
      remark = write_plot(
        path,
        picture_heading(settings.name,
                        typeset_moment(surface.time, surface.step, is_steady(settings))) +
          ",  on the surface",
        panels,
        settings.output.picture.width,
        columns_for(panels));
    });
    return remark;
  }
} // namespace tercet::internal

#endif
