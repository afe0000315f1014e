#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/errors.h>

namespace tercet::internal
{
  /// Keeps Tercet's messages apart from the user's, and from those of other simulations.
  class DuplicateCommunicator
  {
  public:
    explicit DuplicateCommunicator(MPI_Comm original)
    {
      if (!mpi_is_running())
        throw Error("MPI is not running.\nCreate a tercet::MpiScope, or deal.II's "
                    "MPI_InitFinalize, at the start of main().");
      if (original == MPI_COMM_NULL)
        throw InputError("The communicator is MPI_COMM_NULL.\nCreate a simulation only on the "
                         "ranks that take part in it.");
      MPI_Comm_dup(original, &handle);
    }

    DuplicateCommunicator(const DuplicateCommunicator &) = delete;

    ~DuplicateCommunicator()
    {
      if (mpi_is_running())
        MPI_Comm_free(&handle);
    }

    Communicator get() const { return Communicator(handle); }

  private:
    static bool mpi_is_running()
    {
      int has_started = 0;
      int has_ended = 0;
      MPI_Initialized(&has_started);
      MPI_Finalized(&has_ended);
      return has_started != 0 && has_ended == 0;
    }

    MPI_Comm handle = MPI_COMM_NULL;
  };
} // namespace tercet::internal
