#pragma once

#include <tercet/solver/solver.h>

#include "case_fixture.h"

namespace tercet::internal::testing
{
  /// Applies the operator L in dq/dt = L(q, t) to a case's initial state. On polynomials of low
  /// degree it is exact, so each term can be set beside its formula.
  struct RateFixture : CaseFixture
  {
    /// The cells along each axis of the unit box, and their width.
    static constexpr int cells = 12;
    static constexpr double h = 1. / cells;

    using Formula = std::function<double(double x, double y)>;

    struct CellRates
    {
      Point centre;
      std::vector<double> rates;
    };

    /// Of the cells in 1D or 2D that are at least `margin` cells away from every side.
    std::vector<CellRates> rates(const int dimension,
                                 const Overrides &keys,
                                 const int margin = 0,
                                 const double time = 0.) const
    {
      const auto on_each_axis = [&](const int value) {
        return join(std::vector<std::string>(dimension, std::to_string(value)), ",") + "\n";
      };
      const std::string box = "set Dimension = " + std::to_string(dimension) +
                              "\nset End time = 1\nset Boundaries/All = prescribed\n" +
                              "set Mesh/Lower corner = " + on_each_axis(0) +
                              "set Mesh/Upper corner = " + on_each_axis(1) +
                              "set Mesh/Cells = " + on_each_axis(cells) +
                              "set Mesh/Cells per block = " + on_each_axis(cells);
      Solver solver(load(box, keys), built_in_catalogue(), Communicator(MPI_COMM_SELF));
      solver.start();

      const BlockMesh &mesh = solver.mesh();
      const int n = solver.physics().n_components();
      std::vector<CellRates> result;
      const auto write = [&](Field &state) {
        copy_cells(solver.state()[0].view(), mesh.cells(), n, state[0].view());
      };
      const auto read = [&](const Field &field) {
        for_each_index(mesh.cells().grown(on_axes(dimension, -margin)), [&](const Index &cell) {
          result.push_back({mesh.centre_of(0, cell), {}});
          for (int c = 0; c < n; ++c)
            result.back().rates.push_back(field[0].view()(cell, c));
        });
      };
      solver.apply_operator(time, write, read);
      return result;
    }

    /// What `term` adds to the rates of a case in 2D, where the stencils do not reach the sides.
    std::vector<CellRates> added_rates(Overrides keys, const Overrides &term) const
    {
      constexpr int margin = 3;
      const std::vector<CellRates> without = rates(2, keys, margin);
      keys.insert(keys.end(), term.begin(), term.end());
      std::vector<CellRates> result = rates(2, keys, margin);
      for (std::size_t i = 0; i < result.size(); ++i)
        for (std::size_t c = 0; c < result[i].rates.size(); ++c)
          result[i].rates[c] -= without[i].rates[c];
      return result;
    }

    /// The largest distance of one component's rates from a formula of the cell's centre.
    static double error(const std::vector<CellRates> &found, const int c, const Formula &expected)
    {
      double largest = 0.;
      for (const CellRates &cell : found)
        {
          const double distance =
            std::abs(cell.rates[c] - expected(cell.centre[0], cell.centre[1]));
          largest = std::isnan(distance) ? HUGE_VAL : std::max(largest, distance);
        }
      return largest;
    }

    static double error(const std::vector<CellRates> &found, const int c, const double expected)
    {
      return error(found, c, [=](double, double) { return expected; });
    }

    /// The mean of x² over the cell with this centre.
    static double mean_square(const double x) { return x * x + h * h / 12.; }

    /// 1/h in the cell below x = 1/2, -1/h in the one above, and 0 elsewhere: the rates from a flux
    /// of -1 through that face.
    static double across_middle(const double x)
    {
      return std::abs(x - 0.5) > h ? 0. : x < 0.5 ? 1. / h : -1. / h;
    }

    static constexpr double round_off = 1e-11;
  };
} // namespace tercet::internal::testing
