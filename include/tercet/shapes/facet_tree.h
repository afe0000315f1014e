#pragma once

#include <tercet/base/functions.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// A triangle in 3D. In 2D it is a segment, whose third corner repeats the second.
  struct Facet
  {
    std::array<Point, 3> corners;
    /// The closed surface or loop that it belongs to.
    int shell;
  };

  /// A tree of bounding boxes over facets. Its answers depend on the facets and their order alone.
  class FacetTree
  {
  public:
    using Bounds = std::array<Point, 2>;

    /// There is at least one facet.
    FacetTree(int dimension, const std::vector<Facet> &given);

    const Bounds &bounds() const { return nodes.front().bounds; }

    /// To the nearest facet, or up to `slack` more.
    double distance(const Point &point, double slack = 0.) const;

    /// Calls `visit(facet, sign)` for those that a ray from the point along x passes. The sign is 1
    /// where it leaves a shell whose corners run anticlockwise. No ray slips between two facets.
    template <typename Visitor>
    void for_each_crossing(const Point &point, const Visitor &visit) const
    {
      for_each_meeting({point, {bounds()[1][0], point[1], point[2]}}, [&](const Facet &facet) {
        if (const int sign = crossing_sign(facet, point); sign != 0)
          visit(facet, sign);
      });
    }

    /// Visits the facets that meet a box, and some near it.
    template <typename Visitor>
    void for_each_meeting(const Bounds &box, const Visitor &visit) const
    {
      for (std::size_t k = 0; k < nodes.size();)
        {
          const Branch &node = nodes[k];
          bool meets = true;
          for (int d = 0; d < 3; ++d)
            meets &= node.bounds[0][d] <= box[1][d] && node.bounds[1][d] >= box[0][d];
          for (int f = 0; meets && f < node.count; ++f)
            visit(facets[node.first + f]);
          k = meets ? k + 1 : node.next;
        }
    }

    const int dimension;
    std::vector<Facet> facets;

  private:
    /// Its first half follows it at once, and the second follows all of the first.
    struct Branch
    {
      Bounds bounds;
      /// The first node that is no part of it.
      int next;
      /// A leaf's facets.
      int first = 0;
      int count = 0;
    };

    struct Centre
    {
      Point position;
      int facet;
    };

    void add_branch(const std::vector<Facet> &given, Centre *begin, Centre *end);
    int crossing_sign(const Facet &facet, const Point &point) const;

    std::vector<Branch> nodes;
  };
} // namespace tercet::internal
