#include <tercet/base/text.h>
#include <tercet/solid/solid.h>
#include <tercet/stepping/step_cause.h>

namespace tercet::internal
{
  std::string describe_fastest_waves(const Problem &problem,
                                     const Field &state,
                                     const double time,
                                     const Rate &of_sides)
  {
    const BlockMesh &mesh = problem.mesh;
    Rate fastest = of_sides;
    const char *source = "the prescribed boundary state";
    for_each_gas_cell(problem.solid, mesh, [&](const int b, const Index &cell) {
      const BlockId &id = mesh.block(b);
      const Rate rate = rate_of_cell(problem,
                                     id.level,
                                     mesh.first_cell(id) + cell,
                                     state[b].view().shifted(Index{} - cell),
                                     time);
      if (rate.value > fastest.value)
        {
          fastest = rate;
          source = "the cell";
        }
    });
    return mesh.communicator().text_of_greatest(
      fastest.value,
      std::string("Waves in ") + source + " at " +
        position_text(fastest.position, mesh.dimension()) + " cross " + to_text(fastest.value, 3) +
        " cells in unit time.");
  }

  std::string describe_fastest_term(const Problem &problem,
                                    const Field &state,
                                    const WidthTables &widths,
                                    const double time,
                                    const double dt,
                                    const double *scales,
                                    const StepCause cause)
  {
    const BlockMesh &mesh = problem.mesh;
    const Physics &physics = problem.physics;
    const EquationSettings &equation = problem.settings.equation;
    const std::string diffusion = !equation.viscosity     ? "Equation/Diffusivity"
                                  : !equation.diffusivity ? "Equation/Viscosity"
                                                          : "Equation/Viscosity or Diffusivity";
    double fastest = 0.;
    std::string text;
    for_each_gas_cell(problem.solid, mesh, [&](const int b, const Index &cell) {
      BlockStage stage;
      stage.widths = widths.of_block(b);
      stage.place = widths.place(b, time);
      stage.state = state[b].view();
      stage.dt = dt;
      TermRates rates = {scales};
      for (const auto &term : physics.terms)
        term->raise_rates(stage, box_at(cell), rates);

      const bool is_source = cause == StepCause::source;
      if (const double rate = is_source ? rates.stiffness : rates.diffusion; rate > fastest)
        {
          fastest = rate;
          text = (is_source && rates.stiff_key != nullptr ? *rates.stiff_key
                                                          : locate(problem.settings, diffusion)) +
                 " changes the cell at " +
                 position_text(mesh.centre_of(b, cell), mesh.dimension()) + " within a time of " +
                 to_text(1. / rate, 3) + ".";
        }
    });
    return mesh.communicator().text_of_greatest(fastest, text);
  }
} // namespace tercet::internal
