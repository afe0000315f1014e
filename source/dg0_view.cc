#include <tercet/base/text.h>
#include <tercet/dg0/cell_triangulation.h>
#include <tercet/dg0_view.h>
#include <tercet/solver/solver.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

namespace tercet
{
  template <int dim>
  struct DG0View<dim>::Implementation
  {
    explicit Implementation(std::shared_ptr<internal::Solver> viewed)
      : solver(std::move(viewed))
      , n(solver->physics().n_components())
      , cells(solver->mesh())
      , element(dealii::FE_DGQ<dim>(0), n)
      , dof_handler(cells.triangulation)
    {}

    const internal::Communicator &communicator() const { return solver->mesh().communicator(); }

    bool is_current() const { return mesh_version == solver->mesh().version(); }

    void follow_mesh()
    {
      router = cells.follow();
      dof_handler.distribute_dofs(element);
      owned.reinit(dof_handler.locally_owned_dofs(), communicator().handle());

      dofs.clear();
      std::vector<dealii::types::global_dof_index> of_cell(n);
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(of_cell);
            dofs.insert(dofs.end(), of_cell.begin(), of_cell.end());
          }
      values.resize(dofs.size());
      mesh_version = solver->mesh().version();
    }

    void require_current() const
    {
      if (!is_current())
        throw InputError("The mesh has changed since the DG0 view last followed it.\n"
                         "Call update() after each step.");
    }

    bool fits(const Vector &vector) const
    {
      return !communicator().any(vector.size() != owned.size() ||
                                 vector.locally_owned_elements() != owned.locally_owned_elements());
    }

    void to_blocks(const Vector &src, internal::Field &field)
    {
      if (!fits(src))
        throw InputError("A vector of size " + std::to_string(src.size()) +
                         " is not laid out as the DG0 view's " + std::to_string(owned.size()) +
                         " DoFs are.\nGet one from get_state(), also after each regrid.");
      src.extract_subvector_to(dofs, values);
      router->deliver(values, n, field);
    }

    void from_blocks(const internal::Field &field, Vector &dst)
    {
      router->fetch(field, n, values);
      owned.set(dofs, values);
      owned.compress(dealii::VectorOperation::insert);
      if (!fits(dst))
        dst.reinit(dof_handler.locally_owned_dofs(), communicator().handle());
      dst = owned;
    }

    std::shared_ptr<internal::Solver> solver;
    int n;
    internal::CellTriangulation<dim> cells;
    dealii::FESystem<dim> element;
    dealii::DoFHandler<dim> dof_handler;

    /// The solver's count when the view last followed it.
    long long mesh_version = -1;
    std::optional<internal::CellRouter> router;

    /// The DoF of each of the router's values.
    std::vector<dealii::types::global_dof_index> dofs;
    std::vector<double> values;
    Vector owned;
  };

  template <int dim>
  DG0View<dim>::DG0View(Simulation &simulation)
  {
    if (simulation.settings().dimension != dim)
      throw InputError("A DG0View<" + std::to_string(dim) + "> cannot show a simulation in " +
                       std::to_string(simulation.settings().dimension) + "D.");
    implementation = std::make_unique<Implementation>(simulation.solver());
    update();
  }

  template <int dim>
  DG0View<dim>::~DG0View() = default;

  template <int dim>
  bool DG0View<dim>::update()
  {
    if (implementation->is_current())
      return false;
    implementation->follow_mesh();
    return true;
  }

  template <int dim>
  const dealii::parallel::distributed::Triangulation<dim> &DG0View<dim>::triangulation() const
  {
    return implementation->cells.triangulation;
  }

  template <int dim>
  const dealii::DoFHandler<dim> &DG0View<dim>::dof_handler() const
  {
    return implementation->dof_handler;
  }

  template <int dim>
  void DG0View<dim>::get_state(Vector &dst)
  {
    implementation->require_current();
    implementation->from_blocks(implementation->solver->state(), dst);
  }

  template <int dim>
  void DG0View<dim>::set_state(const Vector &src)
  {
    implementation->require_current();
    implementation->solver->change_state(
      [&](internal::Field &field) { implementation->to_blocks(src, field); });
  }

  template <int dim>
  void DG0View<dim>::apply(Vector &dst, const Vector &src, const double t)
  {
    implementation->require_current();
    if (!(t >= 0. && std::isfinite(t)))
      throw InputError("The operator cannot be applied at t = " + internal::to_text(t) +
                       ".\nUse a finite time from 0.");
    implementation->solver->apply_operator(
      t,
      [&](internal::Field &field) { implementation->to_blocks(src, field); },
      [&](const internal::Field &field) { implementation->from_blocks(field, dst); });
  }

  template class DG0View<2>;
  template class DG0View<3>;
} // namespace tercet
