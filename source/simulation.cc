#include <tercet/base/duplicate_communicator.h>
#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/case_file/files.h>
#include <tercet/driver/run.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/paths.h>
#include <tercet/shapes/signed_distance.h>
#include <tercet/simulation.h>
#include <tercet/solver/checksum.h>
#include <tercet/solver/error_norms.h>

namespace tercet
{
  using namespace internal;

  namespace
  {
    Case case_from(const CaseFile &file, const Catalogue &catalogue, const Communicator &ranks)
    {
      return read_case(file.path, file.overrides, catalogue.vocabulary(), ranks);
    }

    Case case_from(const Settings &settings, const Catalogue &catalogue, const Communicator &ranks)
    {
      ranks.together([&] { validate(settings, catalogue.vocabulary()); });
      Case result = {settings, ""};
      try
        {
          result.settings.output.directory = expanded_path(settings.output.directory, ranks);
        }
      catch (const InputError &error)
        {
          throw InputError("Output/Directory = " + settings.output.directory + " " + error.what());
        }
      return result;
    }

    RunOptions run_options(const SimulationOptions &options)
    {
      RunOptions result;
      result.log = options.log;
      result.resume = options.resume;
      result.overwrite = options.overwrite;
      result.catch_signals = options.catch_signals;
      return result;
    }

    /// Calls `visit` with each of this rank's cells, its averages in `field`, and where those lie.
    template <typename AnyField, typename Visitor>
    void visit_cells(const Solver &solver, AnyField &field, const Visitor &visit)
    {
      const BlockMesh &mesh = solver.mesh();
      std::vector<double> averages(solver.physics().n_components());
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for_each_index(mesh.cells(), [&](const Index &local) {
          const double share = gas_share(solver.solid(), b, local);
          if (share == 0.)
            return;
          const int level = mesh.block(b).level;
          const Index global = mesh.first_cell(mesh.block(b)) + local;
          const Cell cell = {mesh.centre(level, global),
                             mesh.widths(level, global),
                             share * mesh.volume(level, global),
                             level};
          for (int c = 0; c < solver.physics().n_components(); ++c)
            averages[c] = field[b].view()(local, c);
          visit(cell, averages, field[b].view().shifted(Index{} - local));
        });
    }
  } // namespace

  Settings read_settings(const CaseFile &file, MPI_Comm communicator, const Extensions &extensions)
  {
    const DuplicateCommunicator duplicate(communicator);
    return case_from(file, catalogue_with(extensions), duplicate.get()).settings;
  }

  FieldFunction read_shape(const std::string &path, MPI_Comm communicator)
  {
    const DuplicateCommunicator duplicate(communicator);
    const Communicator ranks = duplicate.get();
    FileCache files(ranks);
    const auto shape = std::make_shared<SignedDistance>(
      path, files.read(path, limits::shape_bytes, "a shape").bytes);
    Scope scope;
    scope.add_function("shape", shape);
    return scope.function(shape->n_arguments() == 2 ? "shape(x, y)" : "shape(x, y, z)");
  }

  struct Simulation::Implementation
  {
    template <typename Input>
    Implementation(const Input &input, MPI_Comm original, const SimulationOptions &options)
      : communicator(original)
      , catalogue(catalogue_with(options.extensions))
      , run(case_from(input, catalogue, communicator.get()),
            catalogue,
            communicator.get(),
            run_options(options))
    {}

    DuplicateCommunicator communicator;
    Catalogue catalogue;
    Run run;
  };

  Simulation::Simulation(const CaseFile &file,
                         MPI_Comm communicator,
                         const SimulationOptions &options)
    : implementation(std::make_shared<Implementation>(file, communicator, options))
  {}

  Simulation::Simulation(const Settings &settings,
                         MPI_Comm communicator,
                         const SimulationOptions &options)
    : implementation(std::make_shared<Implementation>(settings, communicator, options))
  {}

  std::shared_ptr<Solver> Simulation::solver() const
  {
    return {implementation, &implementation->run.solver};
  }

  void Simulation::step(const double stop)
  {
    if (at_end() && internal::is_steady(solver()->settings()))
      throw InputError("The steady run has ended.\nTest at_end() before step().");
    if (at_end())
      throw InputError("The simulation is at its end time, " + to_text(time()) +
                       ".\nTest at_end() before step().");
    if (!(stop > time()))
      throw InputError("A step cannot stop at t = " + to_exact_text(stop) +
                       ", which is not after the present t = " + to_exact_text(time()) + ".");
    implementation->run.step(stop);
  }

  void Simulation::run()
  {
    implementation->run.finish();
  }

  bool Simulation::at_end() const
  {
    return solver()->at_end();
  }

  bool Simulation::stopped_early() const
  {
    return implementation->run.stopped_early();
  }

  double Simulation::time() const
  {
    return solver()->progress().time;
  }

  long long Simulation::n_steps() const
  {
    return solver()->progress().step;
  }

  long long Simulation::n_cells() const
  {
    return solver()->mesh().n_global_cells();
  }

  const Settings &Simulation::settings() const
  {
    return solver()->settings();
  }

  const std::vector<std::string> &Simulation::conserved_names() const
  {
    return solver()->physics().info.conserved;
  }

  std::vector<std::string> Simulation::warnings() const
  {
    std::vector<std::string> texts;
    for (const Warning &warning : solver()->progress().warnings)
      texts.push_back(warning.text);
    return texts;
  }

  std::vector<double> Simulation::integrals()
  {
    return solver()->statistics().integrals;
  }

  std::vector<ErrorNorms> Simulation::errors()
  {
    if (!solver()->exact_solution())
      throw InputError(locate(settings(), "Exact solution/Kind") +
                       " = none, so there are no errors to measure.\n"
                       "Set it to initial state, formulas or riemann.");
    return error_norms(solver()->problem(), solver()->state(), solver()->exact_solution(), time());
  }

  std::string Simulation::checksum()
  {
    return checksum_text(internal::checksum(solver()->problem(), solver()->state()));
  }

  void Simulation::read_cells(
    const std::function<void(const Cell &, const std::vector<double> &averages)> &read) const
  {
    visit_cells(*solver(), solver()->state(), [&](const Cell &cell, auto &averages, ConstView) {
      read(cell, averages);
    });
  }

  void Simulation::change_cells(
    const std::function<void(const Cell &, std::vector<double> &averages)> &change)
  {
    const std::size_t n = conserved_names().size();
    const auto change_cell = [&](const Cell &cell, std::vector<double> &averages, const View to) {
      change(cell, averages);
      if (averages.size() != n)
        throw InputError("A cell was given " + std::to_string(averages.size()) +
                         " averages instead of " + std::to_string(n) + ". No cell was changed.");
      for (std::size_t c = 0; c < n; ++c)
        to({}, static_cast<int>(c)) = averages[c];
    };
    solver()->change_state([&](Field &field) {
      implementation->communicator.get().together(
        [&] { visit_cells(*solver(), field, change_cell); });
    });
  }
} // namespace tercet
