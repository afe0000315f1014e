#pragma once

#include <tercet/measurements/cell_fields.h>
#include <tercet/measurements/point_sampler.h>
#include <tercet/problem/problem.h>

#include <optional>
#include <vector>

namespace tercet::internal
{
  /// What the cells and the probes have seen so far: `Output/Maxima`, `Time integrals` and
  /// `Arrivals`, in that order. Each is read after every step. Between two readings an integrand
  /// is taken as linear in time, and so are the two sides of an arrival's comparison.
  class Records
  {
  public:
    /// `probes` has a row for each probe: its three coordinates, and then its records.
    Records(const Problem &problem, std::vector<double> &probes);

    int size() const { return static_cast<int>(kinds.size()); }

    /// The records of the probe at a point, or null if it has none.
    const double *of_probe(const Point &point) const;

    /// Starts with nothing seen, on the mesh as it is now.
    void clear();

    /// To be called when the mesh, the state or the records have changed other than by a step.
    void forget_last_reading() { last_time.reset(); }

    bool has_read(const double time) const { return last_time == time; }

    /// Comes before read(). Returns the blocks whose ghost cells that needs, or null if no rank
    /// needs any. Collective.
    const std::vector<int> *prepare();

    /// Collective.
    void read(const Field &state, double time);

    /// The records on the mesh as it is now, from those of the blocks that it had. A coarser cell
    /// takes its children's largest value, mean integral and first arrival.
    Field carried_over(BlockMap<CellArray> old_blocks) const;

    Field copy_of_cells() const;

    Field cells;

  private:
    enum class Kind
    {
      maximum,
      integral,
      /// Its value is positive once the test holds; for the last, also 0.
      arrival,
      arrival_at_zero
    };

    static constexpr int n_coordinates = std::tuple_size_v<Point>;
    int probe_row_length() const { return n_coordinates + size(); }

    std::vector<Measurement> list_quantities();
    void take_in(
      int k, const double *values, int count, double time, double *last, double *records) const;
    void read_block(int b, const ConstView &state, double time);
    void read_probes(const Field &state, double time);
    void merge(const BlockId &child, const ConstView &fine, const View &parent) const;

    Problem problem;
    std::vector<double> &probes;
    std::vector<Kind> kinds;
    std::vector<Measurement> list;
    CellFields fields;
    /// The values in a band.
    CellArray room;
    std::optional<PointSampler> sampler;
    std::vector<int> ghost_readers;

    std::optional<double> last_time;
    Field last_in_cells;
    std::vector<double> last_at_probes;
  };
} // namespace tercet::internal
