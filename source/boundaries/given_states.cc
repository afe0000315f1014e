#include <tercet/boundaries/given_states.h>
#include <tercet/formulas/function.h>
#include <tercet/problem/rate.h>
#include <tercet/problem/sides.h>
#include <tercet/sampling/block_averager.h>
#include <tercet/water/shallow_water.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// The nearest point just inside the domain, so that a jump exactly on a side does not count.
    Point just_within(const BlockMesh &mesh, Point point)
    {
      for (int d = 0; d < mesh.dimension(); ++d)
        {
          const Axis &axis = mesh.axis(d);
          const double inset = CellPart::inset * axis.mean_width(0);
          point[d] = std::clamp(point[d], axis.lower() + inset, axis.upper() - inset);
        }
      return point;
    }
  } // namespace

  bool can_be_free(const StateFunction &state)
  {
    const FormulaFunction *known = formulas_of(state);
    if (known == nullptr)
      return static_cast<bool>(state);
    return std::any_of(known->formulas.begin(), known->formulas.end(), [](const Formula &one) {
      return one.may_be_free;
    });
  }

  GivenStates::GivenStates(const Problem &problem, const bool is_for_background)
    : problem(problem)
    , can_give_free(can_be_free(problem.settings.boundary_state))
    , values(problem.physics.n_components())
  {
    const Settings &settings = problem.settings;
    const BlockMesh &mesh = problem.mesh;
    const StateFunction &state =
      is_for_background ? settings.background_state : prescribed_state(settings);
    const StateFunction &start = is_for_background ? state : settings.initial_state;
    auto &[whole, at_rest, surroundings, at_inlet] = functions;

    surroundings = {[&start, &mesh](const Point &position, double, double *primitive) {
                      start.evaluate(just_within(mesh, position), 0., primitive);
                    },
                    false};

    whole = state;
    if (can_give_free && !is_for_background)
      whole.evaluate = [this, &state](const Point &position, const double time, double *primitive) {
        state.evaluate(position, time, primitive);
        if (std::count(primitive, primitive + values.size(), from_inside) == 0)
          return;
        function(BoundaryKind::outflow).evaluate(position, time, values.data());
        for (std::size_t c = 0; c < values.size(); ++c)
          primitive[c] = primitive[c] == from_inside ? values[c] : primitive[c];
      };

    at_inlet = whole;
    if (problem.physics.info.has_bed)
      {
        surroundings.evaluate =
          [this, &start, &mesh](const Point &position, double, double *primitive) {
            start.evaluate(just_within(mesh, position), 0., primitive);
            to_depth_form(start, bed_under(position), mesh.dimension(), primitive);
          };
        for (StateFunction *function : {&whole, &at_inlet})
          function->evaluate = [this, is_inlet = function == &at_inlet](
                                 const Point &position, const double time, double *primitive) {
            read_water(is_inlet, position, time, primitive);
          };
      }

    at_rest = {[this, &mesh](const Point &position, const double time, double *primitive) {
                 function(BoundaryKind::prescribed).evaluate(position, time, primitive);
                 for (int d = 0; d < mesh.dimension(); ++d)
                   primitive[1 + d] *= vessel_velocity_scale;
               },
               state.depends_on_time};

    const char *section = is_for_background ? "Background state" : prescribed_section(settings);
    for (std::size_t k = 0; k < functions.size(); ++k)
      averagers[k].emplace(problem, functions[k], section);
  }

  int GivenStates::index_of(const BoundaryKind kind)
  {
    return kind == BoundaryKind::inlet     ? 3
           : kind == BoundaryKind::outflow ? 2
           : is_vessel(kind)               ? 1
                                           : 0;
  }

  double GivenStates::bed_under(const Point &position) const
  {
    return site_bed ? *site_bed : bed_at(problem.settings, just_within(problem.mesh, position));
  }

  void GivenStates::read_water(const bool is_inlet,
                               const Point &position,
                               const double time,
                               double *primitive)
  {
    const Settings &settings = problem.settings;
    const StateFunction &state = prescribed_state(settings);
    const int dim = settings.dimension;
    const double bed = bed_under(position);
    state.evaluate(position, time, primitive);

    std::array<double, 3> given = {};
    std::copy_n(primitive, 1 + dim, given.begin());
    if (std::count(given.begin(), given.end(), from_inside) > 0)
      function(BoundaryKind::outflow).evaluate(position, time, values.data());

    double &h = primitive[0];
    h = given[0] == from_inside ? values[0] : state.gives_surface ? (h < bed ? 0. : h - bed) : h;
    if (is_inlet && state.gives_discharge &&
        (given[0] == from_inside || (h >= 0. && h <= dry_depth)))
      h = std::cbrt((given[1] * given[1] + given[2] * given[2]) / settings.equation.water.gravity);
    for (int c = 1; c <= dim; ++c)
      primitive[c] = given[c] == from_inside ? values[c]
                     : h <= dry_depth        ? 0.
                     : state.gives_discharge ? given[c] / h
                                             : given[c];
  }

  bool GivenStates::find_free(const Point &position, const double time, char *is_free)
  {
    problem.settings.boundary_state.evaluate(position, time, values.data());
    std::transform(values.begin(), values.end(), is_free, [](const double value) {
      return value == from_inside;
    });
    return std::count(values.begin(), values.end(), from_inside) > 0;
  }
} // namespace tercet::internal
