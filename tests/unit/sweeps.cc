#include <tercet/base/shared_cells.h>
#include <tercet/case_file/case_file.h>
#include <tercet/equations/built_in.h>
#include <tercet/mesh/strips.h>
#include <tercet/scheme/local/nonuniform_box.h>
#include <tercet/solver/checksum.h>
#include <tercet/solver/solver.h>

#include "box_settings.h"
#include "random_numbers.h"

#include <boost/test/unit_test.hpp>

#include <numeric>

using namespace tercet;
using namespace tercet::internal;

namespace sweeps
{
  /// Calls `visit` with each cell of a cell's stencil.
  template <typename Visitor>
  void for_each_in_stencil(const int dimension, const Index &cell, const Visitor &visit)
  {
    for_each_index(neighbourhood(dimension).shifted(cell), visit);
    for (int d = 0; d < dimension; ++d)
      for (const int distance : {-3, -2, 2, 3})
        visit(moved(cell, d, distance));
  }

  Index random_cell(RandomNumbers &random, const Box &box)
  {
    Index cell = {};
    for (int d = 0; d < 3; ++d)
      cell[d] = box.begin[d] + static_cast<int>(random.between(0, box.size(d)));
    return cell;
  }
} // namespace sweeps

BOOST_AUTO_TEST_SUITE(sweeps)

BOOST_AUTO_TEST_CASE(
  the_nonuniform_box_has_all_cells_that_see_a_change_and_ends_within_three_of_one)
{
  RandomNumbers random(1);
  int n_trimmed = 0;
  for (int trial = 0; trial < 420; ++trial)
    {
      const int dim = 1 + trial % 3;
      const int n = 1 + trial % 7;
      const Box cells = box_of(random_cell(random, {on_axes(dim, 2, 1), on_axes(dim, 14, 2)}));
      const Box all = cells.grown(on_axes(dim, 3));

      // What no stencil holds is left unfilled.
      CellArray array(all, n);
      const View state = array.view();
      fill_cells(NAN, all, n, state);
      for_each_index(cells, [&](const Index &cell) {
        for_each_in_stencil(
          dim, cell, [&](const Index &at) { fill_cells(1., box_at(at), n, state); });
      });

      const Index sample = trial % 2 == 0 ? cells.begin : cells.end - Index{1, 1, 1};
      const Index changed = random_cell(random, all);
      const bool is_seen = !std::isnan(*state(changed));
      state(changed, static_cast<int>(random.between(0, n))) = 2.;

      const Box nonuniform = nonuniform_box(state, n, dim, 1, cells, sample);
      for_each_index(cells, [&](const Index &cell) {
        for_each_in_stencil(dim, cell, [&](const Index &at) {
          BOOST_REQUIRE(at != changed || nonuniform.contains(cell));
        });
      });
      if (const Box near = box_at(changed).grown(on_axes(dim, 3)); !near.contains(sample))
        {
          BOOST_REQUIRE_EQUAL(nonuniform.count(), is_seen ? intersection(cells, near).count() : 0);
          n_trimmed += is_seen ? 1 : 0;
        }
    }
  BOOST_CHECK_GT(n_trimmed, 100);
}

BOOST_AUTO_TEST_CASE(strips_hold_each_block_once_and_are_about_equally_long)
{
  Settings settings = box_settings("burgers", 2, 20);
  settings.mesh.axes[0].cells_per_block = 2;
  settings.mesh.axes[1].cells_per_block = 4;
  const BlockMesh mesh(settings, Communicator(MPI_COMM_SELF));

  std::vector<int> found;
  for (const Strip &strip : find_strips(mesh, 4))
    {
      BOOST_CHECK(strip.size() == 3 || strip.size() == 4);
      for (std::size_t i = 1; i < strip.size(); ++i)
        BOOST_CHECK(mesh.block(strip[i]).position ==
                    moved(mesh.block(strip[i - 1]).position, 0, 1));
      found.insert(found.end(), strip.begin(), strip.end());
    }
  std::sort(found.begin(), found.end());
  std::vector<int> each(50);
  std::iota(each.begin(), each.end(), 0);
  BOOST_CHECK(found == each);
}

BOOST_AUTO_TEST_CASE(a_travelling_front_on_a_side_has_the_same_bits_as_formulas_and_as_a_lambda)
{
  const Communicator self(MPI_COMM_SELF);
  const auto checksum_of = [&](const Settings &settings) {
    Solver solver(settings, built_in_catalogue(), self);
    solver.start();
    for (int step = 0; step < 6; ++step)
      solver.step();
    return checksum(solver.problem(), solver.state());
  };

  Settings settings = read_case(TERCET_SOURCE_DIR "/prm/paper/double-mach.prm",
                                {"Mesh/Cells=72,24",
                                 "Mesh/X map=x + 0.1*sin(2*pi*x/3)",
                                 "Refinement/Levels=1",
                                 "Scheme/Variant=local",
                                 "Scheme/Alpha=auto"},
                                built_in_vocabulary(),
                                self)
                        .settings;
  const std::uint64_t by_rows = checksum_of(settings);
  settings.boundary_state = [formulas =
                               settings.initial_state](const Point &x, const double t, double *w) {
    formulas.evaluate(x, t, w);
  };
  BOOST_CHECK_EQUAL(checksum_of(settings), by_rows);
}

BOOST_AUTO_TEST_CASE(shared_cells_keep_equal_components_once_and_zeros_not_at_all)
{
  const Box box = box_of({5, 3, 1});
  CellArray array(box, 4);
  for_each_index(box, [&, values = array.view()](const Index &cell) {
    values(cell, 0) = values(cell, 2) = cell[0] + 10. * cell[1];
    values(cell, 3) = -values(cell, 0);
  });
  SharedCellsPool pool;
  const SharedCells cells = pool.copy_of(array.view(), box, 4);
  BOOST_CHECK(cells.row({}, 1) == nullptr);
  BOOST_CHECK(cells.row({}, 0) == pool.copy_of(array.view(), box, 4).row({}, 2));
  BOOST_CHECK_EQUAL(cells({4, 2, 0}, 2), 24.);
  BOOST_CHECK_EQUAL(cells({4, 2, 0}, 3), -24.);
}

BOOST_AUTO_TEST_SUITE_END()
