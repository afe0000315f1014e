#include <tercet/base/text.h>
#include <tercet/checks/averaged_pressure.h>
#include <tercet/formulas/bounds.h>
#include <tercet/formulas/function.h>
#include <tercet/formulas/row_evaluator.h>
#include <tercet/sampling/cell_part.h>
#include <tercet/sampling/search_levels.h>
#include <tercet/solid/solid.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// The relative excess from which there is a note, since it shows in a picture.
    constexpr double noted_pressure_excess = 0.05;

    /// Compares the cells' pressures with the highest that the initial state has within them. So a
    /// cell that a jump in the pressure cuts does not count.
    class PressureComparison
    {
    public:
      PressureComparison(const Problem &problem, const int pressure)
        : problem(problem)
        , pressure(pressure)
        , at_point(problem.physics.n_components())
      {
        if (const FormulaFunction *known = formulas_of(problem.settings.initial_state))
          {
            bounds.emplace(std::vector{known->formulas[pressure]});
            rows.emplace(std::vector{known->formulas[pressure]}, problem.mesh.cells().size(0));
          }
      }

      /// `primitive` and `cells` have global indices.
      void compare(const int level, const Box &cells, const ConstView primitive)
      {
        std::vector<double> x;
        for (int i = cells.begin[0]; i < cells.end[0]; ++i)
          x.push_back(problem.mesh.axis(0).centre(level, i));
        for_each_row(cells, [&](const Index &row) {
          Point centre = problem.mesh.centre(level, row);
          if (rows)
            (*rows)({cells.size(0), x.data(), centre[1], centre[2]});
          for (int i = 0; i < cells.size(0); ++i)
            {
              const Index cell = moved(row, 0, cells.begin[0] + i);
              const double own = primitive(cell, pressure);
              centre[0] = x[i];
              if (!(own > worst_ratio * (rows ? (*rows)[0][i] : pressure_at(centre))))
                continue;
              const double highest = highest_in(CellPart::of(problem.mesh, level, box_at(cell)));
              if (!(own > worst_ratio * highest))
                continue;
              worst_ratio = own / highest;
              place = position_text(centre, problem.mesh.dimension());
            }
        });
      }

      double worst_ratio = 1. + noted_pressure_excess;
      std::string place;

    private:
      double pressure_at(const Point &position)
      {
        problem.settings.initial_state.evaluate(position, 0., at_point.data());
        return at_point[pressure];
      }

      double highest_in(const CellPart &cell)
      {
        if (bounds)
          {
            bounds->enclose(cell.lower(), cell.upper(), 0., true);
            return (*bounds)[0].range.greatest;
          }
        double highest = 0.;
        for_each_index(neighbourhood(problem.mesh.dimension()), [&](const Index &node) {
          highest =
            std::max(highest, pressure_at(cell.at({0.5 * node[0], 0.5 * node[1], 0.5 * node[2]})));
        });
        return highest;
      }

      const Problem &problem;
      int pressure;
      std::optional<FormulaBounds> bounds;
      std::optional<RowEvaluator> rows;
      std::vector<double> at_point;
    };
  } // namespace

  std::string raised_pressure(const Problem &problem, const Field &state)
  {
    const BlockMesh &mesh = problem.mesh;
    const EquationInfo &info = problem.physics.info;
    const auto name = std::find(info.primitive.begin(), info.primitive.end(), "p");
    if (!info.is_fluid || name == info.primitive.end())
      return "";

    PressureComparison comparison(problem, static_cast<int>(name - info.primitive.begin()));
    CellArray primitive(mesh.cells(), problem.physics.n_components());
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for_each_box_of(&Band::plain, problem.solid, b, mesh.cells(), [&](const Box &box) {
          const Index first = mesh.first_cell(mesh.block(b));
          problem.physics.to_primitive(state[b].view(), box, primitive.view());
          comparison.compare(
            mesh.block(b).level, box.shifted(first), primitive.view().shifted(first));
        });
    });

    const double ratio = mesh.communicator().max(comparison.worst_ratio);
    const std::string place =
      mesh.communicator().first_text(comparison.worst_ratio == ratio ? comparison.place : "");
    if (place.empty())
      return "";
    return "At the start the cells' p is " +
           (ratio < 2. ? "up to " + to_text(100. * (ratio - 1.), 2) + " % above"
                       : "up to " + amount_text(ratio) + " times") +
           " that of Initial state, near " + place +
           ".\nIt comes from the cells' averages, in which the motion within a cell counts as "
           "heat.\nIn smooth flow the excess falls to a quarter on twice the cells.";
  }
} // namespace tercet::internal
