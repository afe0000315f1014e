#include <tercet/base/errors.h>
#include <tercet/base/number.h>
#include <tercet/driver/arguments.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace tercet::internal
{
  namespace
  {
    std::string version_text()
    {
      return "Tercet " TERCET_VERSION " (doubles at once: " +
             std::to_string(sizeof(Pack) / sizeof(double)) +
             "; pictures: " + (TERCET_WITH_CAIRO ? "yes" : "no") + ")";
    }
  } // namespace

  Arguments parse_arguments(const std::vector<std::string> &words)
  {
    Arguments arguments;
    CLI::App app("Solves a hyperbolic conservation law to third order, alone or under mpirun.",
                 "tercet");
    app.add_option("case", arguments.path, "The case file; also as JSON or XML")
      ->type_name("CASE.prm");
    app
      .add_option("--set",
                  arguments.overrides,
                  "Override a key, as in \"Mesh/Cells=256,256\", or one definition, as in "
                  "\"Definitions/mach=3\"; the last one wins")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
    CLI::Option *convergence =
      app
        .add_option("--convergence",
                    arguments.n_meshes,
                    "Run N meshes, doubling Cells each time, and report errors and orders")
        ->type_name("N")
        ->check(CLI::Range(1, 30).description(""));
    CLI::Option *resume = app.add_flag(
      "--resume", arguments.resume, "Continue from the newest sound checkpoint, if there is one");
    CLI::Option *overwrite = app
                               .add_flag("--overwrite",
                                         arguments.overwrite,
                                         "Start afresh in the folder of an unfinished run")
                               ->excludes(resume);
    CLI::Option *check = app.add_flag(
      "--check", arguments.check, "Validate the case and print its size, without writing anything");
    app
      .add_option("--export",
                  arguments.export_name,
                  "Write the newest checkpoint as NAME.png, NAME.vtu or NAME.csv, without running")
      ->type_name("NAME")
      ->excludes(convergence, resume, overwrite, check);
    app.add_flag("--print-parameters",
                 arguments.print_parameters,
                 "Print a case file with every key, its meaning and its default");
    app.add_flag("--print-key-reference", arguments.print_key_reference)->group("");
    app.set_version_flag("--version", version_text(), "Print the version");
    app.footer("Exit status: 0 finished, 1 failed while running, 2 bad input, 3 stopped early with "
               "a checkpoint.");

    const std::string hint =
      "\nUse: tercet CASE.prm [--set KEY=VALUE]... See tercet --help for more.";
    try
      {
        app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
      }
    catch (const CLI::Success &)
      {
        arguments.answer = app.count("--help") > 0 ? app.help() : version_text() + "\n";
        return arguments;
      }
    catch (const CLI::ParseError &error)
      {
        throw InputError(error.what() + hint);
      }

    const bool prints = arguments.print_parameters || arguments.print_key_reference;
    if (prints && words.size() > 1)
      throw InputError("--print-parameters prints the defaults, and takes no other argument.\n"
                       "A run writes the values that it uses to parameters.prm.");
    if (!prints && arguments.path.empty())
      throw InputError("No case file was given." + hint);
    return arguments;
  }
} // namespace tercet::internal
