// Prints the seconds of a cell-step with some changes to a case, over those without them. The runs
// take turns, so all meet the same disturbances. A semicolon parts the settings of one variant.
//
//     costs TURNS CASE.prm "KEY=VALUE;..." "CHANGE=VALUE;..."...

#include <tercet/base/mpi_scope.h>
#include <tercet/case_file/case_file.h>
#include <tercet/equations/built_in.h>
#include <tercet/solver/solver.h>

#include <iostream>
#include <sstream>

namespace
{
  using namespace tercet::internal;

  std::unique_ptr<Solver> start(const std::string &file, const std::string &keys)
  {
    std::vector<std::string> overrides;
    std::istringstream stream(keys);
    for (std::string key; std::getline(stream, key, ';');)
      overrides.push_back(key);
    const Communicator world(MPI_COMM_WORLD);
    auto solver =
      std::make_unique<Solver>(read_case(file, overrides, built_in_vocabulary(), world).settings,
                               built_in_catalogue(),
                               world);
    solver->start();
    return solver;
  }

  /// The first step of a turn brings the run back into the cache.
  double seconds_of_turn(Solver &solver)
  {
    solver.step();
    const double start = seconds_now();
    const long long before = solver.progress().cell_steps;
    for (int step = 0; step < (solver.settings().dimension == 3 ? 1 : 3); ++step)
      solver.step();
    return (seconds_now() - start) / static_cast<double>(solver.progress().cell_steps - before);
  }

  void compare(const std::vector<std::string> &words)
  {
    const std::unique_ptr<Solver> plain = start(words.at(1), words.at(2));
    for (std::size_t k = 3; k < words.size(); ++k)
      {
        const std::unique_ptr<Solver> changed = start(words[1], words[2] + ";" + words[k]);
        std::vector<double> ratios(std::stoi(words[0]));
        for (double &ratio : ratios)
          ratio = seconds_of_turn(*changed) / seconds_of_turn(*plain);
        std::sort(ratios.begin(), ratios.end());
        std::cout << ratios.at(ratios.size() / 2) << std::endl;
      }
  }
} // namespace

int main(int argc, char **argv)
{
  const tercet::MpiScope mpi(argc, argv);
  try
    {
      compare({argv + 1, argv + argc});
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << '\n';
      return 1;
    }
}
