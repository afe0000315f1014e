#pragma once

#include <tercet/mesh/block_mesh.h>
#include <tercet/mesh/transfer.h>

namespace tercet::internal
{
  /// Carries out transfers from this rank's blocks and their neighbours, wherever those live, with
  /// one message to each neighbouring rank. The source's rank does the averaging.
  ///
  /// First request() all transfers and connect(). Then, as often as needed: start(), pull() the
  /// local transfers, finish(), and pull() the others.
  class Exchange
  {
  public:
    struct Ticket
    {
      Transfer transfer;

      /// The link that brings the values, or -1 if the source is on this rank.
      int link;

      /// The place in the link's message, or else the source's place in the field.
      std::size_t place;
      Radius radius = {};

      bool is_remote() const { return link >= 0; }
    };

    /// Fields hold `parts` consecutive arrays for each block.
    Exchange(const BlockMesh &mesh, int n_components, int parts = 1);
    Exchange(const Exchange &) = delete;
    ~Exchange();

    Ticket request(const BlockId &source, int rank, const Transfer &transfer, int part = 0);

    /// Tells the neighbouring ranks, which call this too, what to send.
    void connect();

    void start(const Field &field);

    /// Waits for the messages that come in.
    void finish();

    void pull(const Ticket &ticket, const Field &field, const View &target) const;

  private:
    struct Order
    {
      BlockId source;
      int part;
      Transfer transfer;
    };

    struct Link
    {
      int rank;
      std::vector<Order> asked;
      std::vector<Ticket> to_pack;
      std::vector<double> incoming;
      std::vector<double> outgoing;
    };

    Ticket local_ticket(const Order &order) const;
    void wait_for_sends();

    const BlockMesh &mesh;
    int n_components;
    int parts;
    std::vector<Link> links;
    std::vector<MPI_Request> receives;
    std::vector<MPI_Request> sends;
  };
} // namespace tercet::internal
