#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/refinement/indicator_scales.h>
#include <tercet/scheme/extremes.h>
#include <tercet/scheme/indicator.h>

namespace tercet::internal
{
  namespace
  {
    /// A variable's scale is at least this share of its largest size, so that the indicator stays
    /// finite where the variable passes through 0.
    constexpr double least_share = 0.01;

    /// The share for a field with derivatives, whose zero means only that nothing happens there.
    constexpr double least_share_of_derivatives = 0.25;

    /// A flow with less contrast than the first is faint sound, and with less than the second
    /// round-off. Neither is refined.
    constexpr double faint_contrast = 3e-3;
    constexpr double round_off_contrast = 1e-9;

    /// From this contrast on a flow has the full threshold. Below it the threshold falls in
    /// proportion, so that a weak jump is followed like a strong one.
    constexpr double strong_contrast = 0.5;

    /// A block is not marked if its range, relative to its scale, is below this share of the flow's
    /// strength. It holds only a ripple beside the flow's own features.
    constexpr double ripple_share = 5e-4;
  } // namespace

  void widen(Spans &spans, const Spans &others)
  {
    for (std::size_t k = 0; k < spans.size(); ++k)
      spans[k] = {std::min(spans[k].least, others[k].least),
                  std::max(spans[k].greatest, others[k].greatest),
                  std::max(spans[k].wave, others[k].wave)};
  }

  void widen_over_ranks(Spans &spans, const Communicator &communicator)
  {
    std::vector<double> values;
    for (const Span &span : spans)
      values.insert(values.end(), {-span.least, span.greatest, span.wave});
    communicator.max(values.data(), static_cast<int>(values.size()));
    for (std::size_t k = 0; k < spans.size(); ++k)
      spans[k] = {-values[3 * k], values[3 * k + 1], values[3 * k + 2]};
  }

  IndicatorScales::IndicatorScales(const Problem &problem)
    : IndicatorScales(problem, problem.settings.refinement)
  {}

  IndicatorScales IndicatorScales::for_all_variables(const Problem &problem)
  {
    IndicatorScales scales(problem, {});
    scales.least_contrast = round_off_contrast;
    return scales;
  }

  IndicatorScales IndicatorScales::for_conserved_variables(const Problem &problem)
  {
    RefinementSettings refinement;
    refinement.variable = join(problem.physics.info.conserved, ", ");
    return {problem, refinement};
  }

  IndicatorScales::IndicatorScales(const Problem &problem, const RefinementSettings &refinement)
    : problem(problem)
    , given_threshold(refinement.threshold)
    , sensitivity(refinement.sensitivity)
    // A scalar's zero is a matter of choice, so its contrast says nothing of its importance.
    , least_contrast(problem.physics.n_components() > 1 ? faint_contrast : round_off_contrast)
    , probe(box_of({2, 1, 1}), problem.physics.n_stored())
    , flux(box_at({}), problem.physics.n_on_faces())
  {
    const EquationInfo &info = problem.physics.info;
    const Index &normals = problem.physics.walls.normal_component;
    const std::vector<Measurement> all_fields = frame_fields(problem.settings.output, info);
    std::vector<Measurement> fields;
    for (const std::string &name : watched_variables(refinement, info))
      {
        const auto has_name = [&](const Measurement &field) { return field.name == name; };
        if (const auto field = std::find_if(all_fields.begin(), all_fields.end(), has_name);
            field != all_fields.end())
          {
            variables.push_back({name, static_cast<int>(fields.size()), false, false, true});
            fields.push_back(*field);
            continue;
          }

        const bool is_conserved =
          std::count(info.conserved.begin(), info.conserved.end(), name) > 0;
        const std::vector<std::string> &names = is_conserved ? info.conserved : info.primitive;
        const auto c =
          static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
        variables.push_back(
          {name, c, is_conserved, std::count(normals.begin(), normals.end(), c) > 0});
      }
    if (fields.empty())
      return;
    watched_fields = std::make_unique<WatchedFields>(problem, fields);
    of_primitives = std::make_unique<IndicatorScales>(for_all_variables(problem));
  }

  bool IndicatorScales::needs_primitives() const
  {
    const auto is_conserved = [](const Variable &variable) { return variable.is_conserved; };
    return is_automatic() || !std::all_of(variables.begin(), variables.end(), is_conserved);
  }

  ConstView IndicatorScales::values(const int k, const States &states) const
  {
    if (variables[k].is_field)
      return component_of(states.fields, variables[k].component);
    return component_of(variables[k].is_conserved ? states.conserved : states.primitive,
                        variables[k].component);
  }

  Spans IndicatorScales::spans(const States &states, const Box &cells)
  {
    Spans result(variables.size());
    if (is_automatic())
      {
        for (int c = 0; c < problem.physics.n_components(); ++c)
          {
            const auto [least, greatest] = extremes_of(component_of(states.primitive, c), cells);
            probe.view()({}, c) = 0.5 * (least + greatest);
            for (int k = 0; k < n_variables(); ++k)
              if (name(k) == problem.physics.info.primitive[c])
                result[k] = {least, greatest};
          }
        problem.physics.to_conserved(probe.view(), box_at({}), probe.view());
        find_wave_scales(result);
      }
    for (int k = 0; k < n_variables(); ++k)
      if (result[k].range() < 0.)
        {
          const auto [least, greatest] = extremes_of(values(k, states), cells);
          result[k] = {least, greatest, result[k].wave};
        }
    if (watched_fields)
      find_wave_scales_of_fields(states, cells, result);
    return result;
  }

  void
  IndicatorScales::find_wave_scales_of_fields(const States &states, const Box &cells, Spans &spans)
  {
    std::vector<double> middle;
    std::vector<double> changes;
    for (const Span &span : of_primitives->spans(states, cells))
      {
        middle.push_back(0.5 * (span.least + span.greatest));
        changes.push_back(std::max(span.magnitude(), span.wave));
      }
    const std::vector<double> waves =
      watched_fields->responses(middle, changes, states.position, states.time);
    for (int k = 0; k < n_variables(); ++k)
      if (variables[k].is_field)
        spans[k].wave = waves[variables[k].component];
  }

  double
  IndicatorScales::speed(const ConstView conserved, const Box &cells, const int direction) const
  {
    Point unit = {};
    unit[direction] = 1.;
    double fastest = 0.;
    for_each_index(cells, [&](const Index &cell) {
      fastest =
        std::max(fastest,
                 problem.physics.largest_rate(conserved.shifted(Index{} - cell),
                                              box_at({}),
                                              {&unit[0], &unit[1], &unit[2]},
                                              PointPlace(problem.mesh.typical_point(), 0.)));
    });
    return fastest;
  }

  // The scale is flux / fastest speed. For any equation that has the variable's units, and it does
  // not vanish at rest: a gas's momentum gets p/c. A vector's components share the largest.
  void IndicatorScales::find_wave_scales(Spans &spans)
  {
    const Physics &physics = problem.physics;
    const View q = probe.view();
    const Box first = box_at({});
    if (!physics.admissible(q, first))
      return;

    ConstView uniform = q;
    uniform.y_stride = uniform.z_stride = 0;
    const Index beside = {1, 0, 0};
    copy_cells(q, box_at(beside), physics.n_components(), q, Index{} - beside);

    double fastest = 0.;
    std::vector<double> sizes(spans.size());
    for (int d = 0; d < physics.dimension(); ++d)
      {
        fastest = std::max(fastest, speed(q, first, d));
        physics.first_order_flux(uniform,
                                 beside,
                                 d,
                                 PointPlace(problem.mesh.typical_point(), 0.),
                                 flux.view().shifted(beside));
        for (int k = 0; k < n_variables(); ++k)
          {
            const Variable &variable = variables[k];
            const int c =
              variable.is_directed ? physics.walls.normal_component[d] : variable.component;
            if (!variable.is_field)
              sizes[k] = std::max(sizes[k], std::abs(flux.view()({}, c)));
          }
      }

    for (int k = 0; k < n_variables() && fastest > 0.; ++k)
      {
        spans[k].wave = sizes[k] / fastest;
        if (variables[k].is_conserved || variables[k].is_field)
          continue;

        // A central difference over this part of the change converts it to the primitive variable.
        // It is small so that the state stays admissible.
        constexpr double part = 0x1p-16;
        const int c = variables[k].component;
        const auto primitive_at = [&](const double change) {
          copy_cells(q, first, physics.n_components(), flux.view());
          flux.view()({}, c) += change;
          physics.to_primitive(flux.view(), first, flux.view());
          return flux.view()({}, c);
        };
        const double rise =
          primitive_at(part * spans[k].wave) - primitive_at(-part * spans[k].wave);
        spans[k].wave = std::isfinite(rise) ? std::abs(rise) / (2. * part) : 0.;
      }
  }

  double IndicatorScales::contrast(const Spans &spans) const
  {
    double largest = 0.;
    for (int k = 0; k < n_variables(); ++k)
      if (const Span &span = spans[k]; span.range() > 0.)
        largest = std::max(
          largest,
          span.range() /
            std::max(span.magnitude(), (variables[k].is_directed ? 1. : least_share) * span.wave));
    return largest;
  }

  std::optional<Threshold> IndicatorScales::threshold_for(const int k,
                                                          const int level,
                                                          const Spans &here,
                                                          const Spans &everywhere) const
  {
    const double size =
      std::max({everywhere[k].magnitude(), everywhere[k].wave, std::numeric_limits<double>::min()});
    if (given_threshold)
      return Threshold{least_share * size, *given_threshold};

    const double flow_contrast = contrast(everywhere);
    const double strength = std::min(1., flow_contrast / strong_contrast);
    const bool has_derivatives =
      variables[k].is_field && watched_fields->has_derivatives(variables[k].component);
    const double floor =
      std::max((has_derivatives ? least_share_of_derivatives : least_share) * size,
               variables[k].is_directed ? here[k].wave : 0.);
    const double least_scale = std::max({floor, here[k].least, -here[k].greatest});
    if (flow_contrast < least_contrast || here[k].range() <= ripple_share * strength * least_scale)
      return std::nullopt;
    // A steady run has many levels for a wide far field, and so refines only what a block's own
    // cells do not resolve.
    const int halvings = is_steady(problem.settings) ? 0 : level;
    return Threshold{floor,
                     std::ldexp(strength * automatic_threshold / sensitivity, -2 * halvings)};
  }
} // namespace tercet::internal
