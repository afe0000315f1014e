#pragma once

#include <tercet/formula_law/law_rows.h>
#include <tercet/gas/gas.h>

#include <cmath>
#include <optional>

namespace tercet::internal
{
  /// The flux of a quantity is at most this many times the flux between its two cells alone. On
  /// equal widths that is also the ratio of the two stencils' largest eigenvalues.
  inline constexpr double steepest_slope = 4. / 3.;

  /// Where a coefficient's values are among the FrontFields.
  struct CoefficientFields
  {
    /// If it has one, the rest is not used.
    std::optional<double> constant;
    /// Wide: its value for each cell's own state.
    int plain = 0;
    /// Near: the shift to its average, and then how smooth it is there, from 0 to 1.
    int shift = 0;
    /// On faces: its value where it is not smooth. The pass of fluxes replaces that by the factor
    /// of the cells' difference in the largest possible flux, which limits the step.
    int on_faces = 0;
  };

  /// The factor K in a flux -K grad w: a viscosity, a scalar's diffusivity, or the density times
  /// that of tracers. Its formula is read in the cells, so that a jump may lie on a face.
  class Coefficient
  {
  public:
    enum class Kind
    {
      of_scalar,
      of_tracers,
      viscosity
    };

    /// `gas` is null for a scalar. Reserves its fields with the physics' terms.
    Coefficient(const KeyedFormula &formula, Kind kind, const Gas *gas, Physics &physics);

    const CoefficientFields &fields() const { return own; }

    /// See Term::derive(). The near fields need the gas's shifts.
    void evaluate(const BlockStage &stage, const Box &wide);
    void find_shifts(const BlockStage &stage, const Box &near);

    /// Comes before the pass of fluxes. If the formula has failed, it spoils a flux, and so the
    /// stage.
    void prepare_faces(const BlockStage &stage, const FaceRows &rows);

    /// Writes K, for a gas over its density, from the cells alone; 0 where it is not valid.
    void read_diffusivity(const BlockStage &stage, const Box &cells, const View &result);

    /// The largest rate at which it evens out differences. Before a step that comes from the cells,
    /// and within one from the faces.
    double rate_in_cells(const BlockStage &stage, const Box &cells);
    double rate_at_faces(const BlockStage &stage,
                         const Box &cells,
                         const std::array<ConstView, 3> &fluxes) const;

  private:
    template <typename Number>
    static auto is_valid(const Number &value)
    {
      return value >= Number(0.) && value < Number(HUGE_VAL);
    }

    void load_cells(const BlockStage &stage, const Index &first, int count);
    template <int dim>
    void load_centres(const BlockStage &stage, const Index &first, int count);
    void load_midway(
      const BlockStage &stage, const Index &first, int count, const Index &to_other, double share);
    PointRow points(const BlockStage &stage, const Index &first, int count);
    void read(const BlockStage &stage, const Index &first, int count, double *result);
    void read_state(const BlockStage &stage, const Index &first, int count);
    void reject(const BlockStage &stage, const Index &first, int count, double *result);

    template <int dim>
    void
    judge_smoothness(const BlockStage &stage, const Box &cells, const double *at_centres) const;
    void
    find_rough_values(const BlockStage &stage, const FaceRows &rows, const Index &first, int count);

    const Physics &physics;
    std::optional<Gas> gas;
    Kind kind;
    std::string key;
    CoefficientFields own;
    /// If K is this times the density, no formula need be read.
    std::optional<double> per_density;
    bool depends_on_state;
    LawRows formula;

    /// Rows of the formula's variables and positions, and three of its values.
    CellArray inputs;
    std::vector<double> centroids;
    std::array<std::vector<double>, 3> values;
    std::optional<Index> failed_cell;
  };
} // namespace tercet::internal
