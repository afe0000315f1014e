#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/checkpoint/saved_projection.h>
#include <tercet/numerics/vectors.h>
#include <tercet/sampling/state_averager.h>
#include <tercet/scheme/extremes.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tercet::internal
{
  namespace
  {
    /// A part counts as flat against a saved radius if it is at least so many widths from the
    /// centre.
    constexpr double flat_distance = 16.;

    /// Nor is a part halved below this share of the saved cells at the centre.
    constexpr double least_part_share = 0.25;

    /// Shares that are closer are the same but for round-off.
    constexpr double share_round_off = 1e-9;

    std::string geometry_text(const int dimension, const int power)
    {
      return std::to_string(dimension) + "D " +
             std::array{"Cartesian", "cylindrical", "spherical"}[power];
    }
  } // namespace

  SavedProjection::SavedProjection(SavedCells &saved, const Problem &problem)
    : saved(saved)
    , problem(problem)
  {
    match_axes();
    match_variables();
  }

  void SavedProjection::match_axes()
  {
    const int from = saved.dimension();
    const int to = problem.mesh.dimension();
    const int saved_power = saved.axis(from - 1).power();
    const int power = problem.mesh.axis(to - 1).power();
    own_axes.resize(from);
    std::iota(own_axes.begin(), own_axes.end(), 0);

    // A radius spans one more direction of space than its power.
    const bool is_flat = saved_power == 0 && (power == 0 ? from <= to : from < to);
    if (saved_power > 0 && saved_power == power && from <= to)
      own_axes.back() = to - 1;
    else if (saved_power > power && from + saved_power <= to + power && from < to)
      {
        round_axes.resize(1 + saved_power - power);
        std::iota(round_axes.begin(), round_axes.end(), from - 1);
        own_axes.pop_back();
      }
    else if (!is_flat)
      throw InputError(" is " + geometry_text(from, saved_power) + ", which cannot fill this " +
                       geometry_text(to, power) +
                       " mesh.\nA result serves its own geometry, and those that have its symmetry "
                       "and more dimensions.");
    if (power > 0 && problem.settings.start.centre[to - 1] != 0.)
      throw InputError(" cannot be moved off the axis, as " +
                       locate(problem.settings, "Start/Centre") +
                       " asks.\nSet its last entry to 0.");
  }

  void SavedProjection::match_variables()
  {
    const EquationInfo &info = problem.physics.info;
    const bool is_water =
      info.has_bed && saved.names.size() == saved.dimension() + 1UL &&
      std::equal(saved.names.begin(), saved.names.end(), info.conserved.begin());
    has_momentum = is_water || (saved.is_gas && info.is_fluid);
    const auto is_momentum = [&](const std::size_t c, const int dimension) {
      return has_momentum && c >= 1 && static_cast<int>(c) <= dimension;
    };
    std::vector<std::string> lacking;
    std::vector<std::string> spare;
    for (std::size_t c = 0; c < info.conserved.size(); ++c)
      {
        const auto found = std::find(saved.names.begin(), saved.names.end(), info.conserved[c]);
        sources.push_back(
          is_momentum(c, info.dimension) ? -1 : static_cast<int>(found - saved.names.begin()));
        if (sources.back() >= 0 && found == saved.names.end())
          lacking.push_back(info.conserved[c]);
      }
    for (std::size_t c = 0; c < saved.names.size(); ++c)
      if (!is_momentum(c, saved.dimension()) && !contains(info.conserved, saved.names[c]))
        spare.push_back(saved.names[c]);
    if (!lacking.empty() || !spare.empty())
      throw InputError(
        (lacking.empty() ? "" : " lacks " + join(lacking, ", ")) +
        (lacking.empty() || spare.empty() ? "" : ", and") +
        (spare.empty() ? "" : " has " + join(spare, ", ") + ", which this case lacks") +
        ".\nGive both cases the same variables.");
  }

  void
  SavedProjection::add_mean(const SavedCells::Mean &mean, const double share, const Point &outwards)
  {
    sum.covered += share * mean.covered;
    if (mean.with_gas == 0.)
      return;

    Point momentum = {};
    for (std::size_t d = 0; d < own_axes.size() && has_momentum; ++d)
      momentum[own_axes[d]] = mean.values[1 + d];
    for (const int d : round_axes)
      momentum[d] = has_momentum ? outwards[d] * mean.values[saved.dimension()] : 0.;
    for (std::size_t c = 0; c < sources.size(); ++c)
      {
        const double value = sources[c] < 0 ? momentum[c - 1] : mean.values[sources[c]];
        base[c] = sum.with_gas == 0. ? value : base[c];
        sum.values[c] += share * mean.with_gas * (value - base[c]);
      }
    sum.with_gas += share * mean.with_gas;
  }

  bool SavedProjection::add_halves(const std::array<Point, 2> &part,
                                   const double share,
                                   const double radius)
  {
    const auto width = [&](const int d) { return part[1][d] - part[0][d]; };
    const int d = *std::max_element(round_axes.begin(),
                                    round_axes.end(),
                                    [&](const int a, const int b) { return width(a) < width(b); });
    if (width(d) <= std::max(radius / flat_distance,
                             least_part_share * saved.finest_width(saved.dimension() - 1)))
      return false;

    const double middle = 0.5 * (part[0][d] + part[1][d]);
    for (int half = 0; half < 2; ++half)
      {
        std::array<Point, 2> smaller = part;
        smaller[1 - half][d] = middle;
        const double own = d == problem.mesh.radial_direction()
                             ? (smaller[0][d] + smaller[1][d]) / (4. * middle)
                             : 0.5;
        add_part(smaller, own * share);
      }
    return true;
  }

  /// `part` is measured from the saved origin.
  void SavedProjection::add_part(const std::array<Point, 2> &part, const double share)
  {
    std::array<Point, 2> box = {};
    for (std::size_t d = 0; d < own_axes.size(); ++d)
      for (int end = 0; end < 2; ++end)
        box[end][d] = part[end][own_axes[d]];
    if (round_axes.empty())
      return add_mean(saved.mean_over(box, true), share, {});

    // The part stands for the stretch of the radius that has its mean and its variance.
    Point outwards = {};
    Point variances = {};
    for (const int d : round_axes)
      {
        variances[d] = std::pow(part[1][d] - part[0][d], 2) / 12.;
        outwards[d] = 0.5 * (part[0][d] + part[1][d]);
        outwards[d] += d == problem.mesh.radial_direction() ? variances[d] / outwards[d] : 0.;
      }
    const double radius = norm_of(outwards);
    if (add_halves(part, share, radius))
      return;

    double along = 0.;
    double all = 0.;
    for (const int d : round_axes)
      {
        outwards[d] = radius > 0. ? outwards[d] / radius : 0.;
        along += outwards[d] * outwards[d] * variances[d];
        all += variances[d];
      }
    const double mean = std::sqrt(radius * radius + all - along);
    const double reach = std::sqrt(3. * (radius > 0. ? along : all));
    box[0][own_axes.size()] = std::max(mean - reach, 0.);
    box[1][own_axes.size()] = mean + reach;
    add_mean(saved.mean_over(box, false), share, outwards);
  }

  void SavedProjection::overlay_cell(const int level, const Index &index, const View cell)
  {
    const BlockMesh &mesh = problem.mesh;
    std::array<Point, 2> part = {};
    for (int d = 0; d < mesh.dimension(); ++d)
      for (int end = 0; end < 2; ++end)
        part[end][d] = mesh.axis(d).face(level, index[d] + end) - problem.settings.start.centre[d];
    sum.covered = sum.with_gas = 0.;
    sum.values.assign(sources.size(), 0.);
    base = sum.values;
    add_part(part, 1.);
    if (sum.with_gas <= share_round_off)
      return;

    // In a cut cell, what had no gas is taken to be solid again.
    const bool is_cut = problem.solid != nullptr && sum.with_gas < sum.covered &&
                        problem.solid->reading(level, index).phase != ShapeLattice::Phase::gas;
    const double share = is_cut ? sum.covered : sum.with_gas;
    has_met_gas = true;
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        const double value = base[c] + sum.values[c] / sum.with_gas;
        cell({}, c) =
          share > 1. - share_round_off ? value : cell({}, c) + share * (value - cell({}, c));
      }
  }

  void SavedProjection::overlay(const BlockId &id, const View cells)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    std::vector<double> given(n);
    saved.ranges_met.assign(saved.names.size(), ValueRange::empty());
    for_each_index(mesh.cells(), [&](const Index &cell) {
      const Index index = mesh.first_cell(id) + cell;
      const View own = cells.shifted(Index{} - cell);
      const View copy = dense_view(given.data(), box_at({}));
      copy_cells(own, box_at({}), n, copy);

      // A law's admissible states may not include the corners of a saved cell.
      for (const bool has_slopes : {true, false})
        {
          saved.has_slopes = has_slopes;
          copy_cells(copy, box_at({}), n, own);
          overlay_cell(id.level, index, own);
          if (problem.physics.admissible(own, box_at({})))
            return;
        }
      throw InputError(locate(problem.settings, "Start/From") + " gives the cell at " +
                       position_text(mesh.centre(id.level, index), mesh.dimension()) + " " +
                       state_text(problem.physics.info.conserved, own, {}) + ", but " +
                       problem.physics.admissibility_rule + ".");
    });

    std::vector<Detail> &own = details[id] = std::vector<Detail>(n);
    for (int c = 0; c < n; ++c)
      if (sources[c] >= 0)
        own[c] = {saved.ranges_met[sources[c]], extremes_of(component_of(cells, c), mesh.cells())};
  }

  bool SavedProjection::Detail::is_hidden(const double ratio) const
  {
    // The indicator passes over sound that is fainter than this too.
    constexpr double faint_share = 0.003;
    const double beyond = std::max(saved.greatest - shown.greatest, shown.least - saved.least);
    return saved.least <= saved.greatest &&
           beyond > ratio * (shown.greatest - shown.least) +
                      faint_share * std::max(-saved.least, saved.greatest);
  }

  bool SavedProjection::hides_detail(const BlockId &id) const
  {
    const std::vector<Detail> &own = details.at(id);
    return std::any_of(
      own.begin(), own.end(), [](const Detail &detail) { return detail.is_hidden(1.); });
  }

  std::string SavedProjection::lost_variable() const
  {
    constexpr double unseen_ratio = 19.;
    const Communicator &communicator = problem.mesh.communicator();
    for (int c = 0; c < problem.physics.n_components(); ++c)
      {
        Detail whole;
        for (ValueRange Detail::*member : {&Detail::saved, &Detail::shown})
          {
            ValueRange &range = whole.*member;
            for (const BlockId &id : problem.mesh.forest().owned)
              range.include(details.at(id)[c].*member);
            range = {communicator.min(range.least), communicator.max(range.greatest)};
          }
        if (whole.is_hidden(unseen_ratio))
          return problem.physics.info.conserved[c];
      }
    return "";
  }
} // namespace tercet::internal
