#include <tercet/base/config.h>
#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/driver/convergence_study.h>
#include <tercet/driver/descriptions.h>
#include <tercet/output/convergence_table.h>

namespace tercet::internal
{
  namespace
  {
    /// The overrides that halve every cell of a mesh.
    std::vector<std::string> halving(const Settings &settings)
    {
      std::vector<std::string> overrides;
      std::vector<std::string> cells;
      for (int d = 0; d < settings.dimension; ++d)
        {
          const AxisSettings &axis = settings.mesh.axes[d];
          cells.push_back(std::to_string(2LL * axis.cells));
          if (axis.faces.empty())
            continue;
          std::string faces = to_exact_text(axis.faces.front());
          for (std::size_t i = 1; i < axis.faces.size(); ++i)
            faces += "," + to_exact_text(0.5 * (axis.faces[i - 1] + axis.faces[i])) + "," +
                     to_exact_text(axis.faces[i]);
          overrides.push_back(axis_key(d, "faces") + "=" + faces);
        }
      overrides.push_back("Mesh/Cells=" + join(cells, ","));
      return overrides;
    }

    /// Reads the case for every mesh, so that one that cannot run is refused before any has.
    std::vector<Case> read_meshes(const std::string &path,
                                  const std::vector<std::string> &overrides,
                                  const Settings &coarsest,
                                  const int n_meshes,
                                  const Catalogue &catalogue,
                                  const Communicator &communicator)
    {
      std::vector<Case> cases;
      for (int mesh = 0; mesh < n_meshes; ++mesh)
        {
          std::vector<std::string> all = overrides;
          if (mesh > 0)
            for (const std::string &change : halving(cases.back().settings))
              all.push_back(change);
          const long long cells = static_cast<long long>(coarsest.mesh.axes[0].cells) << mesh;
          all.push_back("Output/Directory=" + coarsest.output.directory + "/cells-" +
                        std::to_string(cells));
          cases.push_back(read_case(path, all, catalogue.vocabulary(), communicator));

          const Settings &settings = cases.back().settings;
          const int n_components = catalogue.make_physics(settings)->n_components();
          MemoryBudget(settings, n_components, communicator).require_base_mesh(settings);
        }
      return cases;
    }
  } // namespace

  bool study_convergence(const std::string &path,
                         const std::vector<std::string> &overrides,
                         const int n_meshes,
                         const Catalogue &catalogue,
                         const Communicator &communicator,
                         const RunOptions &options)
  {
    const Settings coarsest =
      read_case(path, overrides, catalogue.vocabulary(), communicator).settings;
    if (coarsest.exact_solution.kind == ExactSolutionSettings::Kind::none)
      throw InputError(locate(coarsest, "Exact solution/Kind") +
                       " = none, but --convergence measures errors against an exact solution.\n"
                       "Set it to initial state, formulas or riemann.");

    Log log(communicator.is_root() ? options.log : nullptr, false);
    RunOptions quiet = options;
    quiet.progress_only = true;
    const std::vector<Case> cases =
      read_meshes(path, overrides, coarsest, n_meshes, catalogue, communicator);

    // A folder that forbids its run is found before any other is changed.
    FolderLock lock(coarsest, communicator);
    for (const Case &input : cases)
      {
        const FolderLock is_free(input.settings, communicator);
        choose_start(input.settings, catalogue, communicator, options);
      }

    // A signal between two runs stops the second.
    std::optional<StopSignals> signals;
    if (options.catch_signals)
      signals.emplace();

    ConvergenceTable table;
    for (const Case &input : cases)
      {
        Run run(input, catalogue, communicator, quiet);
        if (table.cells.empty()) // Only now is the input known to be good.
          lock.claim();
        const Summary summary = run.finish();
        if (run.stopped_early())
          return false;
        table.variables = summary.equation.conserved;
        table.cells.push_back(input.settings.mesh.axes[0].cells);
        table.errors.push_back(summary.errors);
        log.say(log_line("Mesh " + std::to_string(table.cells.size()),
                         std::to_string(summary.cells) + " cells, " +
                           std::to_string(summary.progress.step) + " steps, in " +
                           input.settings.output.directory));
      }

    const std::string &directory = coarsest.output.directory;
    communicator.on_root([&] { write_convergence(table, directory, coarsest.name); });
    log.say("\n" + convergence_text(table) + "\n" +
            log_line("Results", directory + "/convergence.csv") +
            (TERCET_WITH_CAIRO ? log_line("Picture", directory + "/convergence.png") : ""));
    return true;
  }
} // namespace tercet::internal
