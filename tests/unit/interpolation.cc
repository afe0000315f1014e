#include <tercet/equations/built_in.h>
#include <tercet/mesh/block_id.h>
#include <tercet/scheme/catalogue.h>
#include <tercet/scheme/local/interpolator.h>
#include <tercet/scheme/paper/interpolator.h>

#include "box_settings.h"
#include "random_axis.h"

#include <boost/test/unit_test.hpp>

#include <optional>

using namespace tercet;
using namespace tercet::internal;

namespace interpolation
{
  /// The paper's α, or none for the local variant.
  using Alpha = std::optional<double>;

  /// Coarse cells on random widths, and their children.
  struct Family
  {
    Family(const std::string &equation, const int dimension, RandomNumbers &random)
      : physics(built_in_catalogue().make_physics(box_settings(equation, dimension, 2)))
      , children(box_of(on_axes(dimension, 6, 1)))
      , stencils(parents_of(children).grown(on_axes(dimension, 2)))
      , coarse(stencils, physics->n_components())
      , fine(children, physics->n_components())
    {
      for (int d = 0; d < dimension; ++d)
        tables.emplace_back(axes.emplace_back(random, 3).widths, 1.);
    }

    void split(const Alpha alpha)
    {
      BlockWidths widths = {};
      for (int d = 0; d < physics->dimension(); ++d)
        widths[d] = &tables[d];
      const std::vector<ValueRange> unbounded(physics->n_components());
      if (alpha)
        PaperInterpolator(*physics, std::vector<double>(physics->n_components(), *alpha))
          .split(coarse.view(), {children}, widths, fine.view());
      else
        LocalInterpolator(*physics, unbounded)
          .split(coarse.view(), {children}, widths, fine.view());
    }

    std::unique_ptr<Physics> physics;
    Box children;
    Box stencils;
    CellArray coarse;
    CellArray fine;
    std::vector<RandomAxis> axes;
    std::vector<WidthTable> tables;
  };
} // namespace interpolation

BOOST_AUTO_TEST_SUITE(interpolation)

BOOST_AUTO_TEST_CASE(quadratics_with_cross_terms_come_out_exactly)
{
  RandomNumbers random(1);
  for (int trial = 0; trial < 6; ++trial)
    {
      const int dim = 1 + trial % 3;
      Family family("burgers", dim, random);
      const auto quadratic = [&](const int level, const Index &cell) {
        RandomNumbers coefficients(2);
        double sum = 0.;
        for_each_index(box_of(on_axes(dim, 3, 1)), [&](const Index &powers) {
          double term = powers[0] + powers[1] + powers[2] <= 2 ? coefficients.between(-1, 1) : 0.;
          for (int d = 0; d < dim; ++d)
            term *= family.axes[d].moment(powers[d], level, cell[d]);
          sum += term;
        });
        return sum;
      };
      for_each_index(family.stencils,
                     [&](const Index &cell) { *family.coarse.view()(cell) = quadratic(0, cell); });
      family.split(trial < 3 ? Alpha(1e3) : Alpha());
      for_each_index(family.children, [&](const Index &cell) {
        BOOST_REQUIRE_SMALL(*family.fine.view()(cell) - quadratic(1, cell), 1e-13);
      });
    }
}

BOOST_AUTO_TEST_CASE(children_are_conservative_and_admissible_on_wild_data)
{
  RandomNumbers random(3);
  for (int trial = 0; trial < 90; ++trial)
    {
      const int dim = 1 + trial % 3;
      Family family("euler", dim, random);
      const View coarse = family.coarse.view();
      for_each_index(family.stencils, [&](const Index &cell) {
        for (int c = 0; c < dim + 2; ++c)
          coarse(cell, c) = c == 0 || c == dim + 1 ? random.decades(-6, 0) : random.between(-3, 3);
      });
      family.physics->to_conserved(coarse, family.stencils, coarse);
      family.split(std::array<Alpha, 3>{0., 1e6, {}}[trial / 3 % 3]);

      BOOST_REQUIRE(family.physics->admissible(family.fine.view(), family.children));
      for_each_index(parents_of(family.children), [&](const Index &parent) {
        for (int c = 0; c < dim + 2; ++c)
          {
            double sum = 0.;
            for_each_index(child_offsets(dim).shifted(parent + parent),
                           [&](const Index &child) { sum += family.fine.view()(child, c); });
            BOOST_REQUIRE_SMALL(sum / (1 << dim) - coarse(parent, c), 1e-14);
          }
      });
    }
}

BOOST_AUTO_TEST_CASE(a_jump_makes_no_new_extrema)
{
  RandomNumbers random(4);
  for (const Alpha alpha : {Alpha(0.), Alpha()})
    {
      Family family("burgers", 2, random);
      for_each_index(family.stencils, [&](const Index &cell) {
        *family.coarse.view()(cell) = std::clamp(0.6 * (cell[0] + cell[1] - 1), 0., 1.);
      });
      family.split(alpha);
      for_each_index(family.children, [&](const Index &cell) {
        BOOST_REQUIRE(*family.fine.view()(cell) >= 0. && *family.fine.view()(cell) <= 1.);
      });
    }
}

BOOST_AUTO_TEST_CASE(a_contact_stays_a_contact_within_its_densities)
{
  RandomNumbers random(5);
  for (int trial = 0; trial < 60; ++trial)
    {
      const int dim = 1 + trial % 3;
      Family family("euler", dim, random);
      const View coarse = family.coarse.view();
      for_each_index(family.stencils, [&](const Index &cell) {
        coarse(cell, 0) = std::clamp(random.decades(-1, 3), 1., 100.);
        for (int c = 1; c < dim + 2; ++c)
          coarse(cell, c) = c;
      });
      family.physics->to_conserved(coarse, family.stencils, coarse);
      family.split({});

      const View fine = family.fine.view();
      family.physics->to_primitive(fine, family.children, fine);
      for_each_index(family.children, [&](const Index &cell) {
        BOOST_REQUIRE(fine(cell, 0) > 0.97 && fine(cell, 0) < 103.);
        for (int c = 1; c < dim + 2; ++c)
          BOOST_REQUIRE_SMALL(fine(cell, c) - c, 1e-11);
      });
    }
}

BOOST_AUTO_TEST_SUITE_END()
