#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/numerics/vectors.h>
#include <tercet/shapes/readers.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace tercet::internal
{
  namespace
  {
    using Triangle = std::array<int, 3>;

    /// The round-off of the six digits that the least exact programs write, but no more than a
    /// small share of the body. Quartiles keep a stray vertex from widening it.
    double widest_crack(const std::vector<Point> &vertices)
    {
      constexpr double of_coordinates = 2e-5;
      constexpr double of_body = 1e-4;
      const auto reach_from = [&](const Point &origin) {
        std::vector<double> distances(vertices.size());
        for (std::size_t k = 0; k < vertices.size(); ++k)
          distances[k] = norm_of(difference(vertices[k], origin));
        const auto quartile = distances.begin() + static_cast<int>(3 * vertices.size() / 4);
        std::nth_element(distances.begin(), quartile, distances.end());
        return *quartile;
      };
      return std::min(of_coordinates * reach_from({}),
                      of_body * reach_from(vertices[vertices.size() / 2]));
    }

    /// Seeking T-junctions takes time with the square of the open edges' number.
    constexpr std::size_t most_edges_to_split = 20'000;

    /// One triangle's use of an edge, whose ends rise.
    struct EdgeUse
    {
      std::pair<int, int> ends;
      int triangle;
      /// 1 if the triangle runs the same way, and else -1.
      int sense;
    };

    /// Calls `visit(first, end)` with the uses of each edge.
    template <typename Visitor>
    void for_each_edge(const std::vector<EdgeUse> &uses, const Visitor &visit)
    {
      for (auto first = uses.begin(); first != uses.end();)
        {
          const auto end = std::find_if(
            first, uses.end(), [&](const EdgeUse &use) { return use.ends != first->ends; });
          visit(first, end);
          first = end;
        }
    }

    /// Sets that know for each member whether it is turned against the set's first.
    class SignedSets
    {
    public:
      explicit SignedSets(const std::size_t size)
        : parents(size)
        , signs(size, 1)
      {
        std::iota(parents.begin(), parents.end(), 0);
      }

      /// The first of the member's set, and the member's sign against it.
      std::pair<int, int> find(int member)
      {
        int sign = 1;
        for (; parents[member] != member; member = parents[member])
          {
            signs[member] *= signs[parents[member]];
            parents[member] = parents[parents[member]];
            sign *= signs[member];
          }
        return {member, sign};
      }

      void join(const int a, const int b, const int sign)
      {
        const auto [first, of_a] = find(a);
        const auto [second, of_b] = find(b);
        if (first == second)
          return;
        parents[std::max(first, second)] = std::min(first, second);
        signs[std::max(first, second)] = sign * of_a * of_b;
      }

    private:
      std::vector<int> parents;
      std::vector<int> signs;
    };

    /// Triangles with their edges. An edge is open if an odd number of them use it.
    class StitchedMesh
    {
    public:
      StitchedMesh(const std::vector<Point> &vertices,
                   std::vector<Triangle> given,
                   const bool once_each)
        : triangles(std::move(given))
        , vertices(vertices)
        , once_each(once_each)
      {
        find_edges();
        if (open.empty())
          return;
        tolerance = widest_crack(vertices);
        split_at_junctions();
        if (!open.empty())
          weld_near_vertices();
        if (!open.empty())
          split_at_junctions();
      }

      std::string place_of(const std::pair<int, int> &edge) const
      {
        return "the edge from " + position_text(vertices[edge.first], 3) + " to " +
               position_text(vertices[edge.second], 3);
      }

      std::vector<Triangle> triangles;
      std::vector<EdgeUse> uses;
      /// Sorted.
      std::vector<std::pair<int, int>> open;

    private:
      void drop_needless_triangles()
      {
        std::vector<std::pair<Triangle, Triangle>> sorted;
        for (const Triangle &triangle : triangles)
          {
            Triangle key = triangle;
            std::sort(key.begin(), key.end());
            if (key[0] != key[1] && key[1] != key[2])
              sorted.emplace_back(key, triangle);
          }
        std::sort(sorted.begin(), sorted.end());
        triangles.clear();
        for (std::size_t k = 0; k < sorted.size(); ++k)
          if (!once_each || k == 0 || sorted[k].first != sorted[k - 1].first)
            triangles.push_back(sorted[k].second);
      }

      void find_edges()
      {
        drop_needless_triangles();
        uses.clear();
        for (std::size_t t = 0; t < triangles.size(); ++t)
          for (int k = 0; k < 3; ++k)
            {
              const int a = triangles[t][k];
              const int b = triangles[t][(k + 1) % 3];
              uses.push_back({std::minmax(a, b), static_cast<int>(t), a < b ? 1 : -1});
            }
        std::sort(uses.begin(), uses.end(), [](const EdgeUse &a, const EdgeUse &b) {
          return a.ends < b.ends;
        });
        open.clear();
        for_each_edge(uses, [&](const auto first, const auto end) {
          if ((end - first) % 2 == 1)
            open.push_back(first->ends);
        });
      }

      std::vector<int> open_vertices() const
      {
        std::set<int> found;
        for (const auto &[a, b] : open)
          found.insert({a, b});
        return {found.begin(), found.end()};
      }

      void weld_near_vertices()
      {
        // Along a skew line few vertices share a place, so the search may stop after some.
        constexpr Point skew = {0.7071, 0.5773, 0.4082};
        constexpr std::size_t most_candidates = 100;
        std::vector<std::pair<double, int>> line;
        for (const int vertex : open_vertices())
          line.emplace_back(dot_product(vertices[vertex], skew), vertex);
        std::sort(line.begin(), line.end());

        std::vector<int> targets(vertices.size());
        std::iota(targets.begin(), targets.end(), 0);
        for (std::size_t k = 0; k < line.size(); ++k)
          for (std::size_t j = k; j-- > k - std::min(k, most_candidates) &&
                                  line[k].first - line[j].first <= tolerance;)
            if (const int target = targets[line[j].second];
                norm_of(difference(vertices[line[k].second], vertices[target])) <= tolerance)
              targets[line[k].second] = target;
        for (Triangle &triangle : triangles)
          for (int &vertex : triangle)
            vertex = targets[vertex];
        find_edges();
      }

      /// Those of the `candidates` that lie on the way from a to b, in its order, and then b.
      std::vector<int>
      stops_between(const int a, const int b, const std::vector<int> &candidates) const
      {
        const Point edge = difference(vertices[b], vertices[a]);
        std::vector<std::pair<double, int>> found = {{dot_product(edge, edge), b}};
        if (std::binary_search(open.begin(), open.end(), std::pair<int, int>(std::minmax(a, b))))
          for (const int vertex : candidates)
            if (const double along = dot_product(difference(vertices[vertex], vertices[a]), edge);
                along > 0. && along < found[0].first &&
                squared_distance_to_segment(vertices[vertex], vertices[a], vertices[b]) <=
                  tolerance * tolerance)
              found.emplace_back(along, vertex);
        std::sort(found.begin(), found.end());
        std::vector<int> stops(found.size());
        std::transform(
          found.begin(), found.end(), stops.begin(), [](auto stop) { return stop.second; });
        return stops;
      }

      /// Splits the open edges at the vertices that lie on them.
      void split_at_junctions()
      {
        if (open.size() > most_edges_to_split)
          return;
        const std::vector<int> candidates = open_vertices();
        std::vector<Triangle> result;
        for (const Triangle &triangle : triangles)
          {
            std::vector<int> rim;
            for (int k = 0; k < 3; ++k)
              for (const int stop : stops_between(triangle[k], triangle[(k + 1) % 3], candidates))
                rim.push_back(stop);
            // A triangle whose corner lies on its own edge is only a line.
            if (std::set(rim.begin(), rim.end()).size() < rim.size() && rim.size() == 4)
              continue;
            for (std::size_t k = 1; k + 1 < rim.size(); ++k)
              result.push_back({rim.back(), rim[k - 1], rim[k]});
          }
        triangles = std::move(result);
        find_edges();
      }

      const std::vector<Point> &vertices;
      bool once_each;
      double tolerance = 0.;
    };

    /// Facets that come twice are mostly a slip. But two bodies may share a face.
    StitchedMesh closed_surface(const std::string &file, const TriangleMesh &mesh)
    {
      StitchedMesh surface(mesh.vertices, mesh.triangles, true);
      if (surface.triangles.empty())
        throw InputError(file + " holds no facet with three different corners.\nExport it again.");
      if (surface.open.empty())
        return surface;
      if (StitchedMesh with_twins(mesh.vertices, mesh.triangles, false); with_twins.open.empty())
        return with_twins;
      throw InputError(file + " is not closed: a facet is missing or too many meet at " +
                       surface.place_of(surface.open.front()) + ", and at " +
                       std::to_string(surface.open.size() - 1) +
                       " more.\nClose it in a CAD program or in MeshLab, also where it stands on "
                       "the ground.");
    }

    /// For each triangle, -1 if it runs against most of those that it is joined to in pairs.
    std::vector<int> find_turns(const StitchedMesh &surface)
    {
      const auto count = static_cast<int>(surface.triangles.size());
      SignedSets patches(count);
      for_each_edge(surface.uses, [&](const auto first, const auto end) {
        if (end - first == 2)
          patches.join(first[0].triangle, first[1].triangle, -first[0].sense * first[1].sense);
      });
      std::vector<int> votes(count);
      for (int t = 0; t < count; ++t)
        votes[patches.find(t).first] += patches.find(t).second;
      std::vector<int> turns(count);
      for (int t = 0; t < count; ++t)
        turns[t] = patches.find(t).second * (votes[patches.find(t).first] < 0 ? -1 : 1);
      return turns;
    }
  } // namespace

  std::vector<Facet> closed_shells(const std::string &file, const TriangleMesh &mesh)
  {
    const StitchedMesh surface = closed_surface(file, mesh);
    const std::vector<int> turns = find_turns(surface);
    SignedSets shells(turns.size());
    for_each_edge(surface.uses, [&](const auto first, const auto end) {
      int balance = 0;
      for (auto use = first; use != end; ++use)
        {
          balance += use->sense * turns[use->triangle];
          shells.join(first->triangle, use->triangle, 1);
        }
      if (balance != 0)
        throw InputError(
          file + " has facets that disagree on which side is inside, at " +
          surface.place_of(first->ends) +
          ".\nJoin the bodies that meet there in a CAD program, and export it again.");
    });

    std::vector<Facet> facets(turns.size());
    int n_shells = 0;
    for (std::size_t t = 0; t < facets.size(); ++t)
      {
        const auto &[a, b, c] = surface.triangles[t];
        const std::size_t first = shells.find(static_cast<int>(t)).first;
        facets[t] = {{mesh.vertices[a],
                      mesh.vertices[turns[t] > 0 ? b : c],
                      mesh.vertices[turns[t] > 0 ? c : b]},
                     first == t ? n_shells++ : facets[first].shell};
      }
    return facets;
  }
} // namespace tercet::internal
