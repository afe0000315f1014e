#include <tercet/base/value_range.h>
#include <tercet/scheme/open_faces.h>
#include <tercet/solid/band_scheme.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  BandScheme::BandScheme(Band cells,
                         const Physics &physics,
                         const BandGas &gas,
                         BandFluxes &flux_finder,
                         BandTransport *transport)
    : band(std::move(cells))
    , lines(band, gas)
    , physics(physics)
    , gas(gas)
    , flux_finder(flux_finder)
    , redistribution(band, gas)
    , fluxes((band.faces.size() + 1) * gas.stride)
  {
    for (const Band::Face &face : band.faces)
      for (int d = face.direction + 1; d < 3; ++d)
        ++first_faces[d];
    if (transport != nullptr)
      diffusion.emplace(band, lines, gas, *transport);
  }

  void BandScheme::begin(const BlockStage &stage)
  {
    if (diffusion)
      {
        const bool is_for_background =
          stage.background != nullptr && stage.background->record != nullptr;
        const std::string complaint = diffusion->read_walls(stage.place.time, is_for_background);
        if (physics.faults.first.empty())
          physics.faults.first = complaint;
      }
    lines.fit(stage.state, stage.marks);
    if (diffusion)
      diffusion->fit(stage.ranges, stage.marks);
    next_faces = first_faces;
  }

  void BandScheme::fit(const ConstView state, const double time, const ValueRange *ranges)
  {
    if (diffusion)
      diffusion->read_walls(time, false);
    lines.fit(state);
    if (diffusion)
      diffusion->fit(ranges, {});
  }

  bool BandScheme::has_gas(const Index &cell) const
  {
    bool result = false;
    band.gas.for_each_box(box_at(cell), [&](const Box &) { result = true; });
    return result;
  }

  /// The kernel passes the faces of a direction in their order.
  template <typename Visitor>
  void BandScheme::for_each_face(const FaceRows &rows, const Visitor &visit)
  {
    for (std::size_t f = next_faces[rows.direction]; f < band.faces.size(); ++f)
      {
        const Band::Face &face = band.faces[f];
        if (face.direction != rows.direction || !rows.faces.contains(face.index))
          return;
        visit(face, &fluxes[f * gas.stride], rows.fluxes(face.index));
      }
  }

  /// Those are of first order for the tracers too.
  void BandScheme::keep_marked_fluxes(const BlockStage &stage, const FaceRows &rows)
  {
    for_each_face(rows, [&](const Band::Face &face, double *own, const double *kernels) {
      for (int c = 0; c < gas.n && is_first_order(stage, face.index, face.direction); ++c)
        own[c] = kernels[c * rows.fluxes.component_stride];
    });
  }

  void BandScheme::replace_fluxes(const BlockStage &stage, const FaceRows &rows)
  {
    flux_finder.find(stage, band, lines, rows, next_faces[rows.direction], fluxes.data());
    const std::ptrdiff_t stride = rows.fluxes.component_stride;
    for_each_face(rows, [&](const Band::Face &face, const double *own, double *kernels) {
      for (int c = 0; c < gas.n && face.is_replaced; ++c)
        kernels[c * stride] = own[c];
    });
    if (stage.open_faces != nullptr)
      set_open_fluxes(stage, rows);
    if (diffusion)
      for_each_face(rows, [&](const Band::Face &face, double *own, double *kernels) {
        if (!face.is_replaced)
          return;
        std::fill_n(own, gas.n, 0.);
        diffusion->add_flux(stage, static_cast<int>(&face - band.faces.data()), own);
        for (int c = 1; c < gas.n; ++c)
          kernels[c * stride] += own[c];
      });
  }

  void BandScheme::set_open_fluxes(const BlockStage &stage, const FaceRows &rows)
  {
    for_each_face(rows, [&](const Band::Face &face, const double *, const double *) {
      if (!face.is_replaced || (face.fits[0] >= 0 && face.fits[1] >= 0))
        return;
      const int inner = face.fits[0] >= 0 ? 0 : 1;
      PaddedState w = {};
      if (is_first_order(stage, face.index, face.direction))
        std::copy_n(lines.primitive(band.fits[face.fits[inner]].source), gas.n, w.data());
      else
        lines.read(face.fits[inner], face.points[inner], w.data());

      PaddedState q;
      gas.to_conserved(w.data(), q.data());
      for (int c = gas.energy() + 1; c < gas.n; ++c)
        q[c] = w[0] * w[c];
      stage.open_faces->set_flux(
        stage, 2 * face.direction + 1 - inner, face.index, q.data(), rows.fluxes);
    });
  }

  void BandScheme::keep_fluxes(const FaceRows &rows)
  {
    int count = 0;
    for_each_face(rows, [&](const Band::Face &, double *own, const double *kernels) {
      for (int c = 0; c < gas.n; ++c)
        own[c] = kernels[c * rows.fluxes.component_stride];
      ++count;
    });
    next_faces[rows.direction] += count;
  }

  double BandScheme::wall_pressure(const Band::Cell &cell, const Band::Wall &wall) const
  {
    PaddedState w;
    lines.read(cell.fit, wall.point, w.data());
    return flux_finder.wall_pressure(w.data(), wall.normal);
  }

  void BandScheme::find_rate(const Band::Cell &cell, double *rate) const
  {
    const int n_sides = 2 * gas.dimension;
    const auto flux = [&](const int side) { return &fluxes[cell.faces[side] * gas.stride]; };
    const auto inward_area = [&](const int side) {
      return side % 2 == 0 ? cell.areas[side] : -cell.areas[side];
    };
    gas.for_each_pack([&](const int c) {
      const auto inflow = [&](const int side) {
        return inward_area(side) * load<Pack>(flux(side) + c);
      };
      store<Pack>(side_sum(n_sides, inflow), rate + c);
    });

    // The cell's own pressure is subtracted on all faces and walls. They enclose the cell, so that
    // changes nothing, except along a radius, where it supplies the geometric source p/r.
    const double own = lines.primitive(band.fits[cell.fit].source)[gas.energy()];
    std::array<double, 6> excess = {};
    for (std::size_t k = 0; k < cell.walls.size(); ++k)
      excess[k] = wall_pressure(cell, cell.walls[k]) - own;
    for (int d = 0; d < gas.dimension; ++d)
      {
        const auto push = [&](const int k) { return excess[k] * cell.walls[k].area[d]; };
        rate[1 + d] -= own * (cell.areas[2 * d] - cell.areas[2 * d + 1]);
        if (!cell.walls.empty())
          rate[1 + d] -= cell.walls.size() == 1 ? push(0) : side_sum(n_sides, push);
      }
  }

  void BandScheme::add_sources(const Band::Cell &cell, const BlockStage &stage, double *rate) const
  {
    const Box one = box_at({});
    const PointPlace place(cell.centroid, stage.place.time);
    Term *left_out = stage.solves_source_by_cell ? physics.terms.case_source : nullptr;
    for (const auto &term : physics.terms)
      if (term->has_source && !term->stands_for_areas && term.get() != left_out)
        term->add_point_sources(dense_view(lines.conserved(band.fits[cell.fit].source), one),
                                one,
                                place,
                                dense_view(rate, one));
    if (left_out == nullptr || stage.background == nullptr)
      return;

    // All of the background's sources are subtracted, this one too.
    PaddedState steady = {};
    left_out->add_point_sources(stage.background->cells.shifted(Index{} - cell.index),
                                one,
                                PointPlace(cell.centroid, 0.),
                                dense_view(steady.data(), one));
    for (int c = 0; c <= gas.energy(); ++c)
      rate[c] += steady[c];
  }

  void BandScheme::end(const BlockStage &stage)
  {
    const BlockBackground *background = stage.background;
    for (const Band::Cell &cell : band.cells)
      {
        PaddedState rate;
        find_rate(cell, rate.data());
        if (diffusion)
          diffusion->add_rate(cell, rate.data());
        if (physics.has_source())
          add_sources(cell, stage, rate.data());
        for (int c = 0; c <= gas.energy() && background != nullptr; ++c)
          {
            if (background->record != nullptr)
              background->record->sources(cell.index, c) = std::exchange(rate[c], 0.);
            else
              rate[c] -= background->sources(cell.index, c);
          }
        if (background != nullptr && background->record == nullptr)
          for (int c = gas.energy() + 1; c < gas.n; ++c)
            rate[c] -= *background->false_inflow(cell.index) *
                       lines.primitive(band.fits[cell.fit].source)[c];

        double *result = stage.result(cell.index);
        for (int c = 0; c < gas.n; ++c)
          result[c * stage.result.component_stride] = rate[c];
      }
    if (background != nullptr && background->record != nullptr)
      redistribution.record_background(lines);
    if (diffusion && stage.term_rates != nullptr)
      stage.term_rates->diffusion =
        std::max(stage.term_rates->diffusion, diffusion->largest_rate());
  }

  void BandScheme::read(const Band::Cell &cell, const Point &position, double *values) const
  {
    Point point = {};
    for (int d = 0; d < gas.dimension; ++d)
      point[d] = (position[d] - cell.centroid[d]) / cell.widths[d];
    PaddedState w;
    lines.read(cell.fit, point, w.data());

    // The limiter bounds the values only at the centroids of faces and walls, so check them here.
    const double *own = lines.primitive(band.fits[cell.fit].source);
    std::copy_n(w[0] > 0. && w[gas.energy()] > 0. ? w.data() : own, gas.n, values);
    for (int c = gas.energy() + 1; c < gas.n; ++c)
      {
        ValueRange range = {own[c], own[c]};
        for (const Band::Fit::Neighbour &neighbour : band.fits[cell.fit].neighbours)
          range.include(lines.primitive(neighbour.source)[c]);
        values[c] = std::clamp(values[c], range.least, range.greatest);
      }

    for (int d = 0; d < gas.dimension; ++d)
      for (int c = 0; c < gas.n; ++c)
        values[(1 + d) * gas.n + c] = lines.plain_slope(cell.fit, d, c) / cell.widths[d];
  }

  void BandScheme::read_wall(const Band::Cell &cell,
                             const int number,
                             const BandDiffusion::WallFlux &flux,
                             double *values) const
  {
    const Band::Wall &wall = cell.walls[number];
    read(cell, cell.position_of(wall), values);
    const double p = wall_pressure(cell, wall);
    values[0] *= std::pow(p / values[gas.energy()], 1. / gas.gamma);
    values[gas.energy()] = p;

    Point velocity = {values[1], values[2], gas.dimension == 3 ? values[3] : 0.};
    velocity = plus_multiple(velocity, -dot_product(velocity, wall.normal), wall.normal);
    if (!lines.walls.empty())
      {
        const WallState &given = lines.walls[band.fits[cell.fit].stencils[0] + number];
        velocity = given.velocity;
        values[0] = given.temperature == adiabatic ? values[0] : p / given.temperature;
        for (int d = 0; d < gas.dimension; ++d)
          std::copy_n(flux.gradient[d].begin(), gas.dimension, &values[(1 + d) * gas.n + 1]);
      }
    std::copy_n(velocity.begin(), gas.dimension, values + 1);
  }
} // namespace tercet::internal
