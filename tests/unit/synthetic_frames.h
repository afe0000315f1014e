#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

// Frames that need no solver, and a place to write them.
namespace tercet::internal::testing
{
  /// Blocks on a box from the origin to `upper`, with `field` at the cells' centres.
  struct SyntheticMesh
  {
    int dimension = 2;
    Point upper = {1., 1., 1.};
    std::array<int, 3> blocks = {4, 4, 4};
    int cells_per_block = 4;

    /// Whether to squeeze the cells towards the origin.
    bool stretched = false;

    /// Whether to split the block with this centre and level.
    std::function<bool(const Point &, int level)> refine = [](const Point &, int) { return false; };

    std::vector<std::string> variables = {"u"};
    std::function<double(const Point &, int variable)> field = [](const Point &p, const int v) {
      return p[0] + 2. * p[1] + 4. * p[2] + v;
    };

    /// The share of `communicator`'s rank.
    Frame frame(const Communicator &communicator, const double time = 0.) const
    {
      std::vector<FrameBlock> all;
      for (int k = 0; k < (dimension > 2 ? blocks[2] : 1); ++k)
        for (int j = 0; j < (dimension > 1 ? blocks[1] : 1); ++j)
          for (int i = 0; i < blocks[0]; ++i)
            add_blocks({i, j, k}, 0, all);
      const auto start = [&](const int r) {
        return all.begin() + all.size() * r / communicator.size();
      };
      const std::vector own(start(communicator.rank()), start(communicator.rank() + 1));

      Frame result;
      result.dimension = dimension;
      result.time = time;
      std::copy_n(upper.begin(), dimension, result.upper.begin());
      result.variables = variables;
      result.n_blocks = own.size();
      result.geometry = [own](const int b, FrameBlock &block) { block = own[b]; };
      result.values = [own, mesh = *this](const int b, std::vector<double> &values) {
        mesh.sample(own[b], values);
      };
      return result;
    }

  private:
    void
    add_blocks(const std::array<int, 3> &index, const int level, std::vector<FrameBlock> &all) const
    {
      FrameBlock block{level, {{{0., 0.}, {0., 0.}, {0., 0.}}}, {{{0.}, {0.}, {0.}}}};
      Point centre = {};
      for (int d = 0; d < dimension; ++d)
        {
          std::vector<double> &faces = block.faces[d];
          faces.resize(cells_per_block + 1);
          block.widths[d].resize(cells_per_block);
          for (int i = 0; i <= cells_per_block; ++i)
            {
              const double s =
                (1. * index[d] * cells_per_block + i) / (cells_per_block * blocks[d] << level);
              faces[i] = upper[d] * (stretched ? s * (1. + 3. * s) / 4. : s);
              if (i > 0)
                block.widths[d][i - 1] = faces[i] - faces[i - 1];
            }
          centre[d] = 0.5 * (faces.front() + faces.back());
        }
      if (!refine(centre, level))
        return all.push_back(block);
      for (int c = 0; c < 1 << dimension; ++c)
        add_blocks(
          {2 * index[0] + c % 2, 2 * index[1] + c / 2 % 2, 2 * index[2] + c / 4}, level + 1, all);
    }

    void sample(const FrameBlock &block, std::vector<double> &values) const
    {
      const auto centre = [&](const int d, const int i) {
        return 0.5 * (block.faces[d][i] + block.faces[d][i + 1]);
      };
      values.clear();
      for (std::size_t v = 0; v < variables.size(); ++v)
        for (int k = 0; k < block.cells(2); ++k)
          for (int j = 0; j < block.cells(1); ++j)
            for (int i = 0; i < block.cells(0); ++i)
              values.push_back(field({centre(0, i), centre(1, j), centre(2, k)}, v));
    }
  };

  /// A fixture: a folder that all ranks see, and that goes with the test.
  struct ScratchFolder
  {
    ScratchFolder()
    {
      world.on_root([&] {
        folder = std::filesystem::temp_directory_path() / "tercet <&> XXXXXX";
        if (!::mkdtemp(folder.data()))
          throw std::runtime_error("Cannot create " + folder);
      });
      folder = world.broadcast(folder);
    }

    ~ScratchFolder()
    {
      MPI_Barrier(world.handle());
      std::error_code ignored;
      if (world.is_root())
        std::filesystem::remove_all(folder, ignored);
    }

    std::string path(const std::string &name) const { return folder + "/" + name; }
    bool exists(const std::string &name) const { return std::filesystem::exists(path(name)); }

    std::string read(const std::string &name) const
    {
      std::ostringstream text;
      text << std::ifstream(path(name), std::ios::binary).rdbuf();
      return text.str();
    }

    const Communicator world{MPI_COMM_WORLD};
    const Communicator alone{MPI_COMM_SELF};
    std::string folder;
  };
} // namespace tercet::internal::testing
