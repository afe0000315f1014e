#pragma once

#include <tercet/base/errors.h>
#include <tercet/base/norms.h>
#include <tercet/base/settings.h>
#include <tercet/extension.h>

#include <mpi.h>

#include <iosfwd>
#include <limits>
#include <memory>

namespace tercet
{
  namespace internal
  {
    class Solver;
  }

  template <int dim>
  class DG0View;

  /// A case file, and changes to it.
  struct CaseFile
  {
    /// Each override looks like "Mesh/Cells=256,256". The last one of a key wins.
    explicit CaseFile(std::string path, std::vector<std::string> overrides = {})
      : path(std::move(path))
      , overrides(std::move(overrides))
    {}

    std::string path;
    std::vector<std::string> overrides;
  };

  /// The settings of a case file, to be changed further in C++. Collective.
  Settings
  read_settings(const CaseFile &file, MPI_Comm communicator, const Extensions &extensions = {});

  /// The distance to the outline or the STL surface in a file, negative inside, as `Shapes` gives
  /// it. Collective.
  /// @throws InputError if the file cannot be used.
  FieldFunction read_shape(const std::string &path, MPI_Comm communicator);

  /// What a simulation needs besides its case. Later releases add members, so set them by name.
  struct SimulationOptions
  {
    Extensions extensions;

    /// Where the first rank reports the setup, the progress and the result. Null for nowhere.
    std::ostream *log = nullptr;

    /// As `--resume`: goes on from the output folder's newest sound checkpoint, if there is one.
    bool resume = false;

    /// As `--overwrite`: allows a fresh start in the folder of an unfinished run.
    bool overwrite = false;

    /// While the simulation lives, turns SIGUSR1, SIGTERM and a first SIGINT into an early stop.
    bool catch_signals = false;
  };

  /// One finite volume.
  struct Cell
  {
    Point centre = {};

    /// 0 beyond the case's dimension.
    Point widths = {};

    /// A length in 1D, and an area in 2D; with a radius, the volume of the ring or the shell. At a
    /// solid it is that of the gas; cells without any are never visited.
    double volume = 0.;

    /// Refinements above the base mesh.
    int level = 0;
  };

  /// A mesh with a state on it that advances in time, and its output folder, if it has one.
  ///
  /// The constructors, the destructor and every function that is not const are collective. They
  /// throw the same Error on every rank, and never end the process.
  class Simulation
  {
  public:
    /// Sets up the mesh and the initial state on a duplicate of `communicator`, and writes the
    /// first frame; or resumes. MPI must have been started, as by an MpiScope.
    /// @throws InputError with all that is wrong with the case.
    Simulation(const CaseFile &file, MPI_Comm communicator, const SimulationOptions &options = {});

    /// The same from settings, which must be equal on all ranks.
    Simulation(const Settings &settings,
               MPI_Comm communicator,
               const SimulationOptions &options = {});

    Simulation(Simulation &&) noexcept = default;
    Simulation &operator=(Simulation &&) noexcept = default;

    /// Regrids if that is due, takes one step, and writes what is due. The step is cut short to end
    /// exactly at `stop`, at a frame's time or at the end time.
    /// @throws RunError if the run cannot go on. The state is then the last sound one, which after
    /// a blow-up is that of an earlier step.
    void step(double stop = std::numeric_limits<double>::infinity());

    /// Steps until at_end() or stopped_early(), and writes and reports the summary.
    void run();

    /// Whether the time is the end time.
    bool at_end() const;

    /// Whether a signal or a limit in Settings::checkpoint asked to stop after the last step, which
    /// then has its checkpoint if there is an output folder. step() goes on regardless.
    bool stopped_early() const;

    double time() const;
    long long n_steps() const;

    /// On all ranks together.
    long long n_cells() const;

    const Settings &settings() const;

    /// The order of all averages, integrals and errors.
    const std::vector<std::string> &conserved_names() const;

    /// The doubts about the result so far, as in summary.json. A sound run has none.
    std::vector<std::string> warnings() const;

    /// Of each conserved variable over the domain.
    std::vector<double> integrals();

    /// Each conserved variable's distance from the exact cell averages.
    /// @throws InputError if the case has no exact solution.
    std::vector<ErrorNorms> errors();

    /// A hash of every cell's place and bits, as in summary.json. The rank count plays no part.
    std::string checksum();

    /// Calls `read` with each of this rank's cells and its averages of the conserved variables.
    void read_cells(
      const std::function<void(const Cell &, const std::vector<double> &averages)> &read) const;

    /// As read_cells(), but takes the averages as `change` leaves them. It must not communicate.
    /// If it throws or gives an inadmissible state on any rank, this throws and no cell changes.
    void
    change_cells(const std::function<void(const Cell &, std::vector<double> &averages)> &change);

  private:
    template <int dim>
    friend class DG0View;

    /// Keeps the whole simulation alive.
    std::shared_ptr<internal::Solver> solver() const;

    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace tercet
