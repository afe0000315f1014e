#include <tercet/measurements/difference_norms.h>
#include <tercet/mesh/partition.h>
#include <tercet/numerics/exact_sum.h>
#include <tercet/solid/solid.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <set>

namespace tercet::internal
{
  namespace
  {
    constexpr int guest_tag = 17;

    /// A guest's block travels as its level, its position, and its cells with their shares of gas.
    constexpr std::size_t guest_header = 4;

    Box coarsened(Box cells, const int levels)
    {
      for (int level = 0; level < levels; ++level)
        cells = parents_of(cells);
      return cells;
    }

    /// Lays one state, the *guest*, over the mesh of another, the *host*. Averages guest minus host
    /// over each host cell in which the guest is at least `least_gap` levels finer.
    class Overlay
    {
    public:
      /// The guest's level l has the cells of the host's level l + `shift`.
      Overlay(const MeshState &host,
              const MeshState &guest,
              const int shift,
              const int least_gap,
              const int n)
        : host(host)
        , guest(guest)
        , shift(shift)
        , least_gap(least_gap)
        , n(n)
      {
        host.mesh.communicator().together([&] {
          for (int b = 0; b < host.mesh.n_blocks(); ++b)
            {
              numbers[host.mesh.block(b)] = b;
              excess.emplace_back(host.mesh.cells(), n + 2);
            }
        });
        exchange();
      }

      /// For a cell of the host: the volume that the guest covers, 0 unless it is fine enough.
      double volume(const int b, const Index &cell) const { return excess[b].view()(cell, n); }
      bool is_finer(const int b, const Index &cell) const
      {
        return excess[b].view()(cell, n + 1) > 0.;
      }
      double mean(const int b, const Index &cell, const int c) const
      {
        return excess[b].view()(cell, c) / volume(b, cell);
      }

    private:
      Box cells_of(const BlockId &id) const
      {
        return guest.mesh.cells().shifted(guest.mesh.first_cell(id));
      }

      int highest_host_level(const BlockId &id) const
      {
        return std::min(id.level + shift - least_gap, host.mesh.finest_level());
      }

      /// The positions of the host's possible blocks on `level` that overlap one of the guest's.
      Box blocks_under(const BlockId &id, const int level) const
      {
        const Box cells = coarsened(cells_of(id), id.level + shift - level);
        const Index &size = host.mesh.cells().end;
        return {cells.begin / size, (cells.end + size - Index{1, 1, 1}) / size};
      }

      std::set<int> ranks_under(const BlockId &id, const Partition &partition) const
      {
        std::set<int> ranks;
        if (const int level = highest_host_level(id); level >= 0)
          for_each_index(blocks_under(id, level), [&](const Index &position) {
            const auto [first, last] = host.mesh.forest().curve_span({level, position});
            for (const int rank : partition.owners(first, last))
              ranks.insert(rank);
          });
        return ranks;
      }

      std::vector<double> packed(const int b) const
      {
        const BlockId &id = guest.mesh.block(b);
        const Box &cells = guest.mesh.cells();
        std::vector<double> message = {
          1. * id.level, 1. * id.position[0], 1. * id.position[1], 1. * id.position[2]};
        message.resize(guest_header + (n + 1) * cells.count());
        const View values = dense_view(&message[guest_header], cells);
        copy_cells(guest.cells[b].view(), cells, n, values);
        for_each_index(
          cells, [&](const Index &cell) { values(cell, n) = gas_share(guest.solid, b, cell); });
        return message;
      }

      /// Every rank takes the guest's blocks in the order of their curve, which fixes the rounding.
      void exchange()
      {
        const Communicator &ranks = host.mesh.communicator();
        const Partition partition(host.mesh);
        std::vector<int> kept;
        std::vector<int> counts(ranks.size());
        std::deque<std::vector<double>> messages;
        std::vector<MPI_Request> sends;
        for (int b = 0; b < guest.mesh.n_blocks(); ++b)
          for (const int rank : ranks_under(guest.mesh.block(b), partition))
            if (rank == ranks.rank())
              kept.push_back(b);
            else
              {
                const std::vector<double> &message = messages.emplace_back(packed(b));
                MPI_Isend(message.data(),
                          static_cast<int>(message.size()),
                          MPI_DOUBLE,
                          rank,
                          guest_tag,
                          ranks.handle(),
                          &sends.emplace_back());
                ++counts[rank];
              }
        MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT, counts.data(), 1, MPI_INT, ranks.handle());

        const Box &cells = guest.mesh.cells();
        std::vector<double> in(guest_header + (n + 1) * cells.count());
        for (int rank = 0; rank < ranks.size(); ++rank)
          {
            if (rank == ranks.rank())
              for (const int b : kept)
                take(guest.mesh.block(b), dense_view(&packed(b)[guest_header], cells));
            for (int i = 0; i < counts[rank]; ++i)
              {
                MPI_Recv(in.data(),
                         static_cast<int>(in.size()),
                         MPI_DOUBLE,
                         rank,
                         guest_tag,
                         ranks.handle(),
                         MPI_STATUS_IGNORE);
                take({int(in[0]), {int(in[1]), int(in[2]), int(in[3])}},
                     dense_view(&in[guest_header], cells));
              }
          }
        MPI_Waitall(static_cast<int>(sends.size()), sends.data(), MPI_STATUSES_IGNORE);
      }

      void take(const BlockId &id, const ConstView values)
      {
        for (int level = highest_host_level(id); level >= 0; --level)
          for_each_index(blocks_under(id, level), [&](const Index &position) {
            if (const auto owned = numbers.find({level, position}); owned != numbers.end())
              add(id, values.shifted(guest.mesh.first_cell(id)), owned->second);
          });
      }

      /// `values` are numbered globally.
      void add(const BlockId &id, const ConstView values, const int b)
      {
        const BlockId &own = host.mesh.block(b);
        const int gap = id.level + shift - own.level;
        const Index ratio = on_axes(host.mesh.dimension(), 1 << gap, 1);
        const Index first = host.mesh.first_cell(own);
        const Box covered = {first * ratio, (first + host.mesh.cells().end) * ratio};
        const View sums = excess[b].view();
        for_each_index(intersection(cells_of(id), covered), [&](const Index &part) {
          const Index cell = part / ratio - first;
          if (gas_share(host.solid, b, cell) == 0.)
            return;
          const double volume = values(part, n) * guest.mesh.volume(id.level, part);
          for (int c = 0; c < n; ++c)
            sums(cell, c) += volume * (values(part, c) - host.cells[b].view()(cell, c));
          sums(cell, n) += volume;
          sums(cell, n + 1) = gap;
        });
      }

      MeshState host;
      MeshState guest;
      int shift;
      int least_gap;
      int n;
      BlockMap<int> numbers;

      /// After the components come the volume that the guest covers, and its gap in levels.
      Field excess;
    };

    /// With a solid, only the plain cells.
    template <typename Visitor>
    void
    for_each_own_cell(const BlockMesh &mesh, const Visitor &visit, const Solid *solid = nullptr)
    {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for_each_box_of(&Band::plain, solid, b, mesh.cells(), [&](const Box &box) {
          for_each_index(box, [&](const Index &cell) { visit(b, cell); });
        });
    }

    /// The integrals of StateDifference's two kinds of roughness, in turn for each component.
    std::vector<ExactSum>
    roughness_sums(const MeshState &coarse, const Overlay &overlay, const int n)
    {
      const BlockMesh &mesh = coarse.mesh;
      std::vector<ExactSum> sums(2 * n);
      for_each_own_cell(
        mesh,
        [&](const int b, const Index &cell) {
          const ConstView q = coarse.cells[b].view();
          const double volume =
            mesh.volume(mesh.block(b).level, mesh.first_cell(mesh.block(b)) + cell);
          for (int c = 0; c < n; ++c)
            {
              double second_differences = 0.;
              for (int d = 0; d < mesh.dimension(); ++d)
                if (cell[d] > 0 && cell[d] + 1 < mesh.cells().end[d])
                  second_differences +=
                    std::abs(q(moved(cell, d, -1), c) + q(moved(cell, d, 1), c) - 2. * q(cell, c));
              sums[2 * c].add(volume * second_differences);
              sums[2 * c + 1].add(overlay.is_finer(b, cell) ? 0. : volume * second_differences);
            }
        },
        coarse.solid);
      ExactSum::add_over_ranks(sums, mesh.communicator());
      return sums;
    }
  } // namespace

  StateDifference
  difference_norms(const MeshState &coarse, const MeshState &fine, const int n_components)
  {
    const int n = n_components;
    std::vector<ExactSum> sums(2 * n + 1); // Differences, their squares, and the volume.
    std::vector<double> largest(n);
    const auto count = [&](const BlockMesh &host, const Overlay &overlay) {
      for_each_own_cell(host, [&](const int b, const Index &cell) {
        const double volume = overlay.volume(b, cell);
        sums.back().add(volume);
        for (int c = 0; c < n && volume > 0.; ++c)
          {
            const double difference = std::abs(overlay.mean(b, cell, c));
            sums[c].add(volume * difference);
            sums[n + c].add(volume * difference * difference);
            largest[c] = std::max(largest[c], difference);
          }
      });
    };

    const Overlay overlay(coarse, fine, 1, 0, n);
    count(coarse.mesh, overlay);
    if (coarse.mesh.finest_level() > 1)
      count(fine.mesh, Overlay(fine, coarse, -1, 1, n));
    ExactSum::add_over_ranks(sums, coarse.mesh.communicator());
    coarse.mesh.communicator().max(largest.data(), n);

    StateDifference result;
    const double volume = sums.back().value();
    const std::vector<ExactSum> roughness = roughness_sums(coarse, overlay, n);
    for (int c = 0; c < n; ++c)
      {
        result.norms.push_back(
          {sums[c].value() / volume, std::sqrt(sums[n + c].value() / volume), largest[c]});
        result.roughness.push_back(roughness[2 * c].value() / volume);
        result.unrefined_roughness.push_back(roughness[2 * c + 1].value() / volume);
      }
    return result;
  }
} // namespace tercet::internal
