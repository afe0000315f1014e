#pragma once

#include <tercet/mesh/exchange.h>
#include <tercet/solid/solid.h>

#include <vector>

namespace tercet::internal
{
  /// The second round of messages in a stage with a solid: the rates of those members of a block's
  /// pools that lie in other blocks. For the mesh as it is now; all functions are collective.
  class PoolExchange
  {
  public:
    PoolExchange(const Solid &solid, const BlockMesh &mesh, int n_components);

    /// Fills those ghost cells of `rates`.
    void run(Field &rates);

  private:
    Exchange exchange;
    std::vector<std::pair<int, Exchange::Ticket>> tickets;
  };
} // namespace tercet::internal
