#include <tercet/base/text.h>
#include <tercet/checks/shape_checks.h>
#include <tercet/formulas/formula_tree.h>
#include <tercet/formulas/function.h>
#include <tercet/mesh/block_mesh.h>
#include <tercet/numerics/vectors.h>
#include <tercet/shapes/signed_distance.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Visits each call of a shape, as a formula of its own.
    template <typename Visitor>
    void for_each_shape(const Settings &settings, const Visitor &visit)
    {
      if (!settings.solid.shape)
        return;
      const Formula formula = formula_of(settings.solid.shape);
      for (const int node : formula.graph->needs(formula.node))
        if (const auto *shape =
              dynamic_cast<const SignedDistance *>((*formula.graph)[node].callee.get()))
          visit(*shape, Formula{formula.graph, node});
    }

    std::string domain_and_units(const BlockMesh &mesh)
    {
      return "\nThe domain reaches from " + position_text(mesh.corner(0), mesh.dimension()) +
             " to " + position_text(mesh.corner(1), mesh.dimension()) +
             ".\nIf the units differ, scale the arguments: part(1000*x, 1000*y" +
             (mesh.dimension() == 3 ? ", 1000*z" : "") + ") takes millimetres to metres.";
    }

    /// Counts the finest cells' centres on each side of a surface, until there are enough to show
    /// that the mesh sees it.
    class CentreCount
    {
    public:
      CentreCount(const Formula &formula, const BlockMesh &mesh)
        : mesh(mesh)
        , level(mesh.max_level())
        , tree(formula, mesh.corner(0), mesh.corner(1), difference(mesh.corner(1), mesh.corner(0)))
      {
        Box all = box_at({});
        for (int d = 0; d < mesh.dimension(); ++d)
          all.end[d] = mesh.axis(d).n_cells(level);
        count(all);
      }

      bool is_enough() const { return inside >= 2 && outside >= 1; }

      double inside = 0.;
      double outside = 0.;

    private:
      void count(const Box &cells)
      {
        // A plate between the centres, or arguments without bounds, would take a search of them
        // all.
        constexpr int most_boxes = 1'000'000;
        if (++n_boxes > most_boxes)
          inside = outside = HUGE_VAL;
        if (is_enough())
          return;

        const Index sizes = cells.end - cells.begin;
        const auto d =
          static_cast<int>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
        const Point first = mesh.centre(level, cells.begin);
        const int sign = sizes[d] == 1
                           ? (tree(first) < 0. ? -1 : 1)
                           : tree.sign_in(first, mesh.centre(level, cells.end - Index{1, 1, 1}));
        if (sign != 0)
          {
            (sign < 0 ? inside : outside) += 1. * sizes[0] * sizes[1] * sizes[2];
            return;
          }
        const int middle = cells.begin[d] + sizes[d] / 2;
        count(cells.with_range(d, cells.begin[d], middle));
        count(cells.with_range(d, middle, cells.end[d]));
      }

      const BlockMesh &mesh;
      int level;
      FormulaTree tree;
      int n_boxes = 0;
    };
  } // namespace

  std::string extents_of_shapes(const Problem &problem)
  {
    std::string text;
    for_each_shape(problem.settings, [&](const SignedDistance &shape, const Formula &) {
      if (const std::string line = "\n" + shape.extent_text() + ".";
          text.find(line) == std::string::npos)
        text += line;
    });
    return text.empty() ? "" : text + domain_and_units(problem.mesh);
  }

  std::string unseen_shape(const Problem &problem)
  {
    // Of a shape that is used several times, as across a periodic side, some may well lie outside.
    std::vector<const SignedDistance *> seen;
    std::vector<std::pair<const SignedDistance *, const char *>> unseen;
    for_each_shape(problem.settings, [&](const SignedDistance &shape, const Formula &call) {
      if (std::find(seen.begin(), seen.end(), &shape) != seen.end())
        return;
      if (const CentreCount count(call, problem.mesh); count.is_enough())
        seen.push_back(&shape);
      else
        unseen.emplace_back(&shape,
                            count.outside == 0.
                              ? "covers the whole domain"
                              : "misses the domain, or is no thicker than a cell");
    });
    for (const auto &[shape, fault] : unseen)
      if (std::find(seen.begin(), seen.end(), shape) == seen.end())
        return locate(problem.settings, "Solid/Shape") + " has a shape that " + fault + ".\n" +
               shape->extent_text() + "." + domain_and_units(problem.mesh);
    return "";
  }
} // namespace tercet::internal
