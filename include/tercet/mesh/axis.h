#pragma once

#include <tercet/base/settings.h>

#include <vector>

namespace tercet::internal
{
  /// The cells along one direction, on every level. A level halves the cells of the one before.
  ///
  /// Cells are numbered globally, and ghost cells may lie beyond each end. Positions
  /// come from those numbers alone, so every rank and block gets the same bits, and a domain that
  /// is symmetric about 0 gets symmetric positions.
  class Axis
  {
  public:
    /// Along a radius, areas grow with its `power`.
    Axis(const MeshSettings &mesh, int direction, bool periodic, int power = 0);

    int power() const { return radial_power; }

    /// The width; along a radius, the volume of the ring or the shell.
    double measure(int level, int cell) const;

    /// A cell's share in the volume of its parent.
    double share(int level, int cell) const;

    bool is_periodic() const { return periodic; }
    bool is_uniform() const { return base_faces.empty(); }
    int n_cells(const int level) const { return n_base_cells << level; }
    double lower() const { return lower_end; }
    double upper() const { return upper_end; }
    double mean_width(int level) const;
    double largest_width(int level) const;

    /// Ghost widths mirror the interior's, or wrap on a periodic axis.
    double width(int level, int cell) const;

    /// The lower face of a cell.
    double face(int level, int cell) const;

    double centre(const int level, const int cell) const
    {
      return 0.5 * (face(level, cell) + face(level, cell + 1));
    }

    /// The cell that holds a position; on a face, the upper one. A position far beyond an end gives
    /// the eighth ghost cell there.
    int cell_at(int level, double position) const;

    /// The cell itself, or its periodic image if it lies beyond a periodic side.
    int wrapped(int level, int cell) const;

    /// The cell itself, or its mirror image if it lies beyond a side. On a short axis that may lie
    /// beyond the other side.
    int mirrored(int level, int cell) const;

  private:
    int n_base_cells;
    double lower_end;
    double upper_end;
    bool periodic;
    int radial_power;

    /// Empty if all widths are equal.
    std::vector<double> base_faces;
  };
} // namespace tercet::internal
