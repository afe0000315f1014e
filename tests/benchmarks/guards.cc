// Prints what the guards of positivity cost while they are idle: the time of a case's steps over
// their time with only the check for non-finite states. The two runs take turns, so both
// meet the same disturbances.
//
//     guards STEPS CASE.prm [KEY=VALUE...]

#include <tercet/base/mpi_scope.h>
#include <tercet/case_file/case_file.h>
#include <tercet/equations/built_in.h>
#include <tercet/equations/euler.h>
#include <tercet/scheme/physics_for.h>
#include <tercet/solver/solver.h>

#include <iostream>

namespace
{
  using namespace tercet::internal;

  struct UnguardedEuler : Euler<2>
  {
    void admissible() = delete;
  };

  double seconds_of_step(Solver &solver)
  {
    const double start = seconds_now();
    solver.step();
    return seconds_now() - start;
  }

  double median_ratio(const std::vector<std::string> &words)
  {
    const Communicator world(MPI_COMM_WORLD);
    const tercet::Settings settings =
      read_case(words.at(1), {words.begin() + 2, words.end()}, built_in_vocabulary(), world)
        .settings;
    Catalogue catalogue = built_in_catalogue();
    Solver guarded(settings, catalogue, world);
    for (Catalogue::EquationEntry &entry : catalogue.equations)
      entry.make = [](const EquationInfo &info, const tercet::Settings &given) {
        return std::make_unique<PhysicsFor<UnguardedEuler>>(
          UnguardedEuler{{given.equation.gamma}}, info, given.scheme.flux);
      };
    Solver unguarded(settings, catalogue, world);
    guarded.start();
    unguarded.start();

    std::vector<double> ratios(std::stoi(words.at(0)));
    for (double &ratio : ratios)
      ratio = seconds_of_step(guarded) / seconds_of_step(unguarded);
    std::sort(ratios.begin(), ratios.end());
    return ratios.at(ratios.size() / 2);
  }
} // namespace

int main(int argc, char **argv)
{
  const tercet::MpiScope mpi(argc, argv);
  try
    {
      std::cout << median_ratio({argv + 1, argv + argc}) << '\n';
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << '\n';
      return 1;
    }
}
