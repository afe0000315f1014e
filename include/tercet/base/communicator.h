#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// The collective operations that Tercet uses, on a communicator that it does not own.
  class Communicator
  {
  public:
    explicit Communicator(MPI_Comm handle);

    MPI_Comm handle() const { return comm; }
    int rank() const { return own_rank; }
    int size() const { return n_ranks; }
    bool is_root() const { return own_rank == 0; }

    double max(double value) const;
    double min(double value) const { return -max(-value); }
    bool any(bool value) const { return max(value ? 1. : 0.) > 0.; }
    long long sum(long long value) const;

    /// Replaces each of `n` values by its maximum over the ranks.
    void max(double *values, int n) const;

    /// Replaces each value by its sum over the ranks. Extended precision keeps a sum over any
    /// number of cells true to the last digits of a double.
    void sum(std::vector<long double> &values) const;

    /// The sum of each of `values` over the ranks below this one.
    std::vector<std::uint64_t> sum_over_lower_ranks(const std::vector<std::uint64_t> &values) const;

    /// Returns the `text` of rank `from`.
    std::string broadcast(std::string text, int from = 0) const;

    /// The text of the lowest rank whose text is not empty, if there is one.
    std::string first_text(const std::string &text) const;

    /// The text of the lowest rank that has the greatest `value`.
    std::string text_of_greatest(const double value, const std::string &text) const
    {
      return first_text(value == max(value) ? text : "");
    }

    /// Runs `work`, which must not communicate. If it throws on any rank, every rank throws what
    /// the lowest such rank did: an InputError as it is, and anything else as a RunError.
    void together(const std::function<void()> &work) const;

    /// As together(), but only the root rank does the work.
    void on_root(const std::function<void()> &work) const;

  private:
    MPI_Comm comm;
    int own_rank = 0;
    int n_ranks = 1;
  };
} // namespace tercet::internal
