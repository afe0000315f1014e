#include <tercet/base/errors.h>
#include <tercet/files/files.h>
#include <tercet/output/history.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace tercet::internal
{
  namespace
  {
    constexpr std::size_t buffer_bytes = 1 << 16;

    template <typename Number>
    void append(std::string &text, const Number value)
    {
      std::array<char, 32> digits{};
      text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
      text += ',';
    }
  } // namespace

  History::History(std::string path, const EquationInfo &equation, const long long resumed_step)
    : path(std::move(path))
    , last_flush(seconds_now())
  {
    std::string header = "step,time,dt,cells";
    for (const std::string &name : equation.conserved)
      header += "," + name + "_integral";
    for (const std::string &name : equation.primitive)
      header += "," + name + "_min," + name + "_max";
    cut_back(header, resumed_step);
    if (kept_step < 0)
      write_file(this->path, header + "\n");
    rows.reserve(2 * buffer_bytes);
  }

  void History::cut_back(const std::string &header, const long long last_step)
  {
    const auto commas = [](const std::string &line) {
      return std::count(line.begin(), line.end(), ',');
    };
    std::ifstream file(path);
    std::string line;
    if (!std::getline(file, line) || line != header)
      return;

    // A row that a kill has torn ends with the file, and not with a newline.
    std::uintmax_t kept_bytes = header.size() + 1;
    while (std::getline(file, line) && !file.eof() && commas(line) == commas(header))
      {
        long long step = -1;
        std::from_chars(line.data(), line.data() + line.size(), step);
        if (step <= kept_step || step > last_step)
          break;
        kept_step = step;
        kept_bytes += line.size() + 1;
      }
    std::filesystem::resize_file(path, kept_bytes);
  }

  void History::add(const Progress &progress, const long long cells, const Statistics &statistics)
  {
    append(rows, progress.step);
    append(rows, progress.time);
    append(rows, progress.dt);
    append(rows, cells);
    for (const double integral : statistics.integrals)
      append(rows, integral);
    for (std::size_t c = 0; c < statistics.min.size(); ++c)
      {
        append(rows, statistics.min[c]);
        append(rows, statistics.max[c]);
      }
    rows.back() = '\n';
  }

  bool History::wants_flush() const
  {
    return rows.size() > buffer_bytes || (!rows.empty() && seconds_now() > last_flush + 1.);
  }

  void History::flush()
  {
    std::error_code ignored;
    const std::uintmax_t whole_rows = std::filesystem::file_size(path, ignored);
    std::ofstream file(path, std::ios::app);
    file << rows;
    file.close();
    if (!file)
      {
        const std::string reason = std::strerror(errno);
        std::filesystem::resize_file(path, whole_rows, ignored);
        throw RunError("Cannot write " + path + ": " + reason + ".");
      }
    rows.clear();
    last_flush = seconds_now();
  }
} // namespace tercet::internal
