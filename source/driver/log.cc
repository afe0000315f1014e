#include <tercet/base/text.h>
#include <tercet/driver/log.h>

#include <sys/ioctl.h>
#include <unistd.h>

#include <filesystem>
#include <ostream>

namespace tercet::internal
{
  namespace
  {
    std::string duration_text(const double seconds)
    {
      constexpr double fits_an_integer = 1e15;
      const auto whole = static_cast<long long>(std::min(seconds, fits_an_integer));
      if (whole < 120)
        return std::to_string(whole) + " s";
      if (whole < 7200)
        return std::to_string(whole / 60) + " min";
      return amount_text(seconds / 3600.) + " h";
    }

    std::size_t terminal_columns()
    {
      winsize size{};
      return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    }
  } // namespace

  bool output_is_terminal()
  {
    if (isatty(STDOUT_FILENO) == 0)
      return false;
    if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr)
      return true;

    // Open MPI gives its ranks a terminal even when its own output goes to a file.
    std::error_code error;
    const std::string target =
      std::filesystem::read_symlink("/proc/" + std::to_string(getppid()) + "/fd/1", error);
    return target.rfind("/dev/pts/", 0) == 0 || target.rfind("/dev/tty", 0) == 0;
  }

  std::string log_line(const std::string &label, const std::string &text)
  {
    constexpr std::size_t indent = 11;
    std::string line = label + std::string(indent - std::min(label.size(), indent - 1), ' ');
    for (const char letter : text)
      line += letter == '\n' ? "\n" + std::string(indent, ' ') : std::string(1, letter);
    return line + "\n";
  }

  Log::Log(std::ostream *stream, const bool is_terminal)
    : stream(stream)
    , is_terminal(is_terminal)
  {}

  void Log::say(const std::string &text)
  {
    clear_bar();
    if (stream != nullptr)
      *stream << text << std::flush;
  }

  void Log::clear_bar()
  {
    if (shows_bar)
      *stream << "\r\033[K" << std::flush;
    shows_bar = false;
  }

  void Log::show_progress(const Solver &solver)
  {
    if (stream == nullptr || !solver.settings().output.timings || is_steady(solver.settings()))
      return;
    const Progress &progress = solver.progress();
    const Mark now = {seconds_now(), progress.time, progress.cell_steps};
    if (!first)
      {
        first = recent[0] = recent[1] = now;
        last_shown = now.seconds;
      }
    const double elapsed = now.seconds - first->seconds;
    if (now.seconds - last_shown < (is_terminal ? 0.1 : std::clamp(elapsed, 5., 60.)))
      return;
    last_shown = now.seconds;

    const double end = solver.settings().end_time;
    const double span = now.seconds - recent[0].seconds;
    const double speed = static_cast<double>(now.cell_steps - recent[0].cell_steps) / span;
    const std::string status =
      std::to_string(static_cast<int>(100. * now.time / end)) + " %  t = " + to_text(now.time, 4) +
      "  " + amount_text(speed * 1e-6) + " M cell-steps/s  " +
      duration_text(span * (end - now.time) / (now.time - recent[0].time)) + " left";
    if (now.seconds - recent[1].seconds > std::max(1., 0.1 * elapsed))
      recent = {recent[1], now};

    if (!is_terminal)
      return say("Step " + std::to_string(progress.step) + ": " + status + "\n");
    const auto filled = static_cast<std::size_t>(20. * now.time / end);
    const std::string line =
      "[" + std::string(filled, '#') + std::string(20 - filled, '-') + "] " + status;
    *stream << '\r' << line.substr(0, terminal_columns() - 1) << "\033[K" << std::flush;
    shows_bar = true;
  }
} // namespace tercet::internal
