#include <tercet/base/errors.h>
#include <tercet/mesh/migration.h>

#include <limits>
#include <map>

namespace tercet::internal
{
  namespace
  {
    constexpr int blocks_tag = 3;

    /// A block travels as its level, its position, and its cells.
    constexpr std::size_t header_length = 4;

    void pack(const BlockId &id,
              const ConstView cells,
              const Box &box,
              const int n,
              std::vector<double> &message)
    {
      message.push_back(id.level);
      message.insert(message.end(), id.position.begin(), id.position.end());
      const std::size_t place = message.size();
      message.resize(place + n * box.count());
      copy_cells(cells, box, n, dense_view(&message[place], box));
    }

    void receive(const BlockMesh &mesh, const int rank, const int n, BlockMap<CellArray> &blocks)
    {
      MPI_Comm comm = mesh.communicator().handle();
      MPI_Status status;
      int length = 0;
      MPI_Probe(rank, blocks_tag, comm, &status);
      MPI_Get_count(&status, MPI_DOUBLE, &length);
      std::vector<double> message(length);
      MPI_Recv(message.data(), length, MPI_DOUBLE, rank, blocks_tag, comm, MPI_STATUS_IGNORE);

      const Box box = mesh.cells_and_ghosts();
      for (std::size_t place = 0; place < message.size(); place += header_length + n * box.count())
        {
          const double *header = &message[place];
          const BlockId id = {int(header[0]), {int(header[1]), int(header[2]), int(header[3])}};
          CellArray &array = blocks[id] = CellArray(box, n);
          copy_cells(dense_view(header + header_length, box), box, n, array.view());
        }
    }
  } // namespace

  BlockMap<CellArray> migrate(const BlockMesh &mesh,
                              const Partition &old_partition,
                              const std::vector<BlockId> &old_blocks,
                              Field old_field,
                              const int n_components)
  {
    const Communicator &communicator = mesh.communicator();
    const Partition partition(mesh);
    BlockMap<CellArray> blocks(2 * old_blocks.size());
    std::map<int, std::vector<double>> messages;

    for (std::size_t b = 0; b < old_blocks.size(); ++b)
      {
        const auto [first, last] = mesh.forest().curve_span(old_blocks[b]);
        const ConstView cells = old_field[b].view();
        for (const int rank : partition.owners(first, last))
          if (rank == communicator.rank())
            blocks[old_blocks[b]] = std::move(old_field[b]);
          else
            pack(old_blocks[b], cells, mesh.cells_and_ghosts(), n_components, messages[rank]);
      }

    communicator.together([&] {
      for (const auto &message : messages)
        if (message.second.size() > std::size_t{std::numeric_limits<int>::max()})
          throw RunError("A regrid would send over 17 GB from one rank to another, which is more "
                         "than a message of MPI holds.\nUse more ranks.");
    });

    std::vector<MPI_Request> sends;
    sends.reserve(messages.size());
    for (const auto &[rank, message] : messages)
      MPI_Isend(message.data(),
                static_cast<int>(message.size()),
                MPI_DOUBLE,
                rank,
                blocks_tag,
                communicator.handle(),
                &sends.emplace_back());

    if (mesh.n_blocks() > 0)
      for (const int rank :
           old_partition.owners(mesh.forest().curve_span(mesh.block(0))[0],
                                mesh.forest().curve_span(mesh.block(mesh.n_blocks() - 1))[1]))
        if (rank != communicator.rank())
          receive(mesh, rank, n_components, blocks);
    MPI_Waitall(static_cast<int>(sends.size()), sends.data(), MPI_STATUSES_IGNORE);
    return blocks;
  }
} // namespace tercet::internal
