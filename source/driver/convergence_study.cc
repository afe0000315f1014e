#include <tercet/base/config.h>
#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/driver/convergence_study.h>
#include <tercet/driver/descriptions.h>
#include <tercet/driver/mesh_comparison.h>
#include <tercet/driver/notes.h>
#include <tercet/driver/study_report.h>
#include <tercet/files/files.h>
#include <tercet/measurements/loads.h>
#include <tercet/output/convergence_table.h>
#include <tercet/output/load_study.h>

#include <filesystem>

namespace tercet::internal
{
  namespace
  {
    bool has_exact_solution(const Settings &settings)
    {
      return settings.exact_solution.kind != ExactSolutionSettings::Kind::none;
    }

    /// The overrides that give an axis the halves of its cells, whatever has placed their faces.
    void add_halved_axis(const MeshSettings &mesh, const int d, std::vector<std::string> &overrides)
    {
      const Axis axis(mesh, d, false);
      std::string faces = to_exact_text(axis.lower());
      for (int i = 1; i <= axis.n_cells(0); ++i)
        faces += "," + to_exact_text(0.5 * (axis.face(0, i - 1) + axis.face(0, i))) + "," +
                 to_exact_text(axis.face(0, i));
      overrides.push_back(axis_key(d, "faces") + "=" + faces);
      overrides.push_back(axis_key(d, "map") + "=" + axis_name(d));
    }

    /// The overrides that double the cells of a mesh. Meshes that are compared with each other must
    /// nest, which rules out a new jitter, and a map under refinement.
    std::vector<std::string> halving(const Settings &settings)
    {
      const bool must_nest = !has_exact_solution(settings);
      std::vector<std::string> overrides;
      std::vector<std::string> cells;
      std::array<std::vector<std::string>, 2> corners;
      for (int d = 0; d < settings.dimension; ++d)
        {
          const AxisSettings &axis = settings.mesh.axes[d];
          cells.push_back(std::to_string(2LL * axis.cells));
          const bool is_halved =
            !axis.faces.empty() || (must_nest && (settings.mesh.jitter > 0. ||
                                                  (axis.map && settings.refinement.levels > 0)));
          if (is_halved)
            {
              MeshSettings mesh = settings.mesh;
              mesh.jitter = must_nest ? mesh.jitter : 0.;
              add_halved_axis(mesh, d, overrides);
            }
          const auto end = [&](const double given) {
            return to_exact_text(is_halved && axis.map && axis.faces.empty() ? axis.map(given)
                                                                             : given);
          };
          corners[0].push_back(end(axis.lower));
          corners[1].push_back(end(axis.upper));
        }
      if (must_nest && !overrides.empty())
        overrides.insert(overrides.end(),
                         {"Mesh/Jitter=0",
                          "Mesh/Lower corner=" + join(corners[0], ","),
                          "Mesh/Upper corner=" + join(corners[1], ",")});

      // Second differences fall to a quarter, so that else a finer mesh would be refined less.
      if (const RefinementSettings &refinement = settings.refinement;
          must_nest && refinement.levels > 0 && !refinement.threshold)
        overrides.push_back("Refinement/Sensitivity=" + to_exact_text(4. * refinement.sensitivity));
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
          MemoryBudget(settings, *catalogue.make_physics(settings), communicator)
            .require_base_mesh(settings);
        }
      return cases;
    }

    /// Each topic is told once, for the coarsest mesh that has it.
    void add_new_warnings(const Summary &summary, const int mesh, std::vector<Warning> &warnings)
    {
      for (const Warning &warning : summary.progress.warnings)
        if (std::none_of(warnings.begin(), warnings.end(), [&](const Warning &known) {
              return known.topic == warning.topic;
            }))
          warnings.push_back(
            {warning.topic, "On mesh " + std::to_string(mesh + 1) + ": " + warning.text});
    }

    struct StudyTexts
    {
      std::string figures;
      std::string files;
    };

    StudyTexts write_tables(const ConvergenceTable &table,
                            MeshComparison &comparison,
                            const LoadStudy &loads,
                            const Settings &coarsest,
                            const Communicator &communicator)
    {
      const std::string &directory = coarsest.output.directory;
      const std::string estimate = directory + "/convergence-estimate.csv";
      const std::string forces = directory + "/convergence-forces.csv";
      communicator.on_root([&] {
        std::filesystem::remove(estimate);
        std::filesystem::remove(forces);
        if (coarsest.solid.shape)
          write_file(forces, loads.csv_text());
        write_convergence(table, directory, coarsest.name);
      });
      return {convergence_text(table) + "\n" +
                (table.has_differences ? comparison.conclude(table, estimate) + "\n" : "") +
                loads.text(),
              directory + "/convergence.csv" + (table.has_differences ? "\n" + estimate : "") +
                (coarsest.solid.shape ? "\n" + forces : "")};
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
    if (!has_exact_solution(coarsest) && n_meshes < 2)
      throw InputError(
        locate(coarsest, "Exact solution/Kind") +
        " = none, and without an exact solution --convergence 1 has nothing to compare with.\n"
        "Use 3 meshes or more for an order and an estimate of the error.");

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
    table.has_differences = !has_exact_solution(coarsest);
    MeshComparison comparison;
    LoadStudy loads = {all_load_names(coarsest), {}, {}};
    std::vector<Warning> warnings;
    StudyReport report(cases.front(), coarsest.output.directory, lock, communicator);
    for (int mesh = 0; mesh < n_meshes; ++mesh)
      {
        const Settings &settings = cases[mesh].settings;
        const std::string name = "Mesh " + std::to_string(mesh + 1);
        std::unique_ptr<Run> run;
        Summary summary;
        try
          {
            run = std::make_unique<Run>(cases[mesh], catalogue, communicator, quiet);
            if (mesh == 0) // Only now is the input known to be good.
              lock.claim();
            report.start_mesh(settings);
            summary = run->finish();
          }
        catch (const Error &error)
          {
            report.break_off(name + " has failed. " + error.what());
            throw;
          }
        if (run->stopped_early())
          {
            report.break_off(name + " has stopped. --resume goes on with the study.");
            return false;
          }
        const std::string line = log_line(name,
                                          std::to_string(summary.cells) + " cells, " +
                                            std::to_string(summary.progress.step) + " steps, in " +
                                            settings.output.directory);
        log.say(line);
        add_new_warnings(summary, mesh, warnings);
        report.finish_mesh(line, run->n_frames(), warnings);

        loads.cells.push_back(settings.mesh.axes[0].cells);
        loads.values.push_back(summary.loads);
        table.variables = summary.equation.conserved;
        if (table.has_differences)
          comparison.add(std::move(run), table);
        else
          {
            table.cells.push_back(settings.mesh.axes[0].cells);
            table.errors.push_back(summary.errors);
          }
      }

    const StudyTexts texts = write_tables(table, comparison, loads, coarsest, communicator);
    log.say("\n" + texts.figures + log_line("Results", texts.files) +
            report.conclude(texts.figures) +
            (TERCET_WITH_CAIRO ? log_line("Picture", coarsest.output.directory + "/convergence.png")
                               : "") +
            describe_warnings(warnings));
    return true;
  }
} // namespace tercet::internal
