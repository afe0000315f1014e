#include <tercet/base/errors.h>
#include <tercet/base/mpi_scope.h>
#include <tercet/driver/arguments.h>
#include <tercet/driver/check.h>
#include <tercet/driver/convergence_study.h>
#include <tercet/driver/export.h>
#include <tercet/driver/launcher.h>
#include <tercet/driver/stop_signals.h>
#include <tercet/program.h>
#include <tercet/simulation.h>

#include <array>
#include <csignal>
#include <iostream>

namespace tercet
{
  using namespace internal;

  namespace
  {
    enum ExitStatus
    {
      finished = 0,
      failed = 1,
      bad_input = 2,
      stopped_early = 3
    };

    template <typename Options>
    Options options_from(const Arguments &arguments)
    {
      Options options;
      options.log = &std::cout;
      options.resume = arguments.resume;
      options.overwrite = arguments.overwrite;
      options.catch_signals = true;
      return options;
    }

    ExitStatus
    obey(const Arguments &arguments, const Extensions &extensions, const Communicator &communicator)
    {
      const Catalogue catalogue = catalogue_with(extensions);
      if (arguments.answer.empty() && !arguments.path.empty())
        require_joined_ranks(communicator);
      if (arguments.check || arguments.export_name)
        StopSignals::release(); // These have no step to finish.
      Log log(communicator.is_root() ? &std::cout : nullptr, false);
      const CaseFile file(arguments.path, arguments.overrides);

      if (!arguments.answer.empty())
        log.say(arguments.answer);
      else if (arguments.print_parameters)
        log.say(documented_defaults(catalogue.vocabulary()));
      else if (arguments.print_key_reference)
        log.say(key_reference(catalogue.vocabulary()));
      else if (arguments.check)
        log.say(
          check(read_settings(file, communicator.handle(), extensions), catalogue, communicator));
      else if (arguments.export_name)
        log.say(export_checkpoint(*arguments.export_name,
                                  read_settings(file, communicator.handle(), extensions),
                                  catalogue,
                                  communicator));
      else if (arguments.n_meshes > 0)
        {
          const bool is_complete = study_convergence(file.path,
                                                     file.overrides,
                                                     arguments.n_meshes,
                                                     catalogue,
                                                     communicator,
                                                     options_from<RunOptions>(arguments));
          return is_complete ? finished : stopped_early;
        }
      else
        {
          auto options = options_from<SimulationOptions>(arguments);
          options.extensions = extensions;
          Simulation simulation(file, communicator.handle(), options);
          simulation.run();
          return simulation.stopped_early() ? stopped_early : finished;
        }
      return finished;
    }

    /// Only the root rank writes. A failure that one rank meets alone aborts them all.
    ExitStatus run_command_line(const std::vector<std::string> &arguments,
                                const Extensions &extensions,
                                const Communicator &communicator)
    {
      try
        {
          return obey(parse_arguments(arguments), extensions, communicator);
        }
      catch (const Error &error)
        {
          if (communicator.is_root())
            std::cerr << error.what() << std::endl;
          return dynamic_cast<const InputError *>(&error) != nullptr ? bad_input : failed;
        }
      catch (const std::exception &error)
        {
          const bool is_memory = dynamic_cast<const std::bad_alloc *>(&error) != nullptr;
          std::cerr << "Rank " << communicator.rank()
                    << " failed: " << (is_memory ? "out of memory" : error.what()) << std::endl;
          if (communicator.size() > 1)
            MPI_Abort(communicator.handle(), failed);
          return failed;
        }
    }
  } // namespace

  int run_program(int argc, char **argv, const Extensions &extensions)
  {
    // A file that passes its size limit is then an error that names it, and not a crash.
    std::signal(SIGXFSZ, SIG_IGN);

    // The libraries get no arguments: PETSc would act on some, and warn of the others.
    std::array<char *, 2> name_only = {argv[0], nullptr};
    int n_names = 1;
    char **names = name_only.data();

    // A request to stop is kept for the run even if it comes while the libraries start. One of
    // them, PETSc, resets the handler of SIGTERM.
    const StopSignals while_starting;
    const MpiScope mpi(n_names, names);
    const StopSignals once_started;

    return run_command_line({argv + 1, argv + argc}, extensions, Communicator(MPI_COMM_WORLD));
  }
} // namespace tercet
