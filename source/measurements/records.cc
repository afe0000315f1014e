#include <tercet/base/sweep.h>
#include <tercet/formulas/function.h>
#include <tercet/measurements/records.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace tercet::internal
{
  namespace
  {
    constexpr const char *records_keys = "Output/Maxima, Time integrals or Arrivals";
  }

  Records::Records(const Problem &problem, std::vector<double> &probes)
    : problem(problem)
    , probes(probes)
    , list(list_quantities())
    , fields(problem.settings, problem.mesh, problem.physics, list, records_keys)
    , room(problem.mesh.cells(), size())
  {}

  std::vector<Measurement> Records::list_quantities()
  {
    const OutputSettings &output = problem.settings.output;
    kinds.resize(output.maxima.size(), Kind::maximum);
    kinds.resize(kinds.size() + output.time_integrals.size(), Kind::integral);
    std::vector<Measurement> all = output.maxima;
    all.insert(all.end(), output.time_integrals.begin(), output.time_integrals.end());

    for (const auto &[name, function] : output.arrivals)
      {
        const Formula test = formula_of(
          function, n_measured_inputs(problem.physics.n_stored(), problem.mesh.dimension()));
        const Node node = (*test.graph)[test.node];
        const auto side = [&](const int k) { return Formula{test.graph, node.arguments[k]}; };
        const bool allows_equal = node.operation == Operation::less_or_equal;
        const Formula margin =
          allows_equal || node.operation == Operation::less
            ? apply(Operation::subtract, {side(1), side(0)})
            : choose(
                apply(Operation::less, {constant_formula(0.), apply(Operation::magnitude, {test})}),
                constant_formula(1.),
                constant_formula(-HUGE_VAL));
        kinds.push_back(allows_equal ? Kind::arrival_at_zero : Kind::arrival);
        all.push_back({name, {FormulaFunction({margin}, ""), function.depends_on_time}});
      }
    return all;
  }

  void Records::clear()
  {
    const auto unseen = [&](const int k) -> double {
      return kinds[k] == Kind::maximum ? -HUGE_VAL : kinds[k] == Kind::integral ? 0. : NAN;
    };
    problem.mesh.resize(cells, size());
    for (CellArray &block : cells)
      for (int k = 0; k < size(); ++k)
        fill_cells(unseen(k), problem.mesh.cells(), 1, component_of(block.view(), k));
    probes.clear();
    for (const Point &point : problem.settings.output.probes)
      {
        probes.insert(probes.end(), point.begin(), point.end());
        for (int k = 0; k < size(); ++k)
          probes.push_back(unseen(k));
      }
    forget_last_reading();
  }

  const double *Records::of_probe(const Point &point) const
  {
    for (std::size_t row = 0; row < probes.size(); row += probe_row_length())
      if (std::equal(point.begin(), point.end(), &probes[row]))
        return &probes[row + n_coordinates];
    return nullptr;
  }

  Field Records::copy_of_cells() const
  {
    Field copy;
    problem.mesh.resize(copy, size());
    for (std::size_t b = 0; b < copy.size(); ++b)
      copy_cells(cells[b].view(), problem.mesh.cells(), size(), copy[b].view());
    return copy;
  }

  const std::vector<int> *Records::prepare()
  {
    const BlockMesh &mesh = problem.mesh;
    const bool reads_all = fields.quantities.has_derivatives();
    if (!last_time)
      {
        last_in_cells.resize(mesh.n_blocks());
        for (CellArray &block : last_in_cells)
          if (!block.view())
            block = CellArray(mesh.cells(), size());

        std::vector<Point> points;
        for (std::size_t i = 0; i < probes.size(); i += probe_row_length())
          points.push_back({probes[i], probes[i + 1], probes[i + 2]});
        last_at_probes.resize(points.size() * size());
        if (!sampler && !points.empty())
          sampler.emplace(problem, points, list, records_keys);
        if (sampler)
          sampler->locate();

        ghost_readers.clear();
        for (int b = 0; b < mesh.n_blocks(); ++b)
          if (reads_all || band_scheme(problem.solid, b) != nullptr ||
              (sampler && std::binary_search(sampler->blocks_with_ghosts().begin(),
                                             sampler->blocks_with_ghosts().end(),
                                             b)))
            ghost_readers.push_back(b);
      }
    return reads_all || problem.solid != nullptr || (sampler && sampler->needs_ghosts())
             ? &ghost_readers
             : nullptr;
  }

  void Records::take_in(const int k,
                        const double *values,
                        const int count,
                        const double time,
                        double *last,
                        double *records) const
  {
    const double dt = time - last_time.value_or(time);
    const auto for_each_value = [&](const auto &new_record) {
      for_each_once(count, [=](auto number, const int i) {
        using Number = decltype(number);
        store<Number>(new_record(load<Number>(records + i), load<Number>(values + i), i),
                      records + i);
      });
    };

    // A value that is not a number stays on record.
    if (kinds[k] == Kind::maximum)
      return for_each_value([](const auto &record, const auto &value, int) {
        return select(value <= std::decay_t<decltype(value)>(HUGE_VAL), max(value, record), value);
      });

    if (kinds[k] != Kind::integral)
      for_each_value([=, at_zero = kinds[k] == Kind::arrival_at_zero](
                       const auto &record, const auto &value, const int i) {
        using Number = std::decay_t<decltype(value)>;
        const auto arrives =
          !(record <= Number(time)) && (at_zero ? value >= Number(0.) : value > Number(0.));
        if (!any(arrives))
          return record;
        const Number share =
          min(max(value / (value - load<Number>(last + i)), Number(0.)), Number(1.));
        return select(arrives, time - share * dt, record);
      });
    else if (dt > 0.)
      for_each_value([=](const auto &record, const auto &value, const int i) {
        return record + (0.5 * dt) * (load<std::decay_t<decltype(value)>>(last + i) + value);
      });
    std::copy_n(values, count, last);
  }

  void Records::read_block(const int b, const ConstView &state, const double time)
  {
    const BlockMesh &mesh = problem.mesh;
    const View records = cells[b].view();
    const View last = last_in_cells[b].view();
    for_each_box_of(&Band::plain, problem.solid, b, mesh.cells(), [&](const Box &box) {
      fields.for_each_row_of(mesh.block(b), state, box, time, [&](const Index &first) {
        for (int k = 0; k < size(); ++k)
          take_in(k, fields.quantities[k], box.size(0), time, &last(first, k), &records(first, k));
      });
    });
    if (BandScheme *scheme = band_scheme(problem.solid, b))
      {
        fields.evaluate(*scheme, state, time, room.view());
        for (const Band::Cell &cell : scheme->band.cells)
          for (int k = 0; k < size(); ++k)
            take_in(k,
                    &room.view()(cell.index, k),
                    1,
                    time,
                    &last(cell.index, k),
                    &records(cell.index, k));
      }
  }

  void Records::read_probes(const Field &state, const double time)
  {
    const std::vector<double> &values = sampler->sample(state, time);
    const std::size_t length = sampler->names().size();
    for (std::size_t p = 0; p < sampler->points().size(); ++p)
      for (int k = 0; k < size(); ++k)
        take_in(k,
                &values[(p + 1) * length - size() + k],
                1,
                time,
                &last_at_probes[p * size() + k],
                &probes[p * probe_row_length() + n_coordinates + k]);
  }

  void Records::read(const Field &state, const double time)
  {
    const auto read_blocks = [&] {
      for (int b = 0; b < problem.mesh.n_blocks(); ++b)
        read_block(b, state[b].view(), time);
    };
    problem.mesh.communicator().together(std::cref(read_blocks));
    if (sampler)
      read_probes(state, time);
    last_time = time;
  }

  void Records::merge(const BlockId &child, const ConstView &fine, const View &parent) const
  {
    const BlockMesh &mesh = problem.mesh;
    const Transfer mean = mesh.child_to_parent(child.offset_in_parent());
    mean.apply(fine, size(), parent, mesh.radius(child.level, mesh.first_cell(child)));
    for (int k = 0; k < size(); ++k)
      if (kinds[k] != Kind::integral)
        for_each_index(mean.box, [&](const Index &cell) {
          const Index first = cell + cell + mean.shift;
          double &record = parent(cell, k) = fine(first, k);
          for_each_index(child_offsets(mesh.dimension()), [&](const Index &offset) {
            const double value = fine(first + offset, k);
            record = kinds[k] != Kind::maximum ? std::fmin(record, value)
                     : std::isnan(value)       ? value
                                               : max(value, record);
          });
        });
  }

  Field Records::carried_over(BlockMap<CellArray> old_blocks) const
  {
    const BlockMesh &mesh = problem.mesh;
    Field field(mesh.n_blocks());
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockId &id = mesh.block(b);
        if (const auto same = old_blocks.find(id); same != old_blocks.end())
          {
            field[b] = std::move(same->second);
            continue;
          }

        field[b] = CellArray(mesh.cells_and_ghosts(), size());
        const View records = field[b].view();
        if (const auto parent = old_blocks.find(id.parent()); parent != old_blocks.end())
          for_each_index(mesh.cells(), [&](const Index &cell) {
            const Index source = halved(cell + id.offset_in_parent() * mesh.cells().end);
            copy_cells(parent->second.view(), box_at(cell), size(), records, source - cell);
          });
        else
          for_each_index(child_offsets(mesh.dimension()), [&](const Index &offset) {
            merge(id.child(offset), old_blocks.at(id.child(offset)).view(), records);
          });
      }
    return field;
  }
} // namespace tercet::internal
