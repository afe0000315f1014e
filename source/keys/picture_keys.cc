#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/keys/rules.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    void read_slice(PictureSettings &picture, const Value &value)
    {
      const std::size_t equals = value.text.find('=');
      const auto axis = match(value.text.substr(0, equals), {"x", "y", "z"});
      if (!axis)
        throw InputError(
          "does not start with an axis.\nWrite it like z = 0.5, or z for the middle.");
      picture.slice_direction = axis->front() - 'x';
      if (equals != std::string::npos)
        picture.slice_position = value.scope.constant(value.text.substr(equals + 1));
    }

    bool is_interval(const double lower, const double upper)
    {
      return lower < upper && std::isfinite(upper - lower);
    }

    void check_slice(const Settings &settings, Problems &problems)
    {
      const std::string key = "Output/Picture slice";
      const int direction = settings.output.picture.slice_direction;
      const std::optional<double> position = settings.output.picture.slice_position;
      if (settings.dimension < 3)
        {
          if (position || direction != PictureSettings().slice_direction)
            report_inapplicable(key, in_dimension(settings.dimension), problems);
          return;
        }
      if (direction < 0 || direction > 2)
        return problems.report(
          key, " has direction " + std::to_string(direction) + ".\nUse 0, 1 or 2 for x, y or z.");

      const auto extent = sound_extent(settings, direction, problems);
      if (position && extent && !(*position >= extent->front() && *position <= extent->back()))
        problems.report(key,
                        " at " + axis_name(direction) + equals({*position}) +
                          " misses the domain.\nUse a position from " + to_text(extent->front()) +
                          " to " + to_text(extent->back()) + ".");
    }

    void check_window(const Settings &settings, Problems &problems)
    {
      const std::string key = "Output/Picture window";
      const std::vector<double> &window = settings.output.picture.window;
      if (window.empty() || !problems.is_sound("Output/Picture slice"))
        return;

      std::vector<int> directions;
      std::vector<std::string> ends;
      for (int d = 0; d < settings.dimension; ++d)
        if (d != settings.output.picture.slice_direction)
          {
            directions.push_back(d);
            ends.push_back("lower " + axis_name(d) + ", upper " + axis_name(d));
          }
      const std::string list = ".\nList " + join(ends, ", ") + ".";
      if (window.size() != 2 * directions.size())
        return problems.report(key,
                               equals(window) + " does not have " +
                                 std::to_string(2 * directions.size()) + " entries" + list);

      for (std::size_t i = 0; i < directions.size(); ++i)
        {
          const std::string axis = axis_name(directions[i]);
          const auto extent = sound_extent(settings, directions[i], problems);
          if (!is_interval(window[2 * i], window[2 * i + 1]))
            problems.report(key, equals(window) + " does not rise in " + axis + list);
          else if (extent &&
                   (window[2 * i] >= extent->back() || window[2 * i + 1] <= extent->front()))
            problems.report(key,
                            equals(window) + " misses the domain, which spans " + axis + " = " +
                              to_text(extent->front()) + " to " + to_text(extent->back()) + list);
        }
    }

    void check_range(const PictureSettings &picture, Problems &problems)
    {
      const std::string key = "Output/Picture range";
      const std::vector<double> &range = picture.range;
      if (range.empty())
        return;
      if (range.size() != 2 || !is_interval(range[0], range[1]))
        problems.report(key,
                        equals(range) + " is not two rising values.\nList the lowest and the "
                                        "highest value to show, or use auto.");
      else if (picture.log_scale && !picture.schlieren && range[0] <= 0.)
        problems.report(key,
                        equals(range) + " does not fit a log scale.\nStart above 0, or set "
                                        "Picture log scale = false.");
    }

    std::vector<std::string> drawable_names(const CaseDraft &draft)
    {
      std::vector<std::string> names = frame_variables(draft.settings.output, *draft.equation);
      for (const std::string &name : record_names(draft.settings.output))
        names.push_back(name);
      if (draft.settings.solid.shape)
        names.emplace_back(gas_share_name);
      names.emplace_back("level");
      return names;
    }
  } // namespace

  void declare_picture_keys(KeyList &keys)
  {
    const CaseDraft &draft = keys.draft;
    const Settings &settings = keys.settings;
    Problems &problems = keys.problems;
    PictureSettings &picture = keys.settings.output.picture;

    keys
      .add(
        "Output/Picture variable",
        "",
        "A primitive variable, a field, `level`, or with a solid `fluid`. Empty for the first; in "
        "1D, for all of them.",
        [&](const Value &value) {
          if (draft.equation)
            picture.variable = value.spelled_as(drawable_names(draft));
        })
      .rule([&] {
        return !draft.equation || picture.variable.empty() || !problems.is_sound("Output/Fields")
                 ? ""
                 : unless_among(
                     picture.variable, drawable_names(draft), "a variable that can be drawn");
      });
    keys
      .add("Output/Picture window",
           "auto",
           "The lower and upper end along the picture's horizontal axis, then (not in 1D) "
           "along its vertical one. `auto` is the whole domain.",
           unless("auto", into(picture.window, &Value::numbers)))
      .checked_by([&] {
        check_slice(settings, problems);
        check_window(settings, problems);
      });
    keys
      .add("Output/Picture range",
           "auto",
           "The lowest and the highest value shown; with schlieren, of the gradient. `auto` "
           "follows each frame.",
           unless("auto", into(picture.range, &Value::numbers)))
      .checked_by([&] { check_range(picture, problems); });
    keys.add("Output/Picture log scale",
             picture.log_scale,
             "false",
             "Whether values are shown on a logarithmic scale.");
    keys
      .add("Output/Picture schlieren",
           picture.schlieren,
           "false",
           "In 2D and 3D: whether to shade by the size of the variable's gradient.")
      .checked_by([&] {
        if (picture.schlieren && settings.dimension == 1)
          report_inapplicable("Output/Picture schlieren", in_dimension(1), problems);
      });
    keys.add("Output/Picture block outlines",
             picture.block_outlines,
             "false",
             "Whether to draw the edges of blocks.");
    keys.add("Output/Picture cell outlines",
             picture.cell_outlines,
             "false",
             "Whether to draw the edges of cells.");
    keys
      .add(
        "Output/Picture width", picture.width, "1600", "The width of the whole picture, in pixels.")
      .within(
        [](const double n) {
          return n >= limits::smallest_picture_width && n <= limits::largest_picture_width;
        },
        "Use " + std::to_string(limits::smallest_picture_width) + " to " +
          std::to_string(limits::largest_picture_width) + " pixels.");
    keys
      .add("Output/Picture slice",
           "z",
           "In 3D: the plane that is drawn, as in `y = 0.5`. An axis alone means its middle.",
           [&](const Value &value) { read_slice(picture, value); })
      .only_if([&] { return settings.dimension == 3; });
  }
} // namespace tercet::internal
