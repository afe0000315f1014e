#include <tercet/base/sweep.h>
#include <tercet/media/interface_finder.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    constexpr int readings_per_cell = 4;
    /// How many readings to either side of a face are looked at.
    constexpr int readings_around = 3 * readings_per_cell;

    /// The cell within the domain that stands for one beyond it.
    int image_within(const Axis &axis, const int level, int cell)
    {
      cell = axis.wrapped(level, cell);
      while (cell < 0 || cell >= axis.n_cells(level))
        cell = axis.mirrored(level, cell);
      return cell;
    }

    /// Readings are numbered from the lower end of the axis. Mirrored ones have mirrored bits.
    /// Unless the medium `goes_on`, one beyond a side is that of its image.
    double
    position_of_reading(const Axis &axis, const int level, long long reading, const bool goes_on)
    {
      const long long end = 1LL * readings_per_cell * axis.n_cells(level);
      const long long period = axis.is_periodic() ? end : 2 * end;
      if (!goes_on)
        {
          reading = (reading % period + period) % period;
          reading = std::min(reading, 2 * end - reading);
        }
      const auto part =
        static_cast<int>((reading % readings_per_cell + readings_per_cell) % readings_per_cell);
      const auto cell = static_cast<int>((reading - part) / readings_per_cell);
      if (part == 0)
        return axis.face(level, cell);
      const double centre = axis.centre(level, cell);
      return part == 2 ? centre : 0.5 * (centre + axis.face(level, cell + part / 2));
    }

    /// The readings of one formula around a face.
    struct Readings
    {
      const double *values;
      std::ptrdiff_t step;
      /// Of the interval from each reading to the next.
      const double *inverse_gaps;

      double at(const int k) const { return values[k * step]; }
      double slope(const int k) const { return std::abs(at(k + 1) - at(k)) * inverse_gaps[k]; }

      /// Whether one interval between the two centres is far steeper than those beside it. The
      /// gentler of two on each side counts, for the sake of thin layers.
      bool jump() const
      {
        constexpr double round_off = 1e-11;
        constexpr double least_steepening = 2.;
        for (int k = -2; k < 2; ++k)
          if (std::abs(at(k + 1) - at(k)) > round_off * (std::abs(at(k + 1)) + std::abs(at(k))) &&
              slope(k) > least_steepening * (std::min(slope(k - 1), slope(k - 2)) +
                                             std::min(slope(k + 1), slope(k + 2))))
            return true;
        return false;
      }

      /// Between the centres on either side of reading k.
      double ratio(const int k) const
      {
        const auto [least, most] =
          std::minmax({std::abs(at(k - 2)), std::abs(at(k)), std::abs(at(k + 2))});
        return most / least;
      }

      /// Whether the values differ by a large factor between the two centres, or are the tail of
      /// such a change. One that passes through 0 nearby, like a velocity, does so however smooth
      /// it is.
      bool is_steep() const
      {
        constexpr double most_ratio = 1.75;
        constexpr double least_tail = 1.01;
        if (!(ratio(0) > least_tail &&
              std::max({ratio(-readings_per_cell), ratio(0), ratio(readings_per_cell)}) >
                most_ratio))
          return false;
        for (int k = -readings_around; k <= readings_around; ++k)
          if (!(at(k) / at(0) > 0.))
            return false;
        return true;
      }
    };

    std::vector<Formula> formulas_in(const Medium &medium)
    {
      std::vector<Formula> all = medium.coefficients;
      all.insert(all.end(), medium.fluxes.begin(), medium.fluxes.end());
      return all;
    }
  } // namespace

  InterfaceFinder::InterfaceFinder(const Medium &medium,
                                   const BlockMesh &mesh,
                                   const bool is_system,
                                   const std::array<bool, 6> &open_sides)
    : mesh(mesh)
    , open_sides(open_sides)
    , n_formulas(static_cast<int>(formulas_in(medium).size()))
    , first_steep(is_system ? static_cast<int>(medium.coefficients.size()) : n_formulas)
    , rows(formulas_in(medium), longest_stretch)
  {
    for (const Formula &formula : formulas_in(medium))
      for (int d = 0; d < mesh.dimension(); ++d)
        axes |= formula.depends_on(d) ? 1U << d : 0U;
  }

  bool InterfaceFinder::find(
    const int level, const Box &faces, const int d, const double time, const View jumps)
  {
    if ((axes >> d & 1) == 0)
      return false;

    // Along an axis that nothing depends on, one reading stands for all.
    std::array<std::vector<double>, 3> lists;
    for (int e = 0; e < 3; ++e)
      for (int i = 0; e != d && i < ((axes >> e & 1) != 0 ? faces.size(e) : 1); ++i)
        lists[e].push_back(
          e < mesh.dimension()
            ? mesh.axis(e).centre(level, image_within(mesh.axis(e), level, faces.begin[e] + i))
            : 0.);
    std::vector<double> inverse_gaps;
    for (int j = -readings_around; j <= readings_per_cell * (faces.size(d) - 1) + readings_around;
         ++j)
      {
        const Axis &axis = mesh.axis(d);
        const int cell = faces.begin[d] + (j + readings_around) / readings_per_cell -
                         readings_around / readings_per_cell;
        const long long reading = 1LL * readings_per_cell * faces.begin[d] + j;
        lists[d].push_back(
          position_of_reading(axis, level, reading, open_sides[2 * d + (reading > 0 ? 1 : 0)]));
        inverse_gaps.push_back(1. / axis.width(level, image_within(axis, level, cell)));
      }

    const Box all = box_of({static_cast<int>(lists[0].size()),
                            static_cast<int>(lists[1].size()),
                            static_cast<int>(lists[2].size())});
    CellArray values(all, n_formulas);
    for_each_stretch(all, [&](const Index &first, const int count) {
      rows(points_of(
        {lists[0].data(), lists[1].data(), lists[2].data()}, time, first, count, nullptr, 0));
      for (int k = 0; k < n_formulas; ++k)
        std::copy_n(rows[k], count, &values.view()(first, k));
    });

    bool found = false;
    const std::ptrdiff_t step = values.view().offset(moved({}, d, 1));
    for_each_index(all.with_range(d, 0, faces.size(d)), [&](const Index &face) {
      Index reading = face;
      reading[d] = readings_per_cell * face[d] + readings_around;
      for (int k = 0; k < n_formulas; ++k)
        if (const Readings around = {&values.view()(reading, k), step, &inverse_gaps[reading[d]]};
            around.jump() || (k >= first_steep && around.is_steep()))
          {
            Box same = box_at(faces.begin + face);
            for (int e = 0; e < 3; ++e)
              if ((axes >> e & 1) == 0)
                same = same.with_range(e, faces.begin[e], faces.end[e]);
            fill_cells(1., same, 1, jumps);
            found = true;
          }
    });
    return found;
  }
} // namespace tercet::internal
