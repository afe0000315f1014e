#include <tercet/base/sweep.h>
#include <tercet/scheme/light_gas.h>
#include <tercet/scheme/local/deviations.h>

namespace tercet::internal
{
  namespace
  {
    /// Takes the background's `cells` off some face values, and adds its own values at the faces.
    void move_to_faces(const Physics &physics,
                       const ConstView &cells,
                       const SharedCells &at_faces,
                       const Box &faces,
                       const View &values)
    {
      const int n = physics.n_components() - physics.info.n_tracers;
      sweep(faces, physics.vectorize, [=, &at_faces](auto number) {
        using Number = decltype(number);
        for_each_row(faces, [&](const Index &row) {
          for (int c = 0; c < n; ++c)
            {
              const double *cell = &cells(row, c);
              const double *face = at_faces.row(row, c);
              double *value = &values(row, c);
              for_each_pack_once<Number>(faces, [&](const std::ptrdiff_t i, const auto &out) {
                const Number deviation = load<Number>(value + i) - load<Number>(cell + i);
                out.put(deviation + (face != nullptr ? load<Number>(face + i) : Number(0.)),
                        value + i);
              });
            }
        });
      });
    }
  } // namespace

  Deviations::Deviations(const Physics &physics, const Box &all_cells)
    : physics(physics)
    , all_cells(all_cells)
    , values(all_cells, physics.n_components())
  {}

  void Deviations::find(const BlockStage &stage)
  {
    const auto pass = [box = all_cells,
                       n = physics.n_components() - physics.info.n_tracers,
                       state = stage.state,
                       background = stage.background->cells,
                       result = values.view()](auto number) {
      using Number = decltype(number);
      Number light(0.);
      for_each_row(box, [&](const Index &row) {
        const double *q = state(row);
        const double *steady = background(row);
        double *deviation = result(row);
        for_each_pack<Number>(box, [&](const std::ptrdiff_t i) {
          light = select(
            is_far_lighter(load<Number>(q + i), load<Number>(steady + i)), Number(1.), light);
          for (std::ptrdiff_t c = 0, at = i; c < n; ++c, at += state.component_stride)
            store<Number>(load<Number>(q + at) - load<Number>(steady + at), deviation + at);
        });
      });
      return any(light > Number(0.));
    };
    has_light_gas = sweep(all_cells, physics.vectorize, pass) && physics.info.is_fluid;
  }

  bool Deviations::follows_background(const BlockStage &stage, const int d, const Index &cell)
  {
    for (int k = -2; k <= 2; ++k)
      if (const Index other = moved(cell, d, k);
          is_far_lighter(*stage.state(other), *stage.background->cells(other)))
        return false;
    return true;
  }

  void Deviations::add_background(const BlockStage &stage, const FaceRows &rows) const
  {
    const int d = rows.direction;
    for (int side = 0; side < 2; ++side)
      {
        const Index to_face = moved({}, d, 1 - side);
        const View faces = side == 0 ? rows.below : rows.above;
        for_each_run(
          stage, d, rows.faces.shifted(Index{} - to_face), [&](const Box &run, const bool follows) {
            if (follows)
              move_to_faces(physics,
                            stage.background->cells.shifted(to_face),
                            stage.background->at_faces[d][side],
                            run.shifted(to_face),
                            faces);
          });
        replace_inadmissible(physics, faces, rows.faces, stage.state.shifted(to_face));
      }
  }
} // namespace tercet::internal
