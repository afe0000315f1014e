#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/numerics/vectors.h>
#include <tercet/shapes/readers.h>
#include <tercet/shapes/signed_distance.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <numeric>
#include <tuple>

namespace tercet::internal
{
  namespace
  {
    FacetTree tree_of(const std::string &file,
                      const std::string &bytes,
                      const std::vector<std::string> &columns)
    {
      if (!is_stl(file, bytes))
        return {2, read_outline(file, bytes, columns)};
      if (!columns.empty())
        throw InputError(file +
                         " is an STL file, and has no columns to pick.\nRemove the brackets.");
      return {3, closed_shells(file, read_stl(file, bytes))};
    }

    /// Checkpoints hold it, so it must not depend on the facets' order or on that of their corners.
    std::string hash_of(const FacetTree &tree)
    {
      const auto mixed = [](std::uint64_t bits) {
        bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
        return bits ^ bits >> 31;
      };
      std::uint64_t total = 0;
      for (const Facet &facet : tree.facets)
        {
          std::uint64_t of_facet = 0;
          for (int k = 0; k < tree.dimension; ++k)
            {
              std::uint64_t of_corner = 0;
              for (const double coordinate : facet.corners[k])
                {
                  std::uint64_t bits = 0;
                  const double without_negative_zero = coordinate + 0.;
                  std::memcpy(&bits, &without_negative_zero, sizeof bits);
                  of_corner = mixed(of_corner + bits + 1);
                }
              of_facet += of_corner;
            }
          total += mixed(of_facet);
        }
      return "shape " + std::to_string(total);
    }

    /// Whether the segment from p to q passes from one side of a facet to the other, through it.
    bool pierces(const Point &p, const Point &q, const Facet &facet, const int dimension)
    {
      const auto turn = [](const Point &a, const Point &b, const Point &c, const Point &d) {
        return dot_product(cross_product(difference(b, a), difference(c, a)), difference(d, a));
      };
      const auto &[a, b, third] = facet.corners;
      const Point c = dimension == 2 ? Point{a[0], a[1], 1.} : third;
      if (!(turn(a, b, c, p) * turn(a, b, c, q) < 0.))
        return false;
      if (dimension == 2)
        return turn(p, q, a, c) * turn(p, q, b, c) <= 0.;
      const auto [least, most] =
        std::minmax({turn(p, q, a, b), turn(p, q, b, c), turn(p, q, c, a)});
      return least >= 0. || most <= 0.;
    }

    bool facets_cross(const Facet &one, const Facet &other, const int dimension)
    {
      for (int k = 0; k < 3; ++k)
        if (pierces(one.corners[k], one.corners[(k + 1) % 3], other, dimension) ||
            pierces(other.corners[k], other.corners[(k + 1) % 3], one, dimension))
          return true;
      return false;
    }

    FacetTree::Bounds bounds_around(const Facet &facet)
    {
      const auto &[a, b, c] = facet.corners;
      FacetTree::Bounds box = {};
      for (int d = 0; d < 3; ++d)
        std::tie(box[0][d], box[1][d]) = std::minmax({a[d], b[d], c[d]});
      return box;
    }

    bool has_shell(const std::vector<int> &sorted_shells, const int shell)
    {
      return std::binary_search(sorted_shells.begin(), sorted_shells.end(), shell);
    }

    double diagonal_of(const FacetTree &tree)
    {
      return norm_of(difference(tree.bounds()[1], tree.bounds()[0]));
    }
  } // namespace

  SignedDistance::SignedDistance(const std::string &file,
                                 const std::string &bytes,
                                 const std::vector<std::string> &columns)
    : file(file)
    , tree(tree_of(file, bytes, columns))
    , hash(hash_of(tree))
  {
    find_senses();
    find_cavities();
  }

  void SignedDistance::find_senses()
  {
    struct Sums
    {
      const Point *origin = nullptr;
      double signed_volume = 0.;
      /// What that would be if all facets stood square to their distance from the origin.
      double scale = 0.;
    };
    std::vector<Sums> shells;
    for (const Facet &facet : tree.facets)
      {
        shells.resize(std::max<std::size_t>(shells.size(), facet.shell + 1));
        Sums &sums = shells[facet.shell];
        const auto &[a, b, c] = facet.corners;
        sums.origin = sums.origin != nullptr ? sums.origin : &a;
        const Point area = cross_product(
          difference(b, a), tree.dimension == 2 ? Point{0., 0., 1.} : difference(c, a));
        sums.signed_volume += dot_product(area, difference(a, *sums.origin));
        sums.scale += norm_of(area) * norm_of(difference(a, *sums.origin));
      }

    constexpr double flattest = 1e-9;
    for (const Sums &sums : shells)
      {
        if (!(std::abs(sums.signed_volume) > flattest * sums.scale))
          throw InputError(file + " has a part that encloses nothing, near " +
                           position_text(*sums.origin, tree.dimension) +
                           ".\nGive that part a thickness, or remove it.");
        senses.push_back(sums.signed_volume > 0. ? 1 : -1);
      }
  }

  std::vector<int> SignedDistance::shells_at(const Point &point) const
  {
    std::map<int, int> windings;
    tree.for_each_crossing(
      point, [&](const Facet &facet, const int sign) { windings[facet.shell] += sign; });
    std::vector<int> shells;
    for (const auto &[shell, winding] : windings)
      if (winding != 0)
        shells.push_back(shell);
    return shells;
  }

  /// Those that hold the point with some room to spare.
  std::vector<int> SignedDistance::shells_around(const Point &point, const int own_shell) const
  {
    // Ten times the round-off of an STL file's numbers.
    constexpr double room = 1e-6;
    std::map<int, int> counts;
    for (int side = 0; side < 2 * tree.dimension; ++side)
      {
        Point beside = point;
        beside[side / 2] += (side % 2 == 0 ? -room : room) * diagonal_of(tree);
        for (const int shell : shells_at(beside))
          counts[shell] += shell != own_shell ? 1 : 0;
      }
    std::vector<int> shells;
    for (const auto &[shell, count] : counts)
      if (count == 2 * tree.dimension)
        shells.push_back(shell);
    return shells;
  }

  /// A shell's holders have all of its corners within them, and none of their facets crosses it.
  void SignedDistance::find_holders()
  {
    holders.resize(senses.size());
    std::vector<bool> is_begun(senses.size());
    for (const Facet &facet : tree.facets)
      {
        std::vector<int> &own = holders[facet.shell];
        const auto drop_if = [&](const auto &test) {
          own.erase(std::remove_if(own.begin(), own.end(), test), own.end());
        };
        if (!is_begun[facet.shell])
          own = shells_around(facet.corners[0], facet.shell);
        is_begun[facet.shell] = true;
        for (int k = 0; k < tree.dimension && !own.empty(); ++k)
          {
            const std::vector<int> around = shells_around(facet.corners[k], facet.shell);
            drop_if([&](const int shell) { return !has_shell(around, shell); });
          }
        if (!own.empty())
          tree.for_each_meeting(bounds_around(facet), [&](const Facet &other) {
            drop_if([&](const int shell) {
              return shell == other.shell && facets_cross(facet, other, tree.dimension);
            });
          });
      }
  }

  void SignedDistance::find_cavities()
  {
    find_holders();
    // A shell has more holders than any of them has.
    std::vector<int> order(holders.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](const int a, const int b) {
      return holders[a].size() < holders[b].size();
    });
    std::vector<int> depths(holders.size());
    is_cavity.resize(holders.size());
    for (const int shell : order)
      {
        for (const int holder : holders[shell])
          depths[shell] = std::max(depths[shell], depths[holder] + 1);
        is_cavity[shell] = depths[shell] % 2 == 1;
        has_cavities |= is_cavity[shell];
      }
  }

  bool SignedDistance::is_inside(const Point &point) const
  {
    if (point[0] <= tree.bounds()[0][0])
      return false;
    if (!has_cavities)
      {
        int winding = 0;
        tree.for_each_crossing(point, [&](const Facet &facet, const int sign) {
          winding += sign * senses[facet.shell];
        });
        return winding != 0;
      }

    // A cavity empties only its own holders.
    const std::vector<int> around = shells_at(point);
    return std::any_of(around.begin(), around.end(), [&](const int body) {
      return !is_cavity[body] && std::none_of(around.begin(), around.end(), [&](const int shell) {
        return is_cavity[shell] && has_shell(holders[shell], body);
      });
    });
  }

  double SignedDistance::operator()(const double *arguments) const
  {
    const Point point = {arguments[0], arguments[1], tree.dimension == 3 ? arguments[2] : 0.};
    if (!std::isfinite(dot_product(point, point)))
      return NAN;
    const double distance = tree.distance(point);
    return is_inside(point) ? -distance : distance;
  }

  ValueRange SignedDistance::enclose(const ValueRange *arguments) const
  {
    // Far from a fine surface, very many facets are nearly the nearest. The slack, as a share of
    // the box's radius, spares the search among them.
    constexpr double slack_share = 0.25;
    constexpr double round_off = 1e-14;
    Point centre = {};
    Point half_widths = {};
    for (int d = 0; d < tree.dimension; ++d)
      {
        centre[d] = 0.5 * (arguments[d].least + arguments[d].greatest);
        half_widths[d] = arguments[d].greatest - centre[d];
      }
    const double radius = norm_of(half_widths) + round_off * (norm_of(centre) + diagonal_of(tree));
    if (!std::isfinite(radius))
      return {};

    const double distance = tree.distance(centre, slack_share * radius);
    const double least = distance - (1. + slack_share) * radius;
    const double greatest = distance + radius;
    if (least <= 0.)
      return {-greatest, greatest};
    return is_inside(centre) ? ValueRange{-greatest, -least} : ValueRange{least, greatest};
  }

  std::string SignedDistance::extent_text() const
  {
    return file + " reaches from " + position_text(tree.bounds()[0], tree.dimension) + " to " +
           position_text(tree.bounds()[1], tree.dimension);
  }
} // namespace tercet::internal
