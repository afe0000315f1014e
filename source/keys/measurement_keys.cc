#include <tercet/base/characters.h>
#include <tercet/base/features.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/lists.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/keys/rules.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Each formula may use the fields before it.
    void
    read_measurements(const CaseDraft &draft, const Value &value, std::vector<Measurement> &list)
    {
      if (!draft.equation || !draft.problems.is_sound("Output/Fields"))
        return;
      const std::vector<Measurement> &fields = draft.settings.output.fields;
      Scope scope = value.scope;
      scope.add_last_input(gas_share_name);

      std::size_t n_named = 0;
      read_named_formulas(value, [&](const std::string &name, const std::string &formula) {
        for (; n_named < fields.size(); ++n_named)
          scope.add_word(fields[n_named].name, *formulas_of(fields[n_named].function));

        list.push_back({name, scope.measurement(formula)});
      });
    }

    std::string unless_good_measurements(const std::vector<Measurement> &list,
                                         const std::vector<std::string> &taken)
    {
      const std::vector<std::string> names = names_in(list);
      for (const Measurement &measurement : list)
        {
          const std::string &name = measurement.name;
          if (std::count(names.begin(), names.end(), name) > 1)
            return " names " + excerpt(name) + " twice.\nUse distinct names.";
          if (contains(taken, name))
            return " has the name " + name +
                   ", which a variable has already.\nChoose another name.";
          if (name.rfind("vtk", 0) == 0)
            return " has the name " + excerpt(name) +
                   ", but VTK keeps names that start with vtk for itself.\nChoose another name.";
          if (std::string objection = unless_good_names({name}); !objection.empty())
            return objection;
          if (!measurement.function)
            return " has no function for " + name + ".\nGive it one.";
        }
      return "";
    }

    void declare_record_keys(KeyList &keys)
    {
      const CaseDraft &draft = keys.draft;
      OutputSettings &output = keys.settings.output;
      const auto add = [&](const char *name, std::vector<Measurement> &list, const char *meaning) {
        keys
          .add(name,
               "",
               meaning,
               [&draft, &list](const Value &value) { read_measurements(draft, value, list); })
          .read_as(Key::deriving)
          .fixed_by_checkpoints([&list] {
            std::vector<std::string> entries;
            entries.reserve(list.size());
            for (const Measurement &record : list)
              entries.push_back(record.name + " = " + record_of(record.function));
            return list.empty() ? "none" : join(entries, "; ");
          })
          .rule([&draft, &output, &list]() -> std::string {
            if (!draft.equation || list.empty())
              return "";
            if (is_steady(draft.settings))
              return " is set, but the way to a steady state has no time.\nUse Output/Fields, or "
                     "set Steady/Tolerance = none.";
            std::vector<std::string> taken = frame_variables(output, *draft.equation);
            if (draft.settings.solid.shape)
              taken.emplace_back(gas_share_name);
            for (const auto *other : {&output.maxima, &output.time_integrals, &output.arrivals})
              for (std::size_t k = 0; k < other->size() && other != &list; ++k)
                taken.push_back((*other)[k].name);
            return unless_good_measurements(list, taken);
          });
      };
      add("Output/Maxima",
          output.maxima,
          "`name = formula; ...`, as in Fields. Frames gain each cell's largest value so far, and "
          "the summary each probe's.");
      add("Output/Time integrals", output.time_integrals, "The same, for the integral over time.");
      add("Output/Arrivals",
          output.arrivals,
          "`name = test; ...`. The same, for the first time at which the test has held, or `nan`.");
    }

    /// Reads `n` points, one coordinate after the other.
    std::vector<Point> read_points(const Value &value, const int dimension, const int n)
    {
      const std::vector<double> numbers = value.numbers();
      if (static_cast<int>(numbers.size()) != n * dimension)
        {
          const auto form = [&](const char *suffix) {
            return per_axis(dimension, [&](const int d) { return axis_name(d) + suffix; });
          };
          throw InputError("has " + std::to_string(numbers.size()) +
                           (numbers.size() == 1 ? " number" : " numbers") + ", but a " +
                           (n == 1 ? "point " : "line ") + in_dimension(dimension) + " has " +
                           std::to_string(n * dimension) + ".\nWrite " +
                           (n == 1 ? form("") : form("0") + ", " + form("1")) +
                           ", with a semicolon before the next.");
        }
      std::vector<Point> points(n);
      for (int i = 0; i < n * dimension; ++i)
        points[i / dimension][i % dimension] = numbers[i];
      return points;
    }

    void check_point(const Settings &settings,
                     const std::string &key,
                     const std::string &what,
                     const Point &point,
                     Problems &problems)
    {
      const std::string start = ": " + what + " at " + position_text(point, settings.dimension);
      for (int d = 0; d < 3; ++d)
        if (d >= settings.dimension)
          {
            if (point[d] != 0.)
              return problems.report(key,
                                     start + " has a coordinate that does not exist " +
                                       in_dimension(settings.dimension) + ".\nSet that one to 0.");
          }
        else if (const auto extent = sound_extent(settings, d, problems))
          {
            // A map may leave the ends off by round-off.
            constexpr double round_off = 1e-13;
            const double slack = round_off * (extent->back() - extent->front());
            if (!(point[d] >= extent->front() - slack && point[d] <= extent->back() + slack))
              return problems.report(key,
                                     start + " is outside the domain.\nUse " + axis_name(d) +
                                       " from " + to_exact_text(extent->front()) + " to " +
                                       to_exact_text(extent->back()) + ".");
          }
    }

    void check_probes(const Settings &settings, Problems &problems)
    {
      const std::vector<Point> &probes = settings.output.probes;
      for (std::size_t p = 0; p < probes.size(); ++p)
        check_point(
          settings, "Output/Probes", "probe " + std::to_string(p + 1), probes[p], problems);
    }

    std::string lines_record(const Settings &settings)
    {
      // Up to this length a record is the text itself.
      constexpr std::size_t longest = 200;
      const auto text = [&](const Point &point) {
        return per_axis(settings.dimension, [&](const int d) { return to_exact_text(point[d]); });
      };
      std::vector<std::string> lines;
      for (const auto &[start, end] : settings.output.lines)
        lines.push_back(text(start) + ", " + text(end));
      const std::string whole = lines.empty() ? "none" : join(lines, "; ");
      return whole.size() <= longest ? whole
                                     : lines[0] + "; ... #" + std::to_string(text_hash(whole));
    }

    void check_lines(const Settings &settings, Problems &problems)
    {
      const std::string key = "Output/Lines";
      for (std::size_t i = 0; i < settings.output.lines.size(); ++i)
        {
          const auto &[start, end] = settings.output.lines[i];
          const std::string line = "line " + std::to_string(i + 1);
          check_point(settings, key, "the start of " + line, start, problems);
          check_point(settings, key, "the end of " + line, end, problems);
          if (start == end)
            problems.report(key,
                            ": " + line + " starts and ends at " +
                              position_text(start, settings.dimension) +
                              ".\nMove one end, or use Output/Probes for a point.");
        }
    }
  } // namespace

  void declare_measurement_keys(KeyList &keys)
  {
    const CaseDraft &draft = keys.draft;
    const Settings &settings = keys.settings;
    Problems &problems = keys.problems;
    OutputSettings &output = keys.settings.output;

    keys
      .add(
        "Output/Fields",
        "",
        "`name = formula; ...` of the primitive variables, position, time and earlier fields, with "
        "`ddx(v)`, `ddy(v)` and `ddz(v)` of a variable or a formula, and `fluid`, the cell's share "
        "of gas. Frames, probes and lines gain them.",
        [&](const Value &value) { read_measurements(draft, value, output.fields); })
      .read_as(Key::deriving)
      .noted_by_checkpoints([&] { return measurement_record(output.fields); })
      .rule([&] {
        return draft.equation
                 ? unless_good_measurements(output.fields, variable_names(*draft.equation))
                 : "";
      });

    keys
      .add("Output/Integrals",
           "",
           "`name = formula; ...`, as in Fields. Their integrals over the domain go to the history "
           "and the summary.",
           [&](const Value &value) { read_measurements(draft, value, output.integrals); })
      .noted_by_checkpoints([&] { return measurement_record(output.integrals); })
      .rule([&] {
        return draft.equation
                 ? unless_good_measurements(output.integrals, draft.equation->conserved)
                 : "";
      });

    declare_record_keys(keys);

    keys
      .add("Output/Probes",
           "",
           "Points, between semicolons. `probes.csv` gets the variables and fields there at each "
           "step.",
           [&](const Value &value) {
             read_entries(value, limits::probes, [&](const std::string &entry) {
               output.probes.push_back(read_points({entry, value.scope}, settings.dimension, 1)[0]);
             });
           })
      .checked_by([&] { check_probes(settings, problems); });

    keys
      .add("Output/Lines",
           "",
           "`x0, y0, x1, y1; ...`: the two ends of each line. Each frame gets a table of the "
           "variables and fields along it.",
           [&](const Value &value) {
             read_entries(value, limits::measurements, [&](const std::string &entry) {
               const std::vector<Point> ends =
                 read_points({entry, value.scope}, settings.dimension, 2);
               output.lines.push_back({ends[0], ends[1]});
             });
           })
      .checked_by([&] { check_lines(settings, problems); })
      .noted_by_checkpoints([&] { return lines_record(settings); });
  }
} // namespace tercet::internal
