#include <tercet/base/characters.h>
#include <tercet/base/config.h>
#include <tercet/base/spelling.h>
#include <tercet/case_file/keys.h>

namespace tercet::internal
{
  namespace
  {
    void read_directory(Settings &settings, Value &value)
    {
      if (value.text == "auto")
        value.text = "output/" + settings.name;
      if (!is_text(value.text))
        throw InputError("holds a control character, or text that is not UTF-8.\nSet it to "
                         "another name.");
      settings.output.directory = value.text;
    }

    void read_formats(Settings &settings, Value &value)
    {
      if (value.is("auto"))
        value.text = std::string("vtu") + (TERCET_WITH_CAIRO != 0 ? ", png" : "") +
                     (settings.dimension == 1 ? ", csv" : "");
      if (value.is("none"))
        return;

      OutputSettings &output = settings.output;
      const std::vector<std::string> names = {"vtu", "png", "csv"};
      const std::map<std::string, bool *> flags = {
        {"vtu", &output.vtu}, {"png", &output.png}, {"csv", &output.csv}};
      const std::vector<std::string> words = value.words();
      if (words.empty())
        throw InputError("lists no format.\nUse any of vtu, png and csv, or none.");
      for (const std::string &word : words)
        {
          const auto name = match(word, names);
          if (!name)
            throw InputError("lists " + excerpt(word) + ", which is not a format.\n" +
                             choice_advice(word, names) + " For no frames, write none alone.");
          *flags.at(*name) = true;
        }
    }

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

    std::vector<Key> frame_keys(Settings &settings)
    {
      return {{"Output/Directory",
               "auto",
               "The folder for results, relative to the working folder. `auto` is `output/` and "
               "the case file's name without its ending.",
               [&](Value &value) { read_directory(settings, value); },
               {},
               true},
              {"Output/Interval",
               "none",
               "The simulated time between frames; steps end exactly on its multiples. `none` "
               "writes the first and the last frame only.",
               unless("none", into(settings.output.interval, &Value::number))},
              {"Output/Formats",
               "auto",
               "Any of `vtu`, `png` and `csv`, or `none`. `auto` is vtu, png if this build draws "
               "pictures, and csv in 1D.",
               [&](Value &value) { read_formats(settings, value); }},
              {"Output/Timings",
               "true",
               "Whether the log gives speeds and times. Without them it is the same in every run.",
               into(settings.output.timings, &Value::flag)}};
    }

    std::vector<Key> picture_keys(CaseDraft &draft)
    {
      PictureSettings &picture = draft.settings.output.picture;
      return {{"Output/Picture variable",
               "",
               "A primitive variable, or `level`. Empty for the first; in 1D, for all of them.",
               [&](const Value &value) {
                 if (draft.equation != nullptr)
                   picture.variable =
                     value.is("level") ? "level" : value.spelled_as(draft.equation->primitive);
               }},
              {"Output/Picture window",
               "auto",
               "The lower and upper end along the picture's horizontal axis, then (not in 1D) "
               "along its vertical one. `auto` is the whole domain.",
               unless("auto", into(picture.window, &Value::numbers))},
              {"Output/Picture range",
               "auto",
               "The lowest and the highest value shown; with schlieren, of the gradient. `auto` "
               "follows each frame.",
               unless("auto", into(picture.range, &Value::numbers))},
              {"Output/Picture log scale",
               "false",
               "Whether values are shown on a logarithmic scale.",
               into(picture.log_scale, &Value::flag)},
              {"Output/Picture schlieren",
               "false",
               "In 2D and 3D: whether to shade by the size of the variable's gradient.",
               into(picture.schlieren, &Value::flag)},
              {"Output/Picture block outlines",
               "false",
               "Whether to draw the edges of blocks.",
               into(picture.block_outlines, &Value::flag)},
              {"Output/Picture cell outlines",
               "false",
               "Whether to draw the edges of cells.",
               into(picture.cell_outlines, &Value::flag)},
              {"Output/Picture width",
               "1600",
               "The width of the whole picture, in pixels.",
               into(picture.width, &Value::count)},
              {"Output/Picture slice",
               "z",
               "In 3D: the plane that is drawn, as in `y = 0.5`. An axis alone means its middle.",
               [&](const Value &value) { read_slice(picture, value); },
               [&] { return draft.settings.dimension == 3; }}};
    }

    std::vector<Key> checkpoint_keys(CheckpointSettings &checkpoint)
    {
      return {{"Checkpoint/Minutes",
               "15",
               "The wall-clock minutes between checkpoints; 0 for never.",
               into(checkpoint.minutes, &Value::number)},
              {"Checkpoint/Steps",
               "0",
               "The steps between checkpoints; 0 for never.",
               into(checkpoint.steps, &Value::long_count)},
              {"Checkpoint/At end",
               "false",
               "Whether to write a checkpoint at the end even if none was written before it.",
               into(checkpoint.at_end, &Value::flag)},
              {"Checkpoint/Stop after minutes",
               "0",
               "Stops with a checkpoint after this many wall-clock minutes; 0 for never.",
               into(checkpoint.stop_after_minutes, &Value::number)},
              {"Checkpoint/Stop after steps",
               "0",
               "Stops with a checkpoint after this many steps, counted from t = 0; 0 for never.",
               into(checkpoint.stop_after_steps, &Value::long_count)}};
    }
  } // namespace

  std::vector<Key> declare_output_keys(CaseDraft &draft)
  {
    return chain({frame_keys(draft.settings),
                  picture_keys(draft),
                  checkpoint_keys(draft.settings.checkpoint)});
  }
} // namespace tercet::internal
