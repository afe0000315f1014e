// Prints what a guard costs while it is idle: the time of a case's steps over their time without
// it. The two runs take turns, so both meet the same disturbances. Without the guards of
// positivity, which are those of a 2D gas, only the check for non-finite states is left.
//
//     guards positivity|watch TURNS CASE.prm [KEY=VALUE...]

#include <tercet/base/mpi_scope.h>
#include <tercet/case_file/case_file.h>
#include <tercet/equations/built_in.h>
#include <tercet/gas/euler.h>
#include <tercet/scheme/physics_for.h>
#include <tercet/watch/watch.h>

#include <iostream>

namespace
{
  using namespace tercet::internal;

  struct UnguardedEuler : Euler<2>
  {
    void admissible() = delete;
  };

  /// A turn is long enough for one look at the sides.
  template <typename Stepper>
  double seconds_of_turn(Stepper &stepper)
  {
    const double start = seconds_now();
    for (int step = 0; step < 16; ++step)
      stepper.step(HUGE_VAL);
    return seconds_now() - start;
  }

  double median_ratio(const std::vector<std::string> &words)
  {
    const Communicator world(MPI_COMM_WORLD);
    const bool is_of_watch = words.at(0) == "watch";
    const tercet::Settings settings =
      read_case(words.at(2), {words.begin() + 3, words.end()}, built_in_vocabulary(), world)
        .settings;
    Catalogue catalogue = built_in_catalogue();
    Solver guarded(settings, catalogue, world);
    for (Catalogue::EquationEntry &entry : catalogue.equations)
      if (!is_of_watch)
        entry.make = [](const EquationInfo &info, const tercet::Settings &given) {
          return std::make_unique<PhysicsFor<UnguardedEuler>>(
            UnguardedEuler{{given.equation.gamma}}, info, given.scheme.flux);
        };
    Solver unguarded(settings, catalogue, world);
    guarded.start();
    unguarded.start();

    Watch watch(guarded);
    std::vector<double> ratios(std::stoi(words.at(1)));
    for (double &ratio : ratios)
      ratio = (is_of_watch ? seconds_of_turn(watch) : seconds_of_turn(guarded)) /
              seconds_of_turn(unguarded);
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
