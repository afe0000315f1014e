#pragma once

#include <tercet/measurements/point_reconstruction.h>
#include <tercet/measurements/quantities.h>
#include <tercet/problem/problem.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// Finds the primitive variables and the fields at fixed points, on whichever ranks those lie.
  class PointSampler
  {
  public:
    /// On a face, a point belongs to the cell above it. One in the solid has NaN for all values.
    /// Then comes locate().
    PointSampler(const Problem &problem, std::vector<Point> points);

    /// With other fields than those of frames, which `key` lists.
    PointSampler(const Problem &problem,
                 std::vector<Point> points,
                 const std::vector<Measurement> &list,
                 const char *key);

    const std::vector<Point> &points() const { return positions; }

    /// The names of a point's values.
    const std::vector<std::string> &names() const { return value_names; }

    /// Finds the points on the mesh as it is now. Collective.
    void locate();

    /// This rank's blocks whose ghost cells are read, and whether any rank has such.
    const std::vector<int> &blocks_with_ghosts() const { return ghost_readers; }
    bool needs_ghosts() const { return any_reads_ghosts; }

    /// The values at one point after the other, on all ranks. Collective, and allocates nothing.
    const std::vector<double> &sample(const Field &state, double time);

  private:
    struct Site
    {
      std::size_t number;
      int block;
      PointInCell point;
      bool has_gas;
      /// Then the cell is read at its centre; see Media.
      bool is_at_interface;
    };

    const BlockMesh &mesh;
    const Physics &physics;
    const Solid *solid;
    Media *media;
    std::vector<Point> positions;
    std::vector<std::string> value_names;
    PointReconstruction reconstruction;
    Quantities fields;

    std::vector<Site> sites;
    std::vector<int> ghost_readers;
    bool any_reads_ghosts = false;

    std::vector<double> inputs;
    std::vector<double> values;
  };
} // namespace tercet::internal
