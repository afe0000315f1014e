#include <tercet/base/limits.h>
#include <tercet/mesh/forest.h>
#include <tercet/mesh/unit_cubes.h>

namespace tercet::internal
{
  namespace
  {
    /// The triangulation only counts blocks: each tree is a unit cube. Axis knows the positions.
    template <int dim>
    class DistributedForest : public Forest
    {
    public:
      DistributedForest(const ForestShape &shape, const Communicator &communicator)
        : communicator(communicator)
        , triangulation(communicator.handle())
        , trees(shape.base_blocks)
      {
        // Every rank stores all trees, so above this count blocks are merged into fewer trees.
        // Below it each block is a tree: p4est keeps siblings on one rank, which would spoil the
        // balance of a small mesh.
        constexpr int most_trees = 1024;
        const auto is_even = [](const int n) { return n % 2 == 0; };
        while (box_of(trees).count() > most_trees && base_depth + shape.max_level < max_depth &&
               std::all_of(trees.begin(), trees.begin() + dim, is_even))
          {
            trees = trees / on_axes(dim, 2, 1);
            ++base_depth;
          }
        plant_trees(shape.periodic);
        triangulation.refine_global(base_depth);
        list_blocks();
#ifndef __clang_analyzer__ // It cannot follow the counts of Boost's shared pointers.
        if (communicator.size() > 1)
          triangulation.signals.weight.connect(
            [this](const Cell &cell, auto) { return weight(cell); });
#endif
      }

      bool adapt(const std::vector<Change> &changes) override
      {
        bool flagged = false;
        for (std::size_t i = 0; i < changes.size(); ++i)
          if (changes[i] == Change::refine)
            {
              cells[i]->set_refine_flag();
              flagged = true;
            }
          else if (starts_coarsening_family(changes, i))
            {
              for (std::size_t j = i; j < i + family_size; ++j)
                cells[j]->set_coarsen_flag();
              flagged = true;
            }

        // An adaptation without flags takes as long as one with them.
        if (!communicator.any(flagged))
          return false;
        triangulation.execute_coarsening_and_refinement();
        list_blocks();
        return true;
      }

      void balance() override
      {
        triangulation.repartition();
        list_blocks();
      }

      std::array<CurvePlace, 2> curve_span(const BlockId &id) const override
      {
        const int depth = base_depth + id.level;
        std::uint64_t distance = 0;
        for (int bit = depth - 1; bit >= 0; --bit)
          for (int d = dim - 1; d >= 0; --d)
            distance = 2 * distance + ((id.position[d] >> bit) & 1);

        const std::uint64_t tree = tree_numbers[tree_index(id.position, depth)];
        const std::uint64_t length = std::uint64_t(1) << (dim * (max_depth - depth));
        return {CurvePlace{tree, distance * length}, CurvePlace{tree, (distance + 1) * length - 1}};
      }

    private:
      using Triangulation = dealii::parallel::distributed::Triangulation<dim>;
      using Cell = typename Triangulation::cell_iterator;

      static constexpr int max_depth = dim == 2 ? 29 : 18; // p4est's
      static_assert(limits::levels <= max_depth);
      static constexpr std::size_t family_size = 1 << dim;

      /// The load for the partition. An idle block still costs its ghost cells and its memory, and
      /// one that is about to change counts as busy.
      unsigned int weight(const Cell &cell) const
      {
        constexpr unsigned int idle = 1;
        constexpr unsigned int busy = 3;
        if (is_idle.empty() || !cell->is_active() || cell->refine_flag_set())
          return busy;
        return is_idle[numbers[cell->active_cell_index()]] ? idle : busy;
      }

      void plant_trees(const std::array<bool, 3> &periodic)
      {
        make_unit_cubes(triangulation, trees, periodic);
        tree_numbers.resize(box_of(trees).count());
        for (std::size_t tree = 0; tree < tree_numbers.size(); ++tree)
          tree_numbers[tree_index(position_of(root(tree)), 0)] = tree;
      }

      Cell root(const std::size_t tree) const
      {
        return Cell(
          &triangulation, 0, triangulation.get_p4est_tree_to_coarse_cell_permutation()[tree]);
      }

      static Index position_of(const Cell &root)
      {
        Index position = {};
        for (int d = 0; d < dim; ++d)
          position[d] = static_cast<int>(std::lround(root->vertex(0)[d]));
        return position;
      }

      std::size_t tree_index(const Index &position, const int depth) const
      {
        std::size_t index = 0;
        for (int d = dim - 1; d >= 0; --d)
          index = index * trees[d] + (position[d] >> depth);
        return index;
      }

      void list_blocks()
      {
        owned.clear();
        foreign.clear();
        cells.clear();
        is_idle.clear();
        numbers.resize(triangulation.n_active_cells());
        for (std::size_t tree = 0; tree < tree_numbers.size(); ++tree)
          list_blocks(root(tree), {-base_depth, position_of(root(tree))});
      }

      void list_blocks(const Cell &cell, const BlockId &id)
      {
        if (cell->has_children())
          for (int c = 0; c < int(family_size); ++c)
            list_blocks(cell->child(c), id.child(child_offset(c)));
        else if (cell->is_locally_owned())
          {
            numbers[cell->active_cell_index()] = owned.size();
            owned.push_back(id);
            cells.push_back(cell);
          }
        else if (cell->is_ghost())
          foreign.emplace_back(id, cell->subdomain_id());
      }

      bool starts_coarsening_family(const std::vector<Change> &changes,
                                    const std::size_t first) const
      {
        for (std::size_t i = first; i < first + family_size; ++i)
          if (i >= changes.size() || changes[i] != Change::coarsen ||
              !(owned[i].parent() == owned[first].parent()))
            return false;
        return true;
      }

      Communicator communicator;
      Triangulation triangulation;
      Index trees;

      /// The triangulation's level that is the blocks' level 0.
      int base_depth = 0;

      /// Each tree's number along the curve, with x running fastest.
      std::vector<std::size_t> tree_numbers;

      /// The triangulation's cell for each owned block.
      std::vector<Cell> cells;
      /// The owned block's number for each active cell of the triangulation.
      std::vector<std::size_t> numbers;
    };
  } // namespace

  std::unique_ptr<Forest> make_distributed_forest(const ForestShape &shape,
                                                  const Communicator &communicator)
  {
    if (shape.dimension == 2)
      return std::make_unique<DistributedForest<2>>(shape, communicator);
    return std::make_unique<DistributedForest<3>>(shape, communicator);
  }
} // namespace tercet::internal
