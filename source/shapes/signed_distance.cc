#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/numerics/vectors.h>
#include <tercet/shapes/readers.h>
#include <tercet/shapes/signed_distance.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <optional>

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
    turn_cavities();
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
        std::map<int, int> windings;
        tree.for_each_crossing(
          beside, [&](const Facet &facet, const int sign) { windings[facet.shell] += sign; });
        for (const auto &[shell, winding] : windings)
          counts[shell] += winding != 0 && shell != own_shell ? 1 : 0;
      }
    std::vector<int> shells;
    for (const auto &[shell, count] : counts)
      if (count == 2 * tree.dimension)
        shells.push_back(shell);
    return shells;
  }

  void SignedDistance::turn_cavities()
  {
    std::vector<std::optional<std::vector<int>>> holders(senses.size());
    for (const Facet &facet : tree.facets)
      for (int k = 0; k < tree.dimension; ++k)
        if (std::optional<std::vector<int>> &own = holders[facet.shell]; !own || !own->empty())
          {
            std::vector<int> around = shells_around(facet.corners[k], facet.shell);
            const auto is_new = [&](const int shell) {
              return own && !std::binary_search(own->begin(), own->end(), shell);
            };
            around.erase(std::remove_if(around.begin(), around.end(), is_new), around.end());
            own = around;
          }
    for (std::size_t shell = 0; shell < senses.size(); ++shell)
      senses[shell] *= holders[shell].value_or(std::vector<int>()).size() % 2 == 0 ? 1 : -1;
  }

  bool SignedDistance::is_inside(const Point &point) const
  {
    int winding = 0;
    if (point[0] > tree.bounds()[0][0])
      tree.for_each_crossing(
        point, [&](const Facet &facet, const int sign) { winding += sign * senses[facet.shell]; });
    return winding != 0;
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
