#include <tercet/numerics/vectors.h>
#include <tercet/shapes/facet_tree.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tercet::internal
{
  namespace
  {
    constexpr int facets_in_leaf = 4;
    constexpr FacetTree::Bounds no_bounds = {
      {{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}}};

    void widen(FacetTree::Bounds &bounds, const Point &point)
    {
      for (int d = 0; d < 3; ++d)
        {
          bounds[0][d] = std::min(bounds[0][d], point[d]);
          bounds[1][d] = std::max(bounds[1][d], point[d]);
        }
    }

    double squared_distance_to_box(const Point &point, const FacetTree::Bounds &box)
    {
      Point gap = {};
      for (int d = 0; d < 3; ++d)
        gap[d] = point[d] - std::min(std::max(point[d], box[0][d]), box[1][d]);
      return dot_product(gap, gap);
    }

    /// Starts from the same end in an outline and in its mirror image along y.
    double squared_distance_in_plane(const Point &point, const Facet &segment)
    {
      const auto &[a, b, unused] = segment.corners;
      return std::pair(a[0], std::abs(a[1])) < std::pair(b[0], std::abs(b[1]))
               ? squared_distance_to_segment(point, a, b)
               : squared_distance_to_segment(point, b, a);
    }

    /// The lesser of it and `best`.
    double squared_distance_in_space(const Point &point, const Facet &triangle, double best)
    {
      // Below this square of its width over its length, a needle's normal is lost in round-off.
      constexpr double thinnest = 1e-20;
      const std::array<Point, 3> &corners = triangle.corners;
      const Point first = difference(corners[1], corners[0]);
      const Point second = difference(corners[2], corners[0]);
      const Point normal = cross_product(first, second);
      const double squared_size = dot_product(normal, normal);
      const double longest = std::max(dot_product(first, first), dot_product(second, second));
      const bool has_plane = squared_size > thinnest * longest * longest;
      const double height = dot_product(normal, difference(point, corners[0]));
      if (has_plane && height * height >= best * squared_size)
        return best;

      bool is_above = has_plane;
      for (int k = 0; k < 3; ++k)
        {
          const Point &a = corners[k];
          const Point &b = corners[k == 2 ? 0 : k + 1];
          if (has_plane &&
              dot_product(cross_product(difference(b, a), difference(point, a)), normal) >= 0.)
            continue;
          is_above = false;
          best = std::min(best, squared_distance_to_segment(point, a, b));
        }
      return is_above ? height * height / squared_size : best;
    }

    /// Twice the area that an edge spans with the x axis, as seen along that, and its exact sign.
    /// An edge that meets the axis counts as passing it by a hair (Edelsbrunner and Mücke's
    /// simulation of simplicity).
    std::pair<double, bool> turn_about_x(const Point &a, const Point &b)
    {
      const double first = a[1] * b[2];
      const double second = a[2] * b[1];
      const double area = first != second
                            ? first - second
                            : std::fma(a[1], b[2], -first) - std::fma(a[2], b[1], -second);
      return {area, area != 0. ? area > 0. : a[2] != b[2] ? a[2] > b[2] : b[1] > a[1]};
    }
  } // namespace

  FacetTree::FacetTree(const int dimension, const std::vector<Facet> &given)
    : dimension(dimension)
  {
    std::vector<Centre> centres;
    centres.reserve(given.size());
    for (const Facet &facet : given)
      {
        FacetTree::Bounds box = no_bounds;
        for (const Point &corner : facet.corners)
          widen(box, corner);
        centres.push_back({plus_multiple(box[0], 1., box[1]), static_cast<int>(centres.size())});
      }
    facets.reserve(given.size());
    add_branch(given, centres.data(), centres.data() + centres.size());
  }

  void FacetTree::add_branch(const std::vector<Facet> &given, Centre *begin, Centre *end)
  {
    const std::size_t own = nodes.size();
    nodes.emplace_back();
    Branch branch = {no_bounds, 0, static_cast<int>(facets.size())};
    if (end - begin <= facets_in_leaf)
      for (const Centre *centre = begin; centre != end; ++centre, ++branch.count)
        for (const Point &corner : facets.emplace_back(given[centre->facet]).corners)
          widen(branch.bounds, corner);
    else
      {
        Bounds spread = no_bounds;
        std::for_each(begin, end, [&](const Centre &centre) { widen(spread, centre.position); });
        const Point widths = difference(spread[1], spread[0]);
        const auto d = std::max_element(widths.begin(), widths.end()) - widths.begin();
        Centre *middle = begin + (end - begin) / 2;
        std::nth_element(begin, middle, end, [d](const Centre &a, const Centre &b) {
          return a.position[d] < b.position[d];
        });
        for (const auto &[from, to] : {std::pair(begin, middle), std::pair(middle, end)})
          {
            const std::size_t half = nodes.size();
            add_branch(given, from, to);
            for (const Point &corner : nodes[half].bounds)
              widen(branch.bounds, corner);
          }
      }
    branch.next = static_cast<int>(nodes.size());
    nodes[own] = branch;
  }

  double FacetTree::distance(const Point &point, const double slack) const
  {
    // One for each level of the tree, with its squared distance.
    std::array<std::pair<int, double>, 40> waiting;
    int n_waiting = 1;
    double best = HUGE_VAL;
    double horizon = HUGE_VAL;
    while (n_waiting > 0)
      {
        auto [k, gap] = waiting[--n_waiting];
        while (gap < horizon && nodes[k].count == 0)
          {
            std::pair near(k + 1, squared_distance_to_box(point, nodes[k + 1].bounds));
            std::pair far(nodes[k + 1].next,
                          squared_distance_to_box(point, nodes[nodes[k + 1].next].bounds));
            if (far.second < near.second)
              std::swap(near, far);
            waiting[n_waiting++] = far;
            std::tie(k, gap) = near;
          }
        if (gap >= horizon)
          continue;
        for (int f = nodes[k].first; f < nodes[k].first + nodes[k].count; ++f)
          best = dimension == 2 ? std::min(best, squared_distance_in_plane(point, facets[f]))
                                : squared_distance_in_space(point, facets[f], best);
        horizon = slack > 0. ? std::pow(std::max(std::sqrt(best) - slack, 0.), 2) : best;
      }
    return std::sqrt(best);
  }

  int FacetTree::crossing_sign(const Facet &facet, const Point &point) const
  {
    const Point a = difference(facet.corners[0], point);
    const Point b = difference(facet.corners[1], point);
    if (dimension == 2)
      {
        const int sign = (b[1] > 0. ? 1 : 0) - (a[1] > 0. ? 1 : 0);
        return sign * (a[0] * b[1] - a[1] * b[0]) > 0. ? sign : 0;
      }

    const Point c = difference(facet.corners[2], point);
    const std::array turns = {turn_about_x(b, c), turn_about_x(c, a), turn_about_x(a, b)};
    if (turns[0].second != turns[1].second || turns[0].second != turns[2].second)
      return 0;
    const int sign = turns[0].second ? 1 : -1;
    const double ahead = turns[0].first * a[0] + turns[1].first * b[0] + turns[2].first * c[0];
    return sign * ahead > 0. ? sign : 0;
  }
} // namespace tercet::internal
