#include <tercet/dg0/cell_router.h>
#include <tercet/mesh/partition.h>

namespace tercet::internal
{
  namespace
  {
    constexpr int cells_tag = 16;

    /// By the rank at the other end.
    template <typename Value>
    using MessagesByRank = std::map<int, std::vector<Value>>;

    /// Messages with room for `n` values for each entry of `lists`.
    template <typename Value, typename Lists>
    MessagesByRank<Value> messages_for(const Lists &lists, const int n)
    {
      MessagesByRank<Value> messages;
      for (const auto &[rank, list] : lists)
        messages[rank].resize(n * list.size());
      return messages;
    }

    /// Sends `outgoing`, and returns `incoming`, whose messages have their lengths already, filled.
    template <typename Value>
    MessagesByRank<Value> exchange_messages(const MessagesByRank<Value> &outgoing,
                                            MessagesByRank<Value> incoming,
                                            const Communicator &communicator)
    {
      MPI_Datatype type = MPI_DATATYPE_NULL;
      MPI_Type_contiguous(sizeof(Value), MPI_BYTE, &type);
      MPI_Type_commit(&type);
      MPI_Comm comm = communicator.handle();

      std::vector<MPI_Request> requests(outgoing.size() + incoming.size());
      MPI_Request *request = requests.data();
      for (auto &[rank, message] : incoming)
        MPI_Irecv(message.data(), int(message.size()), type, rank, cells_tag, comm, request++);
      for (const auto &[rank, message] : outgoing)
        MPI_Isend(message.data(), int(message.size()), type, rank, cells_tag, comm, request++);
      MPI_Waitall(int(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
      MPI_Type_free(&type);
      return incoming;
    }

    /// As exchange_messages(), to ranks that do not know who writes to them.
    MessagesByRank<Index> exchange_unannounced(const MessagesByRank<Index> &outgoing,
                                               const Communicator &communicator)
    {
      std::vector<int> lengths(communicator.size());
      for (const auto &[rank, message] : outgoing)
        lengths[rank] = static_cast<int>(message.size());
      MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT, lengths.data(), 1, MPI_INT, communicator.handle());

      MessagesByRank<Index> incoming;
      for (int rank = 0; rank < communicator.size(); ++rank)
        if (lengths[rank] > 0)
          incoming[rank].resize(lengths[rank]);
      return exchange_messages(outgoing, std::move(incoming), communicator);
    }

    /// How many cells of the finest possible level span one of `level`, along each axis.
    Index span_of(const BlockMesh &mesh, const int level)
    {
      return on_axes(mesh.dimension(), 1 << (mesh.max_level() - level), 1);
    }

    BlockId finest_block_at(const BlockMesh &mesh, const Index &corner)
    {
      return {mesh.max_level(), corner / mesh.cells().end};
    }
  } // namespace

  CellRouter::CellRouter(const BlockMesh &mesh, const std::vector<CellPlace> &cells)
    : communicator(mesh.communicator())
    , levels(cells.size())
  {
    // A corner is an index on the finest possible level, and so lies in exactly one block.
    const Partition partition(mesh);
    MessagesByRank<Index> corners;
    for (std::size_t i = 0; i < cells.size(); ++i)
      {
        const Index corner = cells[i].index * span_of(mesh, cells[i].level);
        const CurvePlace place = mesh.forest().curve_span(finest_block_at(mesh, corner))[0];
        const int owner = partition.owners(place, place).front();
        corners[owner].push_back(corner);
        wanted[owner].push_back(i);
      }

    BlockMap<int> numbers;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      numbers[mesh.block(b)] = b;
    MessagesByRank<int> answers;
    for (const auto &[rank, message] : exchange_unannounced(corners, communicator))
      for (const Index &corner : message)
        {
          BlockId id = finest_block_at(mesh, corner);
          while (id.level > 0 && numbers.count(id) == 0)
            id = id.parent();
          held[rank].push_back(
            {numbers.at(id), corner / span_of(mesh, id.level) - mesh.first_cell(id)});
          answers[rank].push_back(id.level);
        }

    for (const auto &[rank, message] :
         exchange_messages(answers, messages_for<int>(wanted, 1), communicator))
      for (std::size_t i = 0; i < message.size(); ++i)
        levels[wanted[rank][i]] = message[i];
  }

  void CellRouter::fetch(const Field &field, const int n, std::vector<double> &values) const
  {
    MessagesByRank<double> outgoing = messages_for<double>(held, n);
    for (auto &[rank, message] : outgoing)
      {
        double *value = message.data();
        for (const HeldCell &cell : held.at(rank))
          for (int c = 0; c < n; ++c)
            *value++ = field[cell.block].view()(cell.index, c);
      }

    values.resize(n * levels.size());
    for (const auto &[rank, message] :
         exchange_messages(outgoing, messages_for<double>(wanted, n), communicator))
      {
        const std::vector<std::size_t> &numbers = wanted.at(rank);
        for (std::size_t i = 0; i < numbers.size(); ++i)
          std::copy_n(&message[n * i], n, &values[n * numbers[i]]);
      }
  }

  void CellRouter::deliver(const std::vector<double> &values, const int n, Field &field) const
  {
    MessagesByRank<double> outgoing = messages_for<double>(wanted, n);
    for (auto &[rank, message] : outgoing)
      {
        const std::vector<std::size_t> &numbers = wanted.at(rank);
        for (std::size_t i = 0; i < numbers.size(); ++i)
          std::copy_n(&values[n * numbers[i]], n, &message[n * i]);
      }

    for (const auto &[rank, message] :
         exchange_messages(outgoing, messages_for<double>(held, n), communicator))
      {
        const double *value = message.data();
        for (const HeldCell &cell : held.at(rank))
          for (int c = 0; c < n; ++c)
            field[cell.block].view()(cell.index, c) = *value++;
      }
  }
} // namespace tercet::internal
