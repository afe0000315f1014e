#include <tercet/operator/variant.h>
#include <tercet/solver/checksum.h>
#include <tercet/solver/solver.h>

#include "case_fixture.h"

#include <boost/test/unit_test.hpp>

using namespace tercet;
using namespace tercet::internal;
using namespace tercet::internal::testing;

namespace same_bits
{
  struct Outcome
  {
    std::uint64_t checksum;
    int longest_strip;
  };

  Outcome after_steps(const Settings &settings, const int n_steps)
  {
    Solver solver(settings, built_in_catalogue(), Communicator(MPI_COMM_SELF));
    solver.start();
    for (int step = 0; step < n_steps; ++step)
      solver.step();
    return {checksum(solver.problem(), solver.state()), longest_strip(solver.problem())};
  }

  /// The first entries of a list, one for each axis.
  std::string on_axes_of(const int dimension, std::vector<std::string> entries)
  {
    entries.resize(dimension);
    return join(entries, ",");
  }

  /// Walls around a unit box, which has rows of `row` cells, and `others` along the other axes.
  std::string closed_box(const int dimension, const int row, const int others)
  {
    const std::string n = std::to_string(others);
    return "set Dimension = " + std::to_string(dimension) +
           "\nset End time = 10\nset Boundaries/All = wall\nset Equation/Name = euler" +
           "\nset Mesh/Lower corner = " + on_axes_of(dimension, {"0", "0", "0"}) +
           "\nset Mesh/Upper corner = " + on_axes_of(dimension, {"1", "1", "1"}) +
           "\nset Mesh/Cells = " + on_axes_of(dimension, {std::to_string(row), n, n}) + "\n";
  }
} // namespace same_bits

BOOST_FIXTURE_TEST_SUITE(same_bits, CaseFixture)

BOOST_AUTO_TEST_CASE(terms_agree_in_every_bit_on_scalars_and_packs)
{
  // A term takes packs wherever a row has room for one, whatever `vectorize` says. Blocks that are
  // two cells long leave no room for a pack of four.
  for (const int dim : {1, 2, 3})
    {
      const std::string gravity = "Equation/Gravity=" + on_axes_of(dim, {"-1", "0", "0"});
      std::vector<Overrides> cases = {
        {"Equation/Gravity=" + on_axes_of(dim, {"x - 2", "1", "-x"})},
        {"Scheme/Flux=HLLC-LM"},
        {"Scheme/Flux=HLLC-LM", "Scheme/Reconstruction=MP5", gravity},
        {"Scheme/Flux=HLLC-LM", "Scheme/Variant=paper", gravity},
        {"Scheme/Flux=HLLC-LM", "Background state/rho=1", "Background state/p=5 - x", gravity},
        {"Equation/Viscosity=0.01*sqrt(T)", "Boundaries/All=noslip"},
        {"Equation/Tracers=dye", "Initial state/dye=sin(9*s)^2", "Equation/Diffusivity=0.01"},
        {"Source/energy=-rho*T*x"}};
      if (dim < 3)
        cases.push_back({"Mesh/Geometry=cylindrical", "Equation/Viscosity=0.01"});

      // The flow is slow and its pressure smooth, or the low-Mach flux would be off.
      const std::string gas = closed_box(dim, 22, 4) + "set Definitions = s = x" +
                              (dim > 1 ? " + 0.3*y" : "") + (dim > 2 ? " - 0.2*z" : "") +
                              "\nset Initial state/rho = 1 + (x > 0.5) + 0.2*sin(7*s)"
                              "\nset Initial state/u = 0.3*cos(11*s)"
                              "\nset Initial state/p = 5 - x + 0.1*sin(5*s)\n";
      for (const Overrides &keys : cases)
        BOOST_TEST_CONTEXT(dim << "D, " << join(keys, ", "))
        {
          Settings settings = load(gas, keys);
          settings.mesh.jitter = dim == 2 ? 0.2 : 0.;
          for (int d = 0; d < dim; ++d)
            settings.mesh.axes[d].cells_per_block = settings.mesh.axes[d].cells;
          const Outcome on_packs = after_steps(settings, 2);

          settings.mesh.axes[0].cells_per_block = 2;
          settings.scheme.vectorize = false;
          const Outcome on_scalars = after_steps(settings, 2);
          BOOST_CHECK_EQUAL(on_scalars.longest_strip, 1);
          BOOST_CHECK_EQUAL(on_scalars.checksum, on_packs.checksum);
        }
    }
}

BOOST_AUTO_TEST_CASE(water_agrees_in_every_bit_on_scalars_and_with_sleeping_blocks)
{
  // Without `vectorize` no block sleeps. The flood wakes some, and leaves others asleep.
  for (const int dim : {1, 2})
    for (const Overrides &keys :
         {Overrides{
            "Equation/Manning=0.05*(x > 0.1)", "Boundaries/Left=inlet", "Boundary state/hu=1"},
          {"Refinement/Levels=1", "Refinement/Region=x > 0.9", "Boundaries/All=outflow"}})
      BOOST_TEST_CONTEXT(dim << "D, " << join(keys, ", "))
      {
        std::string flood = closed_box(dim, 64, 16);
        flood.replace(flood.find("euler"), 5, "shallow water");
        flood += std::string("set Equation/Bed = 0.1*sin(19*x) - x + 0.05*random()") +
                 (dim > 1 ? " + y" : "") + "\nset Initial state/surface = if(x < 0.2, 0.6, -9)" +
                 "\nset Mesh/Cells per block = " + on_axes_of(dim, {"8", "8"}) + "\n";
        Settings settings = load(flood, keys);
        const Outcome on_packs = after_steps(settings, 30);
        settings.scheme.vectorize = false;
        if (settings.refinement.levels == 0)
          settings.mesh.axes[0].cells_per_block = 32;
        BOOST_CHECK_EQUAL(after_steps(settings, 30).checksum, on_packs.checksum);
      }
}

BOOST_AUTO_TEST_CASE(strips_and_skipped_uniform_gas_change_no_bit)
{
  // Without `vectorize` the kernel takes every block by itself, and whole.
  for (const auto &[dim, size] : {std::pair(1, 8), {2, 4}, {2, 8}, {3, 6}})
    for (Overrides keys : {Overrides{},
                           {"Equation/Tracers=dye",
                            "Initial state/dye=0.3 + 0.5*(x < 0.2)",
                            "Equation/Diffusivity=0.001",
                            "Equation/Viscosity=0.001*sqrt(T)",
                            "Scheme/Flux=HLLC-LM"},
                           {"Equation/Viscosity=0.001",
                            "Source/energy=-rho*T*x",
                            "Equation/Gravity=" + on_axes_of(dim, {"-1", "-x", "1"})}})
      BOOST_TEST_CONTEXT(dim << "D, blocks of " << size << ", " << join(keys, ", "))
      {
        const std::string n = std::to_string(size);
        const std::string distance = std::string("(x - 0.25)^2") +
                                     (dim > 1 ? " + (y - 0.25)^2" : "") +
                                     (dim > 2 ? " + (z - 0.25)^2" : "");
        keys.insert(keys.end(),
                    {"Mesh/Cells per block=" + on_axes_of(dim, {n, n, n}),
                     "Mesh/X map=x + 0.05*sin(2*pi*x)",
                     "Initial state/rho=if(x > 0.8, 0.5, 1)",
                     "Initial state/u=0.5",
                     "Initial state/p=if(" + distance + " < 0.01, 10, 1)",
                     "Boundaries/Left=prescribed",
                     "Boundaries/Right=outflow",
                     "Refinement/Levels=" + std::to_string(dim == 3 ? 0 : 1),
                     "Refinement/Variable=p"});
        Settings settings = load(closed_box(dim, dim == 3 ? 24 : 48, dim == 3 ? 12 : 24), keys);
        const int n_steps = dim == 3 ? 2 : 6;
        const Outcome in_strips = after_steps(settings, n_steps);
        settings.scheme.vectorize = false;
        const Outcome block_by_block = after_steps(settings, n_steps);
        BOOST_CHECK_GT(in_strips.longest_strip, 1);
        BOOST_CHECK_EQUAL(block_by_block.longest_strip, 1);
        BOOST_CHECK_EQUAL(in_strips.checksum, block_by_block.checksum);
      }
}

BOOST_AUTO_TEST_SUITE_END()
