#pragma once

#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/case_file/case_file.h>
#include <tercet/equations/built_in.h>
#include <tercet/formulas/function.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

// What the tests of case files have in common.
namespace tercet::internal::testing
{
  inline std::string repeat(const std::string &text, const std::size_t times)
  {
    return join(std::vector<std::string>(times, text), "");
  }

  inline std::string contents(const std::filesystem::path &path)
  {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
  }

  /// Every value of the settings but their name and origins, with functions sampled.
  inline std::string fingerprint(const Settings &s)
  {
    std::ostringstream out;
    out.precision(17);
    const auto put = [&](const auto &...values) { ((out << values << ' '), ...) << '\n'; };
    const auto put_list = [&](const auto &values) {
      for (const auto &value : values)
        put(value);
      put("end");
    };

    put(s.dimension, s.end_time, s.equation.name, s.equation.gamma, s.mesh.jitter, s.mesh.seed);
    put_list(s.equation.gravity);
    put_list(s.equation.velocity);
    for (const AxisSettings &axis : s.mesh.axes)
      {
        put(axis.lower, axis.upper, axis.cells, axis.cells_per_block, axis.map ? axis.map(.3) : 0.);
        put_list(axis.faces);
      }
    const RefinementSettings &r = s.refinement;
    put(r.levels,
        r.variable,
        r.threshold.value_or(-1.),
        r.interval,
        s.scheme.largest_step.value_or(-1.));
    for (const Point &point : {Point{.1, .05, .3}, Point{.4, .9, .2}, Point{25., -.4, .6}})
      {
        put(r.region && r.region.evaluate(point, .01));
        put(r.highest_level ? r.highest_level.evaluate(point, .01) : -1.);
        for (const BoundarySettings &side : s.boundaries)
          put(side.kind ? int(*side.kind) : -1,
              side.choice ? int(side.choice.evaluate(point, .01)) : -1);
        for (const StateFunction &state :
             {s.initial_state, s.boundary_state, s.exact_solution.state})
          if (std::array<double, 21> primitive = {}; state)
            {
              state.evaluate(point, .01, primitive.data());
              put_list(primitive);
            }
      }
    put(record_of(s.background_state),
        record_of(s.equation.viscosity),
        record_of(s.equation.diffusivity),
        record_of(s.equation.admissible));
    put(record_of(s.wall_temperature), s.equation.prandtl, int(s.mesh.geometry));
    put(join(s.equation.variables, " "),
        join(s.equation.tracers, " "),
        join(s.equation.wall_negates, " "));
    for (int d = 0; d < 3; ++d)
      put(record_of(s.equation.speeds[d][0]),
          record_of(s.equation.speeds[d][1]),
          record_of(s.equation.velocity_field[d]),
          record_of(s.wall_velocity[d]));
    for (const auto &laws : {s.source, s.equation.flux[0], s.equation.flux[1], s.equation.flux[2]})
      for (const auto &[name, law] : laws)
        put(name, record_of(law));

    put(s.scheme.reconstruction,
        s.scheme.flux,
        s.scheme.cfl,
        s.scheme.order_fix,
        int(s.scheme.sources));
    put_list(s.scheme.alpha);
    put(int(s.exact_solution.kind), s.exact_solution.position);

    const OutputSettings &o = s.output;
    const PictureSettings &p = o.picture;
    put(o.directory, o.interval, o.vtu, o.png, o.csv, o.timings, p.variable, p.width);
    put(p.log_scale, p.schlieren, p.block_outlines, p.cell_outlines);
    put(p.slice_direction, p.slice_position.value_or(-1.));
    put_list(p.window);
    put_list(p.range);
    put(p.contours, p.contour_variable, p.streamlines);
    put_list(p.contour_values);
    put_list(p.streamline_vector);
    const CheckpointSettings &c = s.checkpoint;
    put(c.minutes, c.steps, c.stop_after_minutes, c.stop_after_steps);
    return out.str();
  }

  /// A folder of its own for each test, in which it writes and reads cases.
  struct CaseFixture
  {
    using Overrides = std::vector<std::string>;

    std::filesystem::path folder;
    Vocabulary vocabulary = built_in_vocabulary();

    CaseFixture()
    {
      std::string pattern = std::filesystem::temp_directory_path() / "tercet-case-XXXXXX";
      if (mkdtemp(pattern.data()) == nullptr)
        throw Error("Cannot create " + pattern);
      folder = pattern;
    }

    ~CaseFixture()
    {
      std::error_code ignored;
      std::filesystem::remove_all(folder, ignored);
    }

    std::string write(const std::string &name, const std::string &text) const
    {
      std::filesystem::create_directories((folder / name).parent_path());
      std::ofstream(folder / name) << text;
      return folder / name;
    }

    Case read(const std::string &path, const Overrides &overrides = {}) const
    {
      return read_case(path, overrides, vocabulary, Communicator(MPI_COMM_SELF));
    }

    Settings load(const std::string &text, const Overrides &overrides = {}) const
    {
      return read(write("case.prm", text), overrides).settings;
    }
  };

  /// The message of the InputError that `work` throws, or "accepted".
  inline std::string refusal_of(const std::function<void()> &work)
  {
    try
      {
        work();
      }
    catch (const InputError &error)
      {
        return error.what();
      }
    return "accepted";
  }

  /// Empty if `message` holds all the `parts`, and else an account of what it lacks.
  inline std::string lacks(const std::string &message, const std::vector<std::string> &parts)
  {
    for (const std::string &part : parts)
      if (message.find(part) == std::string::npos)
        return "'" + part + "' is not in: " + message;
    return "";
  }

  /// The shipped cases, in a fixed order.
  inline std::set<std::filesystem::path> shipped_cases()
  {
    std::set<std::filesystem::path> paths;
    for (const auto &entry :
         std::filesystem::recursive_directory_iterator(TERCET_SOURCE_DIR "/prm"))
      if (entry.path().extension() == ".prm")
        paths.insert(entry.path());
    return paths;
  }
} // namespace tercet::internal::testing
