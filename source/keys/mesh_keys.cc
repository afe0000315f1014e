#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>

namespace tercet::internal
{
  namespace
  {
    /// Spreads one of Value's readings over a member of each axis.
    template <typename Number>
    Key::Reader into_axes(Settings &settings,
                          Number AxisSettings::*member,
                          std::array<Number, 3> (Value::*reading)(int) const)
    {
      return [&settings, member, reading](const Value &value) {
        const std::array<Number, 3> entries = (value.*reading)(settings.dimension);
        for (int d = 0; d < settings.dimension; ++d)
          settings.mesh.axes[d].*member = entries[d];
      };
    }

    template <typename Number>
    Key::Text axes_text(const Settings &settings, Number AxisSettings::*member)
    {
      return [&settings, member] {
        return per_axis(settings.dimension, [&](const int d) {
          const Number value = settings.mesh.axes[d].*member;
          return std::is_integral_v<Number> ? std::to_string(value) : to_exact_text(value + 0.);
        });
      };
    }

    const std::vector<std::string> geometries = {"cartesian", "cylindrical", "spherical"};

    void check_radius(CaseDraft &draft)
    {
      const Settings &settings = draft.settings;
      const Geometry geometry = settings.mesh.geometry;
      if (geometry == Geometry::cartesian)
        return;

      const std::string key = "Mesh/Geometry";
      const std::string value = " = " + geometries[static_cast<int>(geometry)];
      Problems &problems = draft.problems;
      const int d = settings.dimension - 1;
      if (d > (geometry == Geometry::spherical ? 0 : 1))
        return problems.report(key,
                               value + " is not available " + in_dimension(settings.dimension) +
                                 ".\nUse cylindrical in 1D or 2D, spherical in 1D, or cartesian.");
      if (!is_local(settings.scheme))
        return problems.report(key, value + needs_local_variant());
      if (draft.equation && !draft.equation->takes_radius)
        return problems.report(key,
                               value +
                                 " is not available for this system, whose terms along a radius "
                                 "are not known.\nUse cartesian, and state them under Source.");

      const auto extent = sound_extent(settings, d, problems);
      const BoundarySettings &inner = settings.boundaries[2 * d];
      if (extent && extent->front() < 0.)
        problems.report(key,
                        value + " makes " + axis_name(d) + " the radius, but that starts at " +
                          to_text(extent->front()) + ".\nStart it at 0 or above.");
      else if (inner.kind == BoundaryKind::periodic)
        problems.report(side_key(2 * d),
                        " = periodic, but " + axis_name(d) + " is a radius.\nUse another kind.");
      else if (extent && extent->front() == 0. &&
               (inner.choice || inner.kind.value_or(BoundaryKind::wall) != BoundaryKind::wall))
        problems.report(side_key(2 * d),
                        " lies on the axis, at " + axis_name(d) + " = 0.\nSet it to wall.");
    }

    void declare_stretching_keys(KeyList &keys)
    {
      Settings &settings = keys.settings;
      for (int d = 0; d < 3; ++d)
        {
          AxisSettings &axis = settings.mesh.axes[d];
          const std::string x = axis_name(d);
          keys
            .add(axis_key(d, "map"),
                 x,
                 "An increasing formula of " + x +
                   " that moves each evenly spaced face, the two ends included.",
                 [&axis, d](const Value &value) { axis.map = value.scope.map(value.text, d); })
            .only_if([&settings, d] { return d < settings.dimension; });
          keys.add(axis_key(d, "faces"),
                   "",
                   "Instead of a map: every face's " + x + ", rising from corner to corner.",
                   into(axis.faces, &Value::numbers));
        }

      keys
        .add("Mesh/Jitter",
             settings.mesh.jitter,
             "0",
             "Moves each inner face at random by up to this share of a width; below 0.5.")
        .within([](const double share) { return share >= 0. && share < 0.5; },
                "Use at least 0 and less than 0.5, at which faces meet.");
      keys.add("Mesh/Seed",
               "1",
               "The seed of the jitter and of `random()`. It gives the same on every platform.",
               [&draft = keys.draft](const Value &value) {
                 draft.scope.noise().seed = draft.settings.mesh.seed = value.unsigned_count();
               });
    }
  } // namespace

  void declare_mesh_keys(KeyList &keys)
  {
    Settings &settings = keys.settings;
    keys
      .add("Mesh/Lower corner",
           required,
           "The domain's lower end in each direction.",
           into_axes(settings, &AxisSettings::lower, &Value::point))
      .fixed_by_checkpoints(axes_text(settings, &AxisSettings::lower));
    keys
      .add("Mesh/Upper corner",
           required,
           "The domain's upper end in each direction.",
           into_axes(settings, &AxisSettings::upper, &Value::point))
      .fixed_by_checkpoints(axes_text(settings, &AxisSettings::upper));
    keys
      .add("Mesh/Cells",
           required,
           "The number of cells in each direction before refinement: any number from 2.",
           into_axes(settings, &AxisSettings::cells, &Value::counts))
      .checked_by([&settings, &problems = keys.problems] { check_mesh(settings, problems); })
      .fixed_by_checkpoints(axes_text(settings, &AxisSettings::cells));
    keys
      .add("Mesh/Cells per block",
           "auto",
           "Divisors of Cells: at least 2, and with refinement even and at least 4. `auto` "
           "chooses from the case alone, whatever the number of ranks.",
           unless("auto",
                  [&](Value &value) {
                    into_axes(settings, &AxisSettings::cells_per_block, &Value::counts)(value);
                    // In the settings, 0 stands for auto.
                    if (settings.mesh.axes[0].cells_per_block == 0)
                      throw InputError("has a size of 0.\nUse divisors of Mesh/Cells, or auto.");
                  }))
      .fixed_by_checkpoints(axes_text(settings, &AxisSettings::cells_per_block));

    Geometry &geometry = settings.mesh.geometry;
    keys
      .add("Mesh/Geometry",
           "cartesian",
           "`cartesian`; `cylindrical`, where the radius is x in 1D and y in 2D; or `spherical`, "
           "in 1D. The axis is a `wall`.",
           [&](const Value &value) { geometry = static_cast<Geometry>(value.choice(geometries)); })
      .checked_by([&draft = keys.draft] { check_radius(draft); })
      .fixed_by_checkpoints([&] { return geometries[static_cast<int>(geometry)]; }, geometries[0]);

    declare_stretching_keys(keys);
  }
} // namespace tercet::internal
