#pragma once

#include <tercet/solver/progress.h>
#include <tercet/solver/statistics.h>

namespace tercet::internal
{
  /// history.csv, which grows by whole rows as the run goes. One rank writes it.
  class History
  {
  public:
    /// Keeps the whole rows up to `resumed_step` that the file has. -1 starts it anew.
    History(std::string path, const EquationInfo &equation, long long resumed_step = -1);

    /// The step of the last row that the constructor kept, or -1.
    long long last_kept_step() const { return kept_step; }

    void add(const Progress &progress, long long cells, const Statistics &statistics);

    /// Whether rows have waited for a second, or fill the buffer.
    bool wants_flush() const;

    /// Throws a RunError if the rows cannot be written.
    void flush();

  private:
    void cut_back(const std::string &header, long long last_step);

    std::string path;
    std::string rows;
    double last_flush;
    long long kept_step = -1;
  };
} // namespace tercet::internal
