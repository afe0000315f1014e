#include <tercet/mesh/exchange.h>

namespace tercet::internal
{
  namespace
  {
    // Every rank starts its exchanges in the same order, and MPI keeps messages in theirs.
    constexpr int orders_tag = 1;
    constexpr int values_tag = 2;
  } // namespace

  Exchange::Exchange(const BlockMesh &mesh, const int n_components, const int parts)
    : mesh(mesh)
    , n_components(n_components)
    , parts(parts)
    , receives(mesh.neighbour_ranks().size(), MPI_REQUEST_NULL)
    , sends(receives)
  {
    for (const int rank : mesh.neighbour_ranks())
      links.push_back({rank, {}, {}, {}, {}});
  }

  Exchange::~Exchange()
  {
    // A rank that is failing alone must not wait for the others.
    if (std::uncaught_exceptions() == 0)
      wait_for_sends();
  }

  Exchange::Ticket Exchange::local_ticket(const Order &order) const
  {
    return {order.transfer,
            -1,
            static_cast<std::size_t>(mesh.number_of(order.source)) * parts + order.part,
            mesh.radius(order.source.level, mesh.first_cell(order.source))};
  }

  Exchange::Ticket
  Exchange::request(const BlockId &source, const int rank, const Transfer &transfer, const int part)
  {
    if (rank == mesh.communicator().rank())
      return local_ticket({source, part, transfer});

    const std::vector<int> &ranks = mesh.neighbour_ranks();
    const auto l =
      static_cast<int>(std::lower_bound(ranks.begin(), ranks.end(), rank) - ranks.begin());
    const std::size_t place = links[l].incoming.size();
    links[l].asked.push_back({source, part, transfer});
    links[l].incoming.resize(place + transfer.box.count() * n_components);
    return {transfer, l, place};
  }

  void Exchange::connect()
  {
    MPI_Comm comm = mesh.communicator().handle();
    for (std::size_t l = 0; l < links.size(); ++l)
      {
        const auto bytes = static_cast<int>(links[l].asked.size() * sizeof(Order));
        MPI_Isend(
          links[l].asked.data(), bytes, MPI_BYTE, links[l].rank, orders_tag, comm, &sends[l]);
      }

    for (Link &link : links)
      {
        MPI_Status status;
        int bytes = 0;
        MPI_Probe(link.rank, orders_tag, comm, &status);
        MPI_Get_count(&status, MPI_BYTE, &bytes);
        std::vector<Order> orders(bytes / sizeof(Order));
        MPI_Recv(orders.data(), bytes, MPI_BYTE, link.rank, orders_tag, comm, MPI_STATUS_IGNORE);

        std::size_t length = 0;
        for (const Order &order : orders)
          {
            link.to_pack.push_back(local_ticket(order));
            length += order.transfer.box.count() * n_components;
          }
        link.outgoing.resize(length);
      }
    wait_for_sends();
  }

  void Exchange::start(const Field &field)
  {
    MPI_Comm comm = mesh.communicator().handle();
    wait_for_sends();
    for (std::size_t l = 0; l < links.size(); ++l)
      {
        Link &link = links[l];
        if (const auto length = static_cast<int>(link.incoming.size()); length > 0)
          MPI_Irecv(
            link.incoming.data(), length, MPI_DOUBLE, link.rank, values_tag, comm, &receives[l]);

        double *values = link.outgoing.data();
        for (const Ticket &ticket : link.to_pack)
          {
            pull(ticket, field, dense_view(values, ticket.transfer.box));
            values += ticket.transfer.box.count() * n_components;
          }
        if (const auto length = static_cast<int>(link.outgoing.size()); length > 0)
          MPI_Isend(
            link.outgoing.data(), length, MPI_DOUBLE, link.rank, values_tag, comm, &sends[l]);
      }
  }

  void Exchange::finish()
  {
    if (!links.empty())
      MPI_Waitall(static_cast<int>(receives.size()), receives.data(), MPI_STATUSES_IGNORE);
  }

  void Exchange::wait_for_sends()
  {
    if (!links.empty())
      MPI_Waitall(static_cast<int>(sends.size()), sends.data(), MPI_STATUSES_IGNORE);
  }

  void Exchange::pull(const Ticket &ticket, const Field &field, const View &target) const
  {
    const Box &box = ticket.transfer.box;
    if (ticket.is_remote())
      copy_cells(dense_view(links[ticket.link].incoming.data() + ticket.place, box),
                 box,
                 n_components,
                 target);
    else
      ticket.transfer.apply(field[ticket.place].view(), n_components, target, ticket.radius);
  }
} // namespace tercet::internal
