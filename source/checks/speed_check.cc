#include <tercet/base/number.h>
#include <tercet/base/text.h>
#include <tercet/checks/speed_check.h>
#include <tercet/numerics/eigenvalues.h>
#include <tercet/numerics/jacobian.h>
#include <tercet/problem/alpha.h>
#include <tercet/sampling/state_averager.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

namespace tercet::internal
{
  namespace
  {
    /// As shares of the fastest wave. Round-off splits a multiple eigenvalue by nearly as much.
    constexpr double speed_tolerance = 3e-3;
    constexpr double imaginary_tolerance = 3e-2;
    constexpr double imaginary_weight = speed_tolerance / imaginary_tolerance;

    /// The cube root of round-off suits central differences. Speeds are judged only where both of
    /// these increments give the same ones, to this share of the tolerance.
    constexpr std::array<double, 2> relative_increments = {1e-5, 1.3e-6};
    constexpr double agreement = 1. / 3.;

    /// If the weighted imaginary speed is under this share of the amount by which the given speeds
    /// miss the real ones, the message is about that miss.
    constexpr double least_elliptic_share = 0.01;

    class SpeedCheck
    {
    public:
      SpeedCheck(const Problem &problem, std::vector<double> scales, const double time)
        : problem(problem)
        , scales(std::move(scales))
        , time(time)
        , n(problem.physics.n_components())
        , state(box_at({}), n)
        , values(box_at({}), n + 2)
        , jacobian(box_of({1, n + 1, 1}), n)
      {}

      void check(const ConstView cells, const Index &cell, const Point &position)
      {
        const PointPlace place(position, time);
        for (int d = 0; d < problem.mesh.dimension(); ++d)
          {
            given = {HUGE_VAL, -HUGE_VAL};
            const auto coarse = own_waves(cells, cell, d, place, relative_increments[0]);
            const auto fine = own_waves(cells, cell, d, place, relative_increments[1]);
            if (coarse && fine &&
                std::max({std::abs(coarse->real.slowest - fine->real.slowest),
                          std::abs(coarse->real.fastest - fine->real.fastest),
                          imaginary_weight * std::abs(coarse->imaginary - fine->imaginary)}) <=
                  agreement * speed_tolerance * fine->fastest)
              judge(d, *coarse, position);
          }
      }

      double fastest = 0.;
      double excess = 0.;
      std::string message;

    private:
      struct OwnWaves
      {
        WaveSpeeds<double> real = {HUGE_VAL, -HUGE_VAL};
        double imaginary = 0.;
        double fastest = 0.;
      };

      /// From the flux's Jacobian, if that is finite. Leaves the cell's own `state` and `values`.
      std::optional<OwnWaves> own_waves(const ConstView cells,
                                        const Index &cell,
                                        const int d,
                                        const Place &place,
                                        const double share)
      {
        const View f = values.view();
        std::vector<double> increments(n);
        const auto flux = [&](const int moved_variable, const double sign) {
          copy_cells(cells, box_at({}), n, state.view(), cell);
          if (moved_variable >= 0)
            state.view()({}, moved_variable) += sign * increments[moved_variable];
          problem.physics.point_fluxes(state.view(), box_at({}), d, place, f);
          given = {std::min(given.slowest, f({}, n)), std::max(given.fastest, f({}, n + 1))};
          return [f](const int k) { return &f({}, k); };
        };

        // A variable's flux over the speed has its units, and gives it a size where it is near 0.
        flux(-1, 0.);
        const double speed = std::max(std::abs(f({}, n)), std::abs(f({}, n + 1)));
        for (int c = 0; c < n; ++c)
          {
            const double scale = scales[c] > 0. ? scales[c] : HUGE_VAL;
            const double size =
              std::max(std::abs(cells(cell, c)),
                       speed > 0. ? std::min(std::abs(f({}, c)) / speed, scale) : 0.);
            increments[c] = share * (size > 0. ? size : share * (scales[c] > 0. ? scales[c] : 1.));
          }
        find_jacobian(
          Differences::central,
          1,
          n,
          flux,
          [&](const int c) { return &increments[c]; },
          jacobian.view());
        flux(-1, 0.);

        std::vector<double> matrix;
        for (int k = 0; k < n; ++k)
          for (int c = 0; c < n; ++c)
            if (!std::isfinite(matrix.emplace_back(jacobian.view()({0, c, 0}, k))))
              return std::nullopt;
        OwnWaves own;
        for (const std::complex<double> &value : eigenvalues(matrix, n))
          own = {
            {std::min(own.real.slowest, value.real()), std::max(own.real.fastest, value.real())},
            std::max(own.imaginary, value.imag()),
            std::max(own.fastest, std::abs(value))};
        return own;
      }

      void judge(const int d, const OwnWaves &waves, const Point &position)
      {
        const ConstView f = values.view();
        const WaveSpeeds<double> &own = waves.real;
        const double imaginary = waves.imaginary;
        fastest = std::max(fastest, waves.fastest);
        const double outside = std::max(given.slowest - own.slowest, own.fastest - given.fastest);
        const double elliptic = imaginary * imaginary_weight;
        if (!(std::max(outside, elliptic) > excess))
          return;

        excess = std::max(outside, elliptic);
        const Physics &physics = problem.physics;
        const std::string where = " at " + position_text(position, physics.dimension()) +
                                  ", t = " + to_text(time) + ", where " +
                                  state_text(physics.info.conserved, state.view(), {});
        message =
          physics.flux.speed_keys[d] +
          (elliptic > least_elliptic_share * outside && imaginary > imaginary_tolerance * fastest
             ? " cannot bound the waves" + where + ": the flux has the imaginary speed " +
                 to_text(imaginary, 4) +
                 " there.\nThe law is not hyperbolic. Check the fluxes' signs."
             : " gives " + to_text(f({}, n), 4) + " and " + to_text(f({}, n + 1), 4) + where +
                 ", but the flux's own waves run from " + to_text(own.slowest, 4) + " to " +
                 to_text(own.fastest, 4) +
                 ".\nGive the slowest and the fastest wave, or bounds on them, with their signs.");
      }

      const Problem &problem;
      std::vector<double> scales;
      double time;
      int n;
      /// At a kink of the flux, the speeds beside it count too.
      WaveSpeeds<double> given = {};
      CellArray state;
      /// The flux, and then the slowest and the fastest speed.
      CellArray values;
      CellArray jacobian;
    };

    std::set<Index> cells_to_check(const Problem &problem, const ConstView state, const BlockId &id)
    {
      const BlockMesh &mesh = problem.mesh;
      constexpr double most_cells = 1e4;
      const auto stride = static_cast<int>(std::ceil(
        std::pow(static_cast<double>(mesh.n_global_cells()) / most_cells, 1. / mesh.dimension())));
      std::set<Index> chosen;
      for (int c = 0; c < problem.physics.n_components(); ++c)
        {
          Index least = {};
          Index greatest = {};
          for_each_index(mesh.cells(), [&](const Index &cell) {
            least = state(cell, c) < state(least, c) ? cell : least;
            greatest = state(cell, c) > state(greatest, c) ? cell : greatest;
            const Index global = mesh.first_cell(id) + cell;
            if (c == 0 && global[0] % stride + global[1] % stride + global[2] % stride == 0)
              chosen.insert(cell);
          });
          chosen.insert({least, greatest});
        }
      return chosen;
    }
  } // namespace

  std::string check_speeds(const Problem &problem, const Field &state, const double time)
  {
    if (problem.physics.flux.speed_keys.empty())
      return "";

    const BlockMesh &mesh = problem.mesh;
    SpeedCheck speeds(problem, variable_scales(problem, state), time);
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for (const Index &cell : cells_to_check(problem, state[b].view(), mesh.block(b)))
          speeds.check(state[b].view(), cell, mesh.centre_of(b, cell));
    });

    const double excess = mesh.communicator().max(speeds.excess);
    if (excess <= speed_tolerance * mesh.communicator().max(speeds.fastest))
      return "";
    return mesh.communicator().first_text(speeds.excess == excess ? speeds.message : "");
  }
} // namespace tercet::internal
