#include <tercet/terms/terms.h>

#include <memory>

namespace tercet::internal
{
  namespace
  {
    class TightWalls : public Term
    {
    public:
      explicit TightWalls(const Physics &physics)
        : physics(physics)
      {
        needs_walls = keeps_uniform_states = true;
      }

      /// The outer value at a wall is the mirror image of the inner one.
      void adjust_faces(const BlockStage &stage, const FaceRows &rows) override
      {
        for_each_wall(stage, rows, [&](const Index &face, const bool is_upper) {
          const View &outer = is_upper ? rows.above : rows.below;
          for (int c = 0; c < physics.n_components(); ++c)
            outer(face, c) = (is_upper ? rows.below : rows.above)(face, c);
          physics.walls.reflect(rows.direction, outer(face), outer.component_stride);
        });
      }

      /// The order-fix has seen the ghost cells.
      void add_fluxes(const BlockStage &stage, const FaceRows &rows) override
      {
        for_each_wall(stage, rows, [&](const Index &face, bool) {
          physics.walls.close(rows.direction,
                              physics.n_components(),
                              rows.fluxes(face),
                              rows.fluxes.component_stride);
        });
      }

    private:
      template <typename Visitor>
      static void for_each_wall(const BlockStage &stage, const FaceRows &rows, const Visitor &visit)
      {
        for (int upper = 0; upper < 2; ++upper)
          for_each_index(faces_on_side(stage, rows, upper), [&](const Index &face) {
            if (*stage.walls[2 * rows.direction + upper](face) > 0.)
              visit(face, upper == 1);
          });
      }

      const Physics &physics;
    };
  } // namespace

  void add_tight_walls(Physics &physics)
  {
    physics.terms.add(std::make_unique<TightWalls>(physics));
  }
} // namespace tercet::internal
