#include <tercet/base/characters.h>
#include <tercet/base/config.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/base/text.h>
#include <tercet/keys/declarations.h>
#include <tercet/keys/rules.h>

#include <map>

namespace tercet::internal
{
  namespace
  {
    void read_directory(CaseDraft &draft, Value &value)
    {
      Settings &settings = draft.settings;
      value.text = value.text == "auto" ? "output/" + settings.name : draft.expand(value.text);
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

    std::string unless_few_frames(const Settings &settings, const Problems &problems)
    {
      const double interval = settings.output.interval;
      if (!problems.is_sound("End time") || settings.steady.tolerance || !(interval > 0.) ||
          settings.end_time / interval <= limits::frames)
        return unless_not_negative(interval);
      return equals({interval}) + " gives " + to_text(settings.end_time / interval) +
             " frames, above the limit of " + std::to_string(limits::frames) +
             ".\nUse a longer one: " + to_text(settings.end_time / 100.) + " gives 100.";
    }
  } // namespace

  void declare_output_keys(KeyList &keys)
  {
    Settings &settings = keys.settings;
    OutputSettings &output = settings.output;
    keys
      .add("Output/Directory",
           "auto",
           "The folder for results, relative to the working folder. `auto` is `output/` and "
           "the case file's name without its ending. `~` and environment variables such as `$HOME` "
           "are expanded.",
           [&draft = keys.draft](Value &value) { read_directory(draft, value); })
      .verbatim();
    keys
      .add("Output/Interval",
           "none",
           "The simulated time between frames; steps end exactly on its multiples. `none` "
           "writes the first and the last frame only.",
           unless("none", into(output.interval, &Value::number)))
      .rule([&, &problems = keys.problems] { return unless_few_frames(settings, problems); })
      .noted_by_checkpoints(
        [&] { return output.interval > 0. ? to_exact_text(output.interval) : "none"; });
    keys
      .add("Output/Formats",
           "auto",
           "Any of `vtu`, `png` and `csv`, or `none`. `auto` is vtu, png if this build draws "
           "pictures, and csv in 1D.",
           [&](Value &value) { read_formats(settings, value); })
      .rule([&] {
        return output.png && TERCET_WITH_CAIRO == 0
                 ? " asks for png, but this build draws no pictures.\nUse vtu or csv, or install "
                   "Cairo and build again."
                 : "";
      });
    keys.add("Output/Timings",
             output.timings,
             "true",
             "Whether the log gives speeds and times. Without them it is the same in every run.");
  }

  void declare_checkpoint_keys(KeyList &keys)
  {
    CheckpointSettings &checkpoint = keys.settings.checkpoint;
    keys
      .add("Checkpoint/Minutes",
           checkpoint.minutes,
           "15",
           "The wall-clock minutes between checkpoints; 0 for never.")
      .not_negative();
    keys
      .add("Checkpoint/Steps", checkpoint.steps, "0", "The steps between checkpoints; 0 for never.")
      .not_negative();
    keys.add("Checkpoint/At end",
             checkpoint.at_end,
             "false",
             "Whether to write a checkpoint at the end even if none was written before it.");
    keys
      .add("Checkpoint/Stop after minutes",
           checkpoint.stop_after_minutes,
           "0",
           "Stops with a checkpoint after this many wall-clock minutes; 0 for never.")
      .not_negative();
    keys
      .add("Checkpoint/Stop after steps",
           checkpoint.stop_after_steps,
           "0",
           "Stops with a checkpoint after this many steps, counted from t = 0; 0 for never.")
      .not_negative();
  }
} // namespace tercet::internal
