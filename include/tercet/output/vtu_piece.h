#pragma once

#include <tercet/base/frame.h>
#include <tercet/output/joint_files.h>

namespace tercet::internal
{
  /// Streams this rank's blocks as one Piece element of lines, quadrilaterals or hexahedra.
  void write_vtu_piece(const Frame &, Geometry, Section &);

  /// The elements by which a .pvtu file announces the arrays of such pieces.
  std::string declare_vtu_arrays(const Frame &, Geometry);
} // namespace tercet::internal
