#include <tercet/base/errors.h>
#include <tercet/checkpoint/block_table.h>
#include <tercet/checkpoint/reader.h>

namespace tercet::internal
{
  namespace
  {
    /// Runs `read`, and puts the file's name to its failure.
    template <typename Work>
    auto reading(const std::string &path, const Work &read)
    {
      try
        {
          return read();
        }
      catch (const RunError &error)
        {
          throw InputError("Cannot read " + path + ": " + error.what() + ".");
        }
    }

    /// One rank's view of a checkpoint's mesh and cells.
    struct OpenCheckpoint
    {
      OpenCheckpoint(const std::string &path, const int finest_level)
        : file(Hdf5File::open(path))
        , table(file, finest_level)
      {}

      /// Reads the components from the `first` on.
      void read_own_cells(const char *name,
                          const int first,
                          const BlockMesh &mesh,
                          const int n_components,
                          Field &state)
      {
        const Hdf5Handle cells = file.dataset(name);
        Hdf5File::Shape sizes = {1, 1};
        sizes.insert(sizes.end(), mesh.cells().end.rbegin(), mesh.cells().end.rend());
        std::vector<double> values(mesh.cells().count());
        for (int b = 0; b < mesh.n_blocks(); ++b)
          {
            const std::optional<std::uint64_t> row = table.row_of(mesh.block(b));
            if (!row || table.n_blocks() != static_cast<std::uint64_t>(mesh.n_global_blocks()))
              throw RunError("its mesh could not be rebuilt");
            View component = state[b].view();
            for (int c = 0; c < n_components; ++c)
              {
                component.data = state[b].view().data + c * component.component_stride;
                Hdf5File::read(
                  cells, {*row, hsize_t(first) + c}, sizes, H5T_NATIVE_DOUBLE, values.data());
                copy_cells(dense_view(values.data(), mesh.cells()), mesh.cells(), 1, component);
              }
          }
      }

      /// Comes after read_own_cells(). A run that had no relaxation time has none to read.
      void read_own_memory(const BlockMesh &mesh, SideMemory &memory)
      {
        if (!memory.is_on() || !file.has("side_memory"))
          return;
        const Hdf5Handle rows = file.dataset("side_memory");
        std::vector<double> row(memory.row_length());
        for (int b = 0; b < mesh.n_blocks(); ++b)
          {
            Hdf5File::read(
              rows, {*table.row_of(mesh.block(b))}, {1, row.size()}, H5T_NATIVE_DOUBLE, row.data());
            memory.set_row(b, row.data());
          }
      }

      Hdf5File file;
      BlockTable table;
    };
  } // namespace

  CheckpointHeader read_checkpoint_header(const std::string &path, const Communicator &communicator)
  {
    CheckpointHeader header;
    communicator.together(
      [&] { header = reading(path, [&] { return get_header(Hdf5File::open(path)); }); });
    return header;
  }

  void restore_checkpoint(const std::string &path, const CheckpointHeader &header, Solver &solver)
  {
    const Communicator &communicator = solver.mesh().communicator();
    const auto together = [&](const auto &read) {
      communicator.together([&] { reading(path, read); });
    };

    std::optional<OpenCheckpoint> saved;
    std::vector<double> bounds;
    together([&] {
      saved.emplace(path, header.finest_level);
      bounds = saved->table.find_bounds(communicator.rank(), communicator.size());
    });
    communicator.max(bounds.data(), static_cast<int>(bounds.size()));
    saved->table.set_bounds(bounds);

    solver.restore(
      header.progress,
      [&](const BlockId &id) { return reading(path, [&] { return !saved->table.row_of(id); }); },
      [&](const BlockMesh &mesh, Field &state, SideMemory &memory) {
        together([&] {
          const int n = solver.physics().n_components();
          saved->read_own_cells("cells", 0, mesh, n, state);
          if (SteadySearch *search = solver.steady_search();
              search != nullptr && saved->file.has("snapshots"))
            {
              search->make_room();
              for (int k = 0; k < SteadySearch::n_snapshots; ++k)
                saved->read_own_cells("snapshots", k * n, mesh, n, search->snapshots[k]);
            }
          if (Records *records = solver.records())
            saved->read_own_cells("records", 0, mesh, records->size(), records->cells);
          saved->read_own_memory(mesh, memory);
        });
      });
  }
} // namespace tercet::internal
