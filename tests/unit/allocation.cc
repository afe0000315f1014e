#include <tercet/case_file/case_file.h>
#include <tercet/equations/built_in.h>
#include <tercet/measurements/integral_meter.h>
#include <tercet/output/probe_log.h>
#include <tercet/watch/watch.h>

#include <boost/test/unit_test.hpp>

#include <cstdlib>

namespace
{
  thread_local long long n_allocations = 0;
}

[[gnu::noinline]] void *operator new(const std::size_t bytes)
{
  ++n_allocations;
  if (void *memory = std::malloc(bytes > 0 ? bytes : 1))
    return memory;
  throw std::bad_alloc();
}

void *operator new(const std::size_t bytes, const std::nothrow_t &) noexcept
{
  ++n_allocations;
  return std::malloc(bytes > 0 ? bytes : 1);
}

[[gnu::noinline]] void operator delete(void *memory) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void *memory, std::size_t) noexcept
{
  std::free(memory);
}

BOOST_AUTO_TEST_SUITE(allocation)

BOOST_AUTO_TEST_CASE(a_step_allocates_nothing_between_regrids)
{
  using namespace tercet::internal;
  const Communicator world(MPI_COMM_WORLD);
  const std::multimap<std::string, std::vector<std::string>> cases = {
    {"examples/sod", {"Mesh/Cells per block=50"}},
    {"examples/sod",
     {"Boundaries/Left=prescribed", "Boundary state/rho=1 + (t > 0.002)", "Boundary state/p=1"}},
    {"examples/lake", {"Mesh/Cells=32,16", "Source/h=1e-3*sin(t)"}},
    {"examples/slotted-cylinder", {"Refinement/Levels=1", "Refinement/Interval=100"}},
    {"examples/jet", {"Mesh/Cells=48,16", "Equation/Viscosity=0.001", "Equation/Gravity=-1,0"}},
    {"examples/nozzle", {"Mesh/Cells=96,16"}},
    {"examples/valley", {"Mesh/Cells=64,32", "Refinement/Interval=100"}},
    {"examples/cone", {"Mesh/Cells=48,24", "Mesh/Cells per block=8,8", "Equation/Gravity=-1,0"}},
    {"examples/vortex-street",
     {"Mesh/Cells=48,32", "Equation/Viscosity=1e-3*sqrt(T)", "Boundaries/Wall temperature=11+t"}},
    {"examples/cold-shear", {"Refinement/Interval=100"}},
    {"examples/blast-3d",
     {"Mesh/Cells=8,8,8", "Mesh/Cells per block=4,4,4", "Refinement/Interval=100"}},
    {"paper/double-mach", {"Mesh/Cells=72,24", "Refinement/Levels=1", "Refinement/Interval=100"}}};

  for (const auto &[name, overrides] : cases)
    {
      const std::string path = TERCET_SOURCE_DIR "/prm/" + name + ".prm";
      Solver solver(read_case(path, overrides, built_in_vocabulary(), world).settings,
                    built_in_catalogue(),
                    world);
      const long long before_start = n_allocations;
      solver.start();

      // These steps include a look at the sides.
      constexpr int warm_up = 2;
      constexpr int steps = 16;
      Watch watch(solver);
      for (int step = 0; step < warm_up; ++step)
        watch.step(HUGE_VAL);
      const long long before = n_allocations;
      for (int step = 0; step < steps; ++step)
        {
          const long long earlier = n_allocations;
          const bool has_notes = !watch.step(HUGE_VAL).empty();
          const long long count = n_allocations - earlier;
          BOOST_CHECK_MESSAGE(has_notes || count == 0, name << " allocated " << count << " times");
        }

      // This shows that allocations are seen.
      BOOST_CHECK_GT(before, before_start);
    }
}

BOOST_AUTO_TEST_CASE(probes_and_integrals_allocate_nothing)
{
  using namespace tercet::internal;
  const Communicator world(MPI_COMM_WORLD);
  const std::vector<std::string> overrides = {"Mesh/Cells per block=50",
                                              "Output/Fields=slope = ddx(p)",
                                              "Output/Integrals=work = u*slope",
                                              "Output/Probes=0.5; 1"};
  Solver solver(
    read_case(TERCET_SOURCE_DIR "/prm/examples/sod.prm", overrides, built_in_vocabulary(), world)
      .settings,
    built_in_catalogue(),
    world);
  solver.start();
  IntegralMeter meter(solver.settings(), solver.mesh(), solver.physics(), nullptr, nullptr);
  PointSampler sampler(solver.problem(), solver.settings().output.probes);
  sampler.locate();

  const long long before = n_allocations;
  meter.measure(solver.state_with_ghosts(), 0.);
  sample_state(sampler, solver);
  const long long after = n_allocations;
  BOOST_TEST(after == before);
}

BOOST_AUTO_TEST_SUITE_END()
