#include <tercet/base/text.h>
#include <tercet/checks/missed_features.h>
#include <tercet/formulas/bounds.h>
#include <tercet/formulas/function.h>
#include <tercet/sampling/cell_part.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <deque>

namespace tercet::internal
{
  namespace
  {
    /// A value is missed if it lies beyond the range of a cell and its neighbours by so many times
    /// that range. They then show under 5 % of its height.
    constexpr double unseen_ratio = 19.;

    /// Below this share of a variable's largest size lie round-off and the tails of bell curves.
    constexpr double negligible_share = 1e-9;

    /// A tile of up to this many cells along each axis is skipped whole if the formulas' bounds
    /// exceed its cells' range by no more than that range. On a slope this is still stricter than
    /// `unseen_ratio` for one cell.
    constexpr int widest_tile = 8;

    /// Enough parts to close in on a point through all halvings, even at a corner between parts.
    constexpr int most_parts_in_a_cell = 2048;

    /// Bounds stay wide where terms cancel, so a block's search ends after so many parts.
    constexpr int most_parts_in_a_block = 8192;

    /// A lambda has no bounds, and is read at about so many points in the whole domain.
    constexpr double lambda_points = 0x1p16;

    struct MissedValue
    {
      /// How far it lies beyond the cells, over the variable's largest size.
      double weight = 0.;
      std::string text;
    };

    /// The largest magnitude of each primitive variable, in the gas.
    std::vector<double> primitive_sizes(const Problem &problem, const Field &state)
    {
      const BlockMesh &mesh = problem.mesh;
      const int n = problem.physics.n_components();
      std::vector<double> sizes(n);
      CellArray primitive(mesh.cells(), n);
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for_each_box_of(&Band::gas, problem.solid, b, mesh.cells(), [&](const Box &box) {
          problem.physics.to_primitive(state[b].view(), box, primitive.view());
          for (int c = 0; c < n; ++c)
            {
              const ValueRange range = extremes_of(component_of(primitive.view(), c), box);
              sizes[c] = std::max({sizes[c], -range.least, range.greatest});
            }
        });
      mesh.communicator().max(sizes.data(), n);
      return sizes;
    }

    class FeatureSearch
    {
    public:
      FeatureSearch(const Problem &problem, std::vector<double> sizes)
        : problem(problem)
        , mesh(problem.mesh)
        , n(problem.physics.n_components())
        , sizes(std::move(sizes))
        , primitive(mesh.cells().grown(on_axes(mesh.dimension(), 1)), n)
        , shown(n)
        , at_point(n)
      {
        if (const FormulaFunction *known = formulas_of(problem.settings.initial_state))
          bounds.emplace(known->formulas);
      }

      void search_block(const int b, const ConstView conserved)
      {
        level = mesh.block(b).level;
        const Box cells = global_cells(mesh, mesh.block(b));
        if ((bounds && is_constant(cells)) || parts_in_a_cell() <= 1)
          return;

        const Index one = on_axes(mesh.dimension(), 1);
        problem.physics.to_primitive(conserved, mesh.cells().grown(one), primitive.view());
        averages = primitive.view().shifted(cells.begin);
        lattice.reset();
        if (meets_solid(problem.solid, b))
          lattice.emplace(problem.solid->shape, level, cells.grown(one));

        parts_left = bounds ? most_parts_in_a_block : parts_in_a_cell() * cells.count();
        bisect_cells(cells, [&](const Box &box) {
          if (parts_left <= 0 || !has_gas(box))
            return false;
          if (box.count() == 1)
            search_cell(box);
          return box.count() > 1 && !is_plain_tile(box);
        });
      }

      MissedValue worst;

    private:
      /// Where a part is sampled, in widths from its centre. At the centre itself, (x < 0) + (x >
      /// 0) would show a gap of no width.
      static Point off_centre() { return {0.031, 0.017, 0.023}; }

      long long parts_in_a_cell() const
      {
        const double affordable = lambda_points / static_cast<double>(mesh.n_global_cells());
        return bounds ? most_parts_in_a_cell
                      : std::min<long long>(most_parts_in_a_cell, std::llround(affordable));
      }

      bool has_gas(const Box &cells) const
      {
        return !lattice || (!intersection(cells, lattice->cells).empty() &&
                            lattice->phase_of(cells) != ShapeLattice::Phase::solid);
      }

      void enclose(const CellPart &part, const bool is_within_cell)
      {
        bounds->enclose(part.lower(), part.upper(), 0., is_within_cell);
      }

      bool is_constant(const Box &cells)
      {
        enclose(CellPart::of(mesh, level, cells), false);
        return bounds->axes(n) == 0;
      }

      /// Sets `shown` for these cells and their neighbours.
      void read_cells(const Box &cells)
      {
        std::fill(shown.begin(), shown.end(), ValueRange::empty());
        const auto include = [&](const Box &box) {
          for (int c = 0; c < n && has_gas(box); ++c)
            shown[c].include(extremes_of(component_of(averages, c), box));
        };
        const Box around = cells.grown(on_axes(mesh.dimension(), 1));
        if (lattice)
          for_each_index(around, [&](const Index &cell) { include(box_at(cell)); });
        else
          include(around);
      }

      /// How far some values reach beyond `shown`, or 0 if that is under `ratio` times its range.
      double excess(const int c, const ValueRange &values, const double ratio) const
      {
        const double beyond =
          std::max(values.greatest - shown[c].greatest, shown[c].least - values.least);
        return beyond > ratio * (shown[c].greatest - shown[c].least) + negligible_share * sizes[c]
                 ? beyond
                 : 0.;
      }

      /// The axes along which to halve the last enclosed box, since its bounds exceed what the
      /// cells show.
      unsigned doubtful_axes(const double ratio) const
      {
        unsigned axes = 0;
        for (int c = 0; c < n; ++c)
          if (const FormulaBounds::Bound &bound = (*bounds)[c]; excess(c, bound.range, ratio) > 0.)
            axes |= bound.jumps != 0 ? bound.jumps : bound.axes;
        return axes;
      }

      bool is_plain_tile(const Box &cells)
      {
        if (!bounds || std::max({cells.size(0), cells.size(1), cells.size(2)}) > widest_tile)
          return false;
        if (is_constant(cells))
          return true;
        read_cells(cells);
        return doubtful_axes(1.) == 0;
      }

      void search_cell(const Box &cell)
      {
        read_cells(cell);
        const CellPart whole = CellPart::of(mesh, level, cell);
        std::deque<std::pair<CellPart, int>> open = {{whole, 0}};
        for (long long left = parts_in_a_cell(); left > 0 && !open.empty(); --left)
          {
            const auto [part, depth] = open.front();
            open.pop_front();
            if (bounds)
              enclose(part, true);
            const unsigned axes =
              bounds ? doubtful_axes(unseen_ratio) : (1U << mesh.dimension()) - 1;
            if (axes == 0)
              continue;
            --parts_left;
            if (judge_point(part.at(off_centre()), whole))
              return;
            if (depth < CellPart::most_halvings)
              for (const CellPart &half : part.halves(axes))
                open.emplace_back(half, depth + 1);
          }
      }

      /// Returns whether the cells miss the state there.
      bool judge_point(const Point &position, const CellPart &cell)
      {
        if (problem.solid != nullptr && !problem.solid->shape.is_gas(position))
          return false;
        problem.settings.initial_state.evaluate(position, 0., at_point.data());
        bool is_missed = false;
        for (int c = 0; c < n; ++c)
          if (const double beyond = excess(c, {at_point[c], at_point[c]}, unseen_ratio);
              beyond > 0. && std::isfinite(beyond))
            {
              is_missed = true;
              if (const double weight = beyond / std::max(sizes[c], beyond); weight > worst.weight)
                worst = {weight, describe(c, position, cell)};
            }
        return is_missed;
      }

      std::string describe(const int c, const Point &position, const CellPart &cell) const
      {
        const bool is_above = at_point[c] > shown[c].greatest;
        return locate(problem.settings, "Initial state/" + problem.physics.info.primitive[c]) +
               " has a feature that the cells miss: at t = 0 it is " + to_text(at_point[c]) +
               " at " + position_text(position, mesh.dimension()) +
               ",\nbut the cells there, which are " +
               to_text(*std::max_element(cell.widths.begin(), cell.widths.end()), 3) +
               " wide, hold " + (is_above ? "at most " : "at least ") +
               to_text(is_above ? shown[c].greatest : shown[c].least) +
               ".\nIt is far smaller than a cell, and so is lost or spread thin. Use more cells, "
               "or Refinement/Levels with a Region around it.";
      }

      const Problem &problem;
      const BlockMesh &mesh;
      int n;
      std::vector<double> sizes;
      std::optional<FormulaBounds> bounds;

      /// Of the present block. The averages are primitive variables, under global indices.
      int level = 0;
      CellArray primitive;
      ConstView averages;
      std::optional<ShapeLattice> lattice;
      long long parts_left = 0;

      std::vector<ValueRange> shown;
      std::vector<double> at_point;
    };
  } // namespace

  std::string missed_feature(const Problem &problem, const Field &state)
  {
    const Communicator &communicator = problem.mesh.communicator();
    FeatureSearch search(problem, primitive_sizes(problem, state));
    communicator.together([&] {
      for (int b = 0; b < problem.mesh.n_blocks(); ++b)
        if (problem.solid == nullptr || !problem.solid->is_buried(b))
          search.search_block(b, state[b].view());
    });
    return communicator.text_of_greatest(search.worst.weight, search.worst.text);
  }
} // namespace tercet::internal
