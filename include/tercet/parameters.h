#pragma once

#include <tercet/base/errors.h>
#include <tercet/base/settings.h>
#include <tercet/extension.h>

#include <mpi.h>

namespace dealii
{
  class ParameterHandler;
}

namespace tercet
{
  /// Declares every key of a case, with its default and its meaning, in the handler's current
  /// subsection. An entry that is there already stays as it is.
  ///
  /// The keys of the variables in `Equation/Variables` and `Equation/Tracers` are declared when the
  /// handler reads those two, so a file must name its variables before it uses them.
  void declare_parameters(dealii::ParameterHandler &handler, const Extensions &extensions = {});

  /// The settings in the handler's current subsection, where declare_parameters() was called with
  /// the same extensions. Paths are relative to the working folder, and the case is named "case".
  /// Collective: the first rank's values count.
  /// @throws InputError with all that is wrong with the case.
  Settings read_settings(const dealii::ParameterHandler &handler,
                         MPI_Comm communicator,
                         const Extensions &extensions = {});
} // namespace tercet
