#include <tercet/base/cell_array.h>
#include <tercet/base/control_group.h>
#include <tercet/base/errors.h>
#include <tercet/base/features.h>
#include <tercet/base/limits.h>
#include <tercet/base/text.h>
#include <tercet/boundaries/side_memory.h>
#include <tercet/checks/memory.h>
#include <tercet/keys/measurement_record.h>
#include <tercet/mesh/block_size.h>
#include <tercet/operator/background.h>
#include <tercet/operator/variant.h>
#include <tercet/problem/coordinates.h>
#include <tercet/problem/sides.h>
#include <tercet/scheme/width_table.h>
#include <tercet/solid/solid.h>

#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace tercet::internal
{
  namespace
  {
    /// The forest, the neighbours and the ghost plan: for a block, and for each of its neighbours.
    constexpr double bookkeeping_bytes = 900.;
    constexpr double neighbour_bytes = 250.;

    /// The geometry, the fits and the pools of a cell in a solid's band, as measured in 2D and 3D.
    constexpr std::array<double, 2> band_cell_bytes = {2500., 4400.};

    /// The given states and the latest values at a face of an inlet or an outlet, as measured.
    constexpr double open_face_bytes = 900.;

    /// A table's entry in its map, and the heads of its lists.
    constexpr double table_entry_bytes = 300.;

    /// A rank holds all faces of an uneven axis, and a checkpoint copies them several times.
    constexpr double copies_of_faces = 6.;

    /// A regrid adds blocks to keep the levels nested, and holds some in transit between ranks.
    constexpr double regrid_margin = 1.15;

    /// The address space that the libraries may map later, for frames and checkpoints. For a small
    /// mesh, no more than the mesh's own size is reserved.
    constexpr double later_addresses = 64e6;

    /// The budget counts three arrays a component. The terrain takes about as much as one
    /// component, and each record two arrays.
    int components_to_budget(const Settings &settings, const Physics &physics)
    {
      const auto n_records = static_cast<int>(record_names(settings.output).size());
      return physics.n_stored() + (physics.info.has_bed ? 1 : 0) + (2 * n_records + 2) / 3;
    }

    /// The share of the blocks that hold an array of the SideMemory. In a regrid all do.
    double share_with_side_memory(const Settings &settings)
    {
      if (!settings.relaxation_time)
        return 0.;
      if (settings.refinement.levels > 0)
        return 1.;
      const Index blocks = base_blocks(settings);
      double inner_share = 1.;
      for (int d = 0; d < settings.dimension; ++d)
        if (settings.boundaries[2UL * d].kind != BoundaryKind::periodic)
          inner_share *= std::max(0., 1. - 2. / blocks[d]);
      return 1. - inner_share;
    }

    /// The base mesh's faces on the sides that may read a boundary state.
    double count_open_faces(const Settings &settings)
    {
      double cells = 1.;
      for (int d = 0; d < settings.dimension; ++d)
        cells *= settings.mesh.axes[d].cells;
      double count = 0.;
      for (int side = 0; side < 2 * settings.dimension; ++side)
        if (const int d = side / 2; has_formula(settings.boundaries[side]))
          count += cells / settings.mesh.axes[d].cells;
      return count;
    }

    /// This process's address space, and its resident memory that is not shared; see proc(5). Both
    /// are 0 on a system without that file.
    std::array<double, 2> taken_bytes()
    {
      double size = 0.;
      double resident = 0.;
      double shared = 0.;
      std::ifstream("/proc/self/statm") >> size >> resident >> shared;
      const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
      return {size * page, (resident - shared) * page};
    }

    double physical_memory()
    {
      return static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
             static_cast<double>(sysconf(_SC_PAGESIZE));
    }

    double process_memory()
    {
      rlimit limit{};
      getrlimit(RLIMIT_AS, &limit);
      return static_cast<double>(limit.rlim_cur);
    }
  } // namespace

  double
  count_band_cells(const BlockMesh &mesh, const Solid *solid, const std::vector<Change> &changes)
  {
    if (solid == nullptr)
      return 0.;
    long long count = 0;
    for (const int b : solid->cut_blocks())
      {
        const bool is_refined = !changes.empty() && changes[b] == Change::refine;
        const auto own = static_cast<long long>(solid->cut(b)->band.cells.size());
        count += is_refined ? own << (mesh.dimension() - 1) : own;
      }
    return static_cast<double>(mesh.communicator().sum(count));
  }

  MemoryBudget::MemoryBudget(const Settings &settings,
                             const Physics &physics,
                             const Communicator &communicator)
    : bytes_per_band_cell(band_cell_bytes[settings.dimension == 3 ? 1 : 0])
    , n_ranks(communicator.size())
    , node_limit(communicator.min(physical_memory()))
    , job_limit(communicator.min(control_group_memory()))
    , process_limit(communicator.min(process_memory()))
  {
    const int dim = settings.dimension;
    const int n_components = components_to_budget(settings, physics);
    const Box block = box_of(block_size(settings)).grown(on_axes(dim, ghost_layers(settings)));
    bytes_per_block = (3. + (settings.background_state ? Background::n_arrays(dim) : 0)) *
                        CellArray::bytes(block, n_components) +
                      bookkeeping_bytes + neighbour_bytes * std::pow(3., dim);
    // The snapshots, and the factors of the cells' own steps.
    if (is_steady(settings))
      bytes_per_block +=
        limits::snapshots * CellArray::bytes(box_of(block_size(settings)), n_components) +
        CellArray::bytes(block, 4 + dim);
    bytes_per_block +=
      share_with_side_memory(settings) * CellArray::bytes(block, SideMemory::n_values);

    // The kernel keeps four arrays a direction, each a few layers deep, and diffusion four in all.
    const Box layers = dim == 1 ? block : block.with_range(dim - 1, 0, 4);
    bytes_per_rank =
      4. * (dim + (has_diffusion(settings) ? 1 : 0)) * CellArray::bytes(layers, n_components);
    // Work on one block at a time counts where few blocks fill the domain.
    bytes_per_rank +=
      (1. + (settings.background_state ? 2 + dim : 0)) * CellArray::bytes(block, n_components);
    bytes_per_rank += open_face_bytes * count_open_faces(settings) / n_ranks;
    for (int d = 0; d < dim; ++d)
      {
        tables[d] = tables_along(settings, d);
        if (is_uneven(settings.mesh, d))
          bytes_per_rank += copies_of_faces * sizeof(double) * settings.mesh.axes[d].cells;
      }
    if (settings.refinement.levels > 0)
      margin = regrid_margin;

    const auto [addresses, memory] = taken_bytes();
    taken_addresses = communicator.max(addresses);
    taken_memory = communicator.max(memory);

    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    ranks_per_node = static_cast<int>(communicator.max(Communicator(node).size()));
    MPI_Comm_free(&node);
  }

  MemoryBudget::AxisTables MemoryBudget::tables_along(const Settings &settings, const int direction)
  {
    const int levels = settings.refinement.levels;
    const int cells = block_size(settings)[direction];
    // Strips have tables of their own.
    const bool has_strips = direction == 0 && cells <= longest_row_in_strips;
    const double length = (has_strips ? 2. : 1.) * cells + 2. * WidthTable::margin;
    const double coordinates = sizeof(double) * AxisCoordinates::n_lists * length;
    const int columns =
      has_diffusion(settings) ? WidthTable::n_diffusion_columns : WidthTable::n_columns;
    // A refined block also has a table for its parents, of half the length.
    const double widths = sizeof(double) * columns * length * (levels > 0 ? 1.5 : 1.);

    const bool is_radius =
      direction == settings.dimension - 1 && settings.mesh.geometry != Geometry::cartesian;
    const bool is_shared = !is_uneven(settings.mesh, direction) && !is_radius;
    return {coordinates + table_entry_bytes + (is_shared ? 0. : widths),
            base_blocks(settings)[direction] * (std::ldexp(2., levels) - 1.),
            is_shared ? widths * (levels + 1) : 0.};
  }

  double MemoryBudget::rank_bytes(const double n_blocks, const double n_band_cells) const
  {
    double bytes = bytes_per_rank + n_blocks * bytes_per_block + n_band_cells * bytes_per_band_cell;
    for (const AxisTables &axis : tables)
      bytes += axis.shared_bytes + axis.bytes * std::min(n_blocks, axis.most);
    return bytes;
  }

  double MemoryBudget::bytes_for(const double n_blocks, const double n_band_cells) const
  {
    return n_ranks * rank_bytes(n_blocks / n_ranks, n_band_cells / n_ranks);
  }

  std::string MemoryBudget::objection(const double n_blocks, const double n_band_cells) const
  {
    const double blocks_of_rank = std::ceil(n_blocks / n_ranks);
    const double blocks_of_node = std::min(n_blocks, blocks_of_rank * ranks_per_node);
    const double band_of_rank = n_band_cells / n_ranks;
    const double of_mesh = margin * rank_bytes(blocks_of_rank, band_of_rank);
    const double of_libraries = taken_addresses + std::min(later_addresses, of_mesh);
    const double of_rank = of_mesh + of_libraries;
    const double of_node =
      ranks_per_node *
      (margin * rank_bytes(blocks_of_node / ranks_per_node, band_of_rank) + taken_memory);
    if (of_rank > process_limit)
      return "needs " + bytes_text(of_rank) + " of memory, " + bytes_text(of_libraries) +
             " of it for the libraries, in a process that may use " + bytes_text(process_limit);
    if (of_node > job_limit && job_limit < node_limit)
      return "needs " + bytes_text(of_node) + " of memory on a machine where this job may use " +
             bytes_text(job_limit);
    if (of_node > node_limit)
      return "needs " + bytes_text(of_node) + " of memory on a machine that has " +
             bytes_text(node_limit);
    return "";
  }

  const Settings &MemoryBudget::require_base_mesh(const Settings &settings,
                                                  const double n_band_cells) const
  {
    const Index blocks = base_blocks(settings);
    const std::string reason = objection(1. * blocks[0] * blocks[1] * blocks[2], n_band_cells);
    if (!reason.empty())
      throw InputError(locate(settings, "Mesh/Cells") + ": this mesh " + reason +
                       ".\nUse fewer cells with Refinement/Levels, larger blocks, or more nodes.");
    return settings;
  }
} // namespace tercet::internal
