#include <tercet/base/errors.h>
#include <tercet/driver/launcher.h>

#include <unistd.h>

#include <cstdlib>

namespace tercet::internal
{
  namespace
  {
    /// 0 if the variable is not set.
    long number_in_environment(const char *variable)
    {
      const char *text = std::getenv(variable);
      return text != nullptr ? std::strtol(text, nullptr, 10) : 0;
    }

    void require_no_copies(const char *variable, const std::string &launcher, const char *remedy)
    {
      if (const long n = number_in_environment(variable); n > 1)
        throw InputError(launcher + " has started " + std::to_string(n) +
                         " processes, but MPI has not joined them, so each would run the whole "
                         "case.\n" +
                         remedy + " If you do mean separate runs, give each its own " +
                         "Output/Directory and unset " + variable + ".");
    }
  } // namespace

  void require_joined_ranks(const Communicator &world)
  {
    if (world.size() > 1)
      return;

    // A shell or an mpirun within a step passes on the step's variables, but is itself the task.
    if (const long task = number_in_environment("SLURM_TASK_PID"); task == 0 || task == ::getpid())
      require_no_copies("SLURM_STEP_NUM_TASKS",
                        "srun",
                        "Use srun --mpi=pmix, or the kind in srun --mpi=list that your MPI needs.");

    // The launchers of Open MPI, and of MPICH and its kin.
    for (const char *variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})
      require_no_copies(
        variable, "The launcher", "Use the mpirun of the MPI that Tercet was built with.");
  }
} // namespace tercet::internal
