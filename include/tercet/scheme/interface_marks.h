#pragma once

#include <tercet/scheme/place.h>

namespace tercet::internal
{
  /// What a jump in a law's coefficients means for a face. The cells beside the jump count as
  /// filled with the medium at their centres.
  struct InterfaceMarks
  {
    /// One of its cells lies at a jump, so the flux is read at the face's centre alone.
    static constexpr int is_near = 1;
    /// The jump lies between the centres of its two cells.
    static constexpr int is_interface = 2;
    /// For the cell below the face and the one above: a jump lies between it and a neighbour along
    /// the face's normal, so the kernel's value on this face is not to be used.
    static constexpr std::array<int, 2> is_at_jump = {4, 8};
    /// For the same two, if they are at one jump only: the next two cells below it, or above it,
    /// are of its own medium.
    static constexpr std::array<int, 2> has_room_below = {16, 32};
    static constexpr std::array<int, 2> has_room_above = {64, 128};
    /// For the same two: it lies beyond a side, and has the other's medium.
    static constexpr std::array<int, 2> is_outside = {256, 512};

    /// The component after the three directions' is positive in the cells at a jump.
    static constexpr int roughness = 3;

    /// From a cell on, or null if there are none near.
    static const double *rough_cells(const Place &place, const Index &first)
    {
      return place.interfaces ? &place.interfaces(first, roughness) : nullptr;
    }

    static int of(const Place &place, const Index &face, const int direction)
    {
      return place.interfaces ? static_cast<int>(place.interfaces(face, direction)) : 0;
    }
  };
} // namespace tercet::internal
