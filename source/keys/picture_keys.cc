#include <tercet/base/limits.h>
#include <tercet/base/picture_lines.h>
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

    std::string unless_drawable(const CaseDraft &draft, const std::string &name)
    {
      for (const char *key :
           {"Output/Fields", "Output/Maxima", "Output/Time integrals", "Output/Arrivals"})
        if (!draft.problems.is_sound(key))
          return "";
      return !draft.equation || name.empty()
               ? ""
               : unless_among(name, drawable_names(draft), "a variable that can be drawn");
    }

    Key::Reader into_drawable(const CaseDraft &draft, std::string &name)
    {
      return [&](const Value &value) {
        if (draft.equation)
          name = value.spelled_as(drawable_names(draft));
      };
    }

    /// For a key of lines, which a 1D picture cannot have.
    void require_plane(Key &key, KeyList &keys)
    {
      const Settings &settings = keys.settings;
      key.only_if([&] { return settings.dimension > 1; });
      key.rules.insert(key.rules.begin(),
                       [&, &problems = keys.problems, name = key.name, is_set = key.is_set] {
                         if (is_set() && settings.dimension == 1)
                           report_inapplicable(name, in_dimension(1), problems);
                         return "";
                       });
    }

    /// More lines than these would leave no colour between them.
    constexpr int most_contours = 200;

    std::string unless_good_contour_values(const PictureSettings &picture)
    {
      const std::vector<double> &values = picture.contour_values;
      if (values.size() > most_contours)
        return " has " + std::to_string(values.size()) + " values, above the limit of " +
               std::to_string(most_contours) + ".\nUse fewer.";
      if (!std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); }))
        return equals(values) + " has a value that is not finite.\nRemove that one.";
      if (!values.empty() && picture.contours > 0)
        return " is set, and so is Picture contours = " + std::to_string(picture.contours) +
               ".\nKeep the values or their number, and remove the other.";
      return "";
    }

    void declare_contour_keys(KeyList &keys)
    {
      const CaseDraft &draft = keys.draft;
      PictureSettings &picture = keys.settings.output.picture;
      require_plane(keys
                      .add("Output/Picture contours",
                           picture.contours,
                           "0",
                           "In 2D and 3D: the number of contour lines, at evenly spaced values.")
                      .within([](const double n) { return n >= 0 && n <= most_contours; },
                              "Use 0 to " + std::to_string(most_contours) +
                                ". For lines at given values, set Picture contour values."),
                    keys);
      require_plane(keys
                      .add("Output/Picture contour values",
                           "",
                           "The values of the contour lines, in place of their number.",
                           into(picture.contour_values, &Value::numbers))
                      .set_if([&] { return !picture.contour_values.empty(); })
                      .rule([&] { return unless_good_contour_values(picture); }),
                    keys);
      require_plane(keys
                      .add("Output/Picture contour variable",
                           "",
                           "What the contour lines show. Empty for the picture's variable.",
                           into_drawable(draft, picture.contour_variable))
                      .set_if([&] { return !picture.contour_variable.empty(); })
                      .rule([&] {
                        const bool is_idle =
                          !picture.contour_variable.empty() && !has_contours(picture) &&
                          draft.problems.is_sound("Output/Picture contours") &&
                          draft.problems.is_sound("Output/Picture contour values");
                        return is_idle
                                 ? " is set, but there are no contours.\nSet Picture contours to "
                                   "their number, or Picture contour values."
                                 : unless_drawable(draft, picture.contour_variable);
                      }),
                    keys);
    }

    std::string unless_has_velocity(const CaseDraft &draft)
    {
      const PictureSettings &picture = draft.settings.output.picture;
      if (!picture.streamlines || !picture.streamline_vector.empty() || !draft.equation)
        return "";
      const std::vector<std::string> names = streamline_components(picture);
      const bool is_scalar = draft.equation->primitive.size() == 1;
      if (!is_scalar && unless_drawable(draft, names[0]).empty() &&
          unless_drawable(draft, names[1]).empty())
        return "";
      return " = true, but this case has no velocity (" + join(names, ", ") +
             ").\nName two variables or Output/Fields in Picture streamline vector.";
    }

    std::string unless_good_vector(const CaseDraft &draft)
    {
      const PictureSettings &picture = draft.settings.output.picture;
      const std::vector<std::string> &names = picture.streamline_vector;
      if (names.empty())
        return "";
      if (names.size() != 2)
        return " = " + excerpt(join(names, ", ")) +
               " does not have 2 entries.\nName the variables or Output/Fields along the "
               "picture's horizontal and vertical axis.";
      for (const std::string &name : names)
        if (std::string objection = unless_drawable(draft, name); !objection.empty())
          return objection;
      return picture.streamlines || !draft.problems.is_sound("Output/Picture streamlines")
               ? ""
               : " is set, but there are no streamlines.\nSet Picture streamlines = true.";
    }

    void declare_streamline_keys(KeyList &keys)
    {
      const CaseDraft &draft = keys.draft;
      PictureSettings &picture = keys.settings.output.picture;
      require_plane(keys
                      .add("Output/Picture streamlines",
                           picture.streamlines,
                           "false",
                           "In 2D and 3D: whether to draw lines along the velocity in the "
                           "picture's plane.")
                      .rule([&] { return unless_has_velocity(draft); }),
                    keys);
      const auto read_vector = [&](const Value &value) {
        picture.streamline_vector = value.words();
        if (draft.equation)
          for (std::string &name : picture.streamline_vector)
            name = Value{name, value.scope}.spelled_as(drawable_names(draft));
      };
      require_plane(keys
                      .add("Output/Picture streamline vector",
                           "",
                           "Two variables or fields that the streamlines follow in place of the "
                           "velocity: along the picture's horizontal axis, then its vertical one.",
                           read_vector)
                      .set_if([&] { return !picture.streamline_vector.empty(); })
                      .rule([&] { return unless_good_vector(draft); }),
                    keys);
    }
  } // namespace

  void declare_picture_keys(KeyList &keys)
  {
    const CaseDraft &draft = keys.draft;
    const Settings &settings = keys.settings;
    Problems &problems = keys.problems;
    PictureSettings &picture = keys.settings.output.picture;

    keys
      .add("Output/Picture variable",
           "",
           "A primitive variable, a field, a record, `level`, or with a solid `fluid`. Empty for "
           "the first; in 1D, for all of them.",
           into_drawable(draft, picture.variable))
      .rule([&] { return unless_drawable(draft, picture.variable); });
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
    declare_contour_keys(keys);
    declare_streamline_keys(keys);
  }
} // namespace tercet::internal
