#include <tercet/base/errors.h>
#include <tercet/checkpoint/hdf5_file.h>
#include <tercet/checkpoint/header.h>
#include <tercet/checkpoint/seal.h>
#include <tercet/checkpoint/writer.h>
#include <tercet/files/files.h>

namespace tercet::internal
{
  namespace
  {
    /// Where the large datasets begin. The cells end the file.
    struct DatasetOffsets
    {
      std::uint64_t blocks = 0;
      std::uint64_t side_memory = 0;
      std::uint64_t snapshots = 0;
      std::uint64_t records = 0;
      std::uint64_t cells = 0;
    };

    using BlockRow = std::array<std::int32_t, 4>;

    /// Writes one stretch of a draft through a buffer, and sums what it writes.
    class SummingStream
    {
    public:
      SummingStream(const std::string &path, const std::uint64_t offset, const std::uint64_t size)
        : draft(path, FileDraft::Mode::join)
        , offset(offset)
      {
        draft.reserve(offset, size);
      }

      void append(const void *bytes, const std::size_t size)
      {
        buffer.append(static_cast<const char *>(bytes), size);
        if (buffer.size() >= 1 << 20)
          flush();
      }

      /// Returns the sum of the checksum's terms.
      std::uint64_t close()
      {
        flush();
        draft.close();
        return terms;
      }

    private:
      void flush()
      {
        draft.write(offset, buffer);
        terms += checksum_term(offset, buffer);
        offset += buffer.size();
        buffer.clear();
      }

      FileDraft draft;
      std::string buffer;
      std::uint64_t offset;
      std::uint64_t terms = 0;
    };

    std::vector<const Field *> snapshots_of(const Solver &solver)
    {
      std::vector<const Field *> fields;
      if (const SteadySearch *search = solver.steady_search())
        for (const Field &field : search->snapshots)
          fields.push_back(&field);
      return fields;
    }

    /// A steady run is finished once it has settled or given up.
    double end_time_of(const Solver &solver)
    {
      if (!is_steady(solver.settings()))
        return solver.settings().end_time;
      return solver.at_end() ? solver.progress().time : HUGE_VAL;
    }

    /// The file's bytes up to its blocks, with zeros for the seal.
    std::string lay_out(const Solver &solver,
                        const Progress &progress,
                        const std::vector<double> &frame_times,
                        DatasetOffsets &offsets)
    {
      const BlockMesh &mesh = solver.mesh();
      const hsize_t n_blocks = mesh.n_global_blocks();
      Hdf5File::Shape shape = {n_blocks, static_cast<hsize_t>(solver.physics().n_components())};
      shape.insert(shape.end(), mesh.cells().end.rbegin(), mesh.cells().end.rend());

      std::string image;
      {
        const Hdf5File file = Hdf5File::create(image, seal_bytes);
        put_header(file,
                   {record_of(solver.settings(), solver.physics().info),
                    progress,
                    end_time_of(solver),
                    mesh.finest_level(),
                    frame_times});
        offsets.blocks = file.reserve("blocks", H5T_NATIVE_INT32, {n_blocks, BlockRow().size()});
        if (const hsize_t length = solver.side_memory().row_length(); length > 0)
          offsets.side_memory = file.reserve("side_memory", H5T_NATIVE_DOUBLE, {n_blocks, length});
        if (const hsize_t count = snapshots_of(solver).size(); count > 0)
          {
            Hdf5File::Shape all = shape;
            all[1] *= count;
            offsets.snapshots = file.reserve("snapshots", H5T_NATIVE_DOUBLE, all);
          }
        if (const Records *records = solver.records())
          {
            Hdf5File::Shape all = shape;
            all[1] = records->size();
            offsets.records = file.reserve("records", H5T_NATIVE_DOUBLE, all);
          }
        offsets.cells = file.reserve("cells", H5T_NATIVE_DOUBLE, shape);
      }
      if (offsets.cells < offsets.blocks ||
          image.find_first_not_of('\0', offsets.blocks) != std::string::npos)
        throw RunError("This version of HDF5 lays a checkpoint out in an unforeseen way.");
      image.resize(offsets.blocks);
      return image;
    }

    std::uint64_t bytes_per_block(const BlockMesh &mesh, const std::size_t n_components)
    {
      return sizeof(double) * n_components * mesh.cells().count();
    }

    /// Each of these writes a stretch from `offset` on, and returns its terms of the checksum.
    std::uint64_t
    write_bytes(const std::string &path, const std::uint64_t offset, const std::string &bytes)
    {
      SummingStream stream(path, offset, bytes.size());
      stream.append(bytes.data(), bytes.size());
      return stream.close();
    }

    std::uint64_t
    write_own_blocks(const std::string &path, const std::uint64_t offset, const BlockMesh &mesh)
    {
      SummingStream stream(path, offset, mesh.n_blocks() * sizeof(BlockRow));
      for (const BlockId &id : mesh.forest().owned)
        {
          const BlockRow row = {id.level, id.position[0], id.position[1], id.position[2]};
          stream.append(row.data(), sizeof(row));
        }
      return stream.close();
    }

    /// `offset` is the dataset's, of which lower ranks have the rows before `first_row`.
    std::uint64_t write_own_cells(const std::string &path,
                                  const std::uint64_t offset,
                                  const std::uint64_t first_row,
                                  const BlockMesh &mesh,
                                  const int n_components,
                                  const std::vector<const Field *> &fields)
    {
      const std::uint64_t bytes = bytes_per_block(mesh, fields.size() * n_components);
      SummingStream stream(path, offset + first_row * bytes, mesh.n_blocks() * bytes);
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for (const Field *field : fields)
          for (int c = 0; c < n_components; ++c)
            for_each_row(mesh.cells(), [&](const Index &row) {
              stream.append(&(*field)[b].view()(row, c), sizeof(double) * mesh.cells().end[0]);
            });
      return stream.close();
    }

    std::uint64_t
    write_own_memory(const std::string &path, const std::uint64_t offset, const Solver &solver)
    {
      std::vector<double> row(solver.side_memory().row_length());
      const std::size_t bytes = sizeof(double) * row.size();
      SummingStream stream(path, offset, solver.mesh().n_blocks() * bytes);
      for (int b = 0; b < solver.mesh().n_blocks(); ++b)
        {
          solver.side_memory().get_row(b, row.data());
          stream.append(row.data(), bytes);
        }
      return stream.close();
    }

    void write_draft(const std::string &path,
                     const Solver &solver,
                     const std::vector<double> &frame_times)
    {
      const BlockMesh &mesh = solver.mesh();
      const Communicator &communicator = mesh.communicator();
      const Progress progress = solver.total_progress();
      const int n = solver.physics().n_components();
      DatasetOffsets offsets;
      std::uint64_t terms = 0;
      communicator.on_root([&] {
        FileDraft(path, FileDraft::Mode::create).close();
        terms = write_bytes(path, 0, lay_out(solver, progress, frame_times, offsets));
      });
      MPI_Bcast(&offsets, sizeof(offsets), MPI_BYTE, 0, communicator.handle());

      const std::uint64_t first_row =
        communicator.sum_over_lower_ranks({mesh.forest().owned.size()}).front();
      communicator.together([&] {
        terms += write_own_blocks(path, offsets.blocks + first_row * sizeof(BlockRow), mesh);
        if (const std::uint64_t bytes = sizeof(double) * solver.side_memory().row_length();
            bytes > 0)
          terms += write_own_memory(path, offsets.side_memory + first_row * bytes, solver);
        if (const std::vector<const Field *> snapshots = snapshots_of(solver); !snapshots.empty())
          terms += write_own_cells(path, offsets.snapshots, first_row, mesh, n, snapshots);
        if (const Records *records = solver.records())
          terms += write_own_cells(
            path, offsets.records, first_row, mesh, records->size(), {&records->cells});
        terms += write_own_cells(path, offsets.cells, first_row, mesh, n, {&solver.state()});
      });

      const std::uint64_t size = offsets.cells + mesh.n_global_blocks() * bytes_per_block(mesh, n);
      const std::string seal = make_seal(checkpoint_format, size, terms, communicator);
      communicator.on_root([&] { write_bytes(path, 0, seal); });
      communicator.together([&] { sync_draft(path); });
    }

    /// The seal's checksum comes from memory, and says nothing yet of what the disk has got.
    void read_draft_back(const std::string &path, const Communicator &communicator)
    {
      std::string damage;
      try
        {
          damage = find_damage(draft_of(path), communicator);
        }
      catch (const InputError &)
        {
          damage = "it cannot be read";
        }
      if (!damage.empty())
        throw RunError("Cannot write " + path + ": read back from the disk, " + damage +
                       ".\nEarlier checkpoints are kept. Check the file system, or move the " +
                       "folder to another, and use --resume.");
    }
  } // namespace

  void write_checkpoint(const std::string &path,
                        const Solver &solver,
                        const std::vector<double> &frame_times)
  {
    const Communicator &communicator = solver.mesh().communicator();
    try
      {
        write_draft(path, solver, frame_times);
        read_draft_back(path, communicator);
        communicator.on_root([&] {
          publish_draft(path);
          sync_name(path);
        });
      }
    catch (const Error &)
      {
        if (communicator.is_root())
          discard_draft(path);
        throw;
      }
  }
} // namespace tercet::internal
