#pragma once

#include <optional>
#include <string>

// The markup that VTK's XML files have in common.
namespace tercet::internal
{
  /// ` name="value"`, with the value escaped.
  std::string xml_attribute(const std::string &name, const std::string &value);

  /// All up to and including the opening tag of the element `type`.
  std::string vtk_file_start(const std::string &type, const std::string &attributes = "");

  std::string vtk_file_end(const std::string &type);

  /// The field data from which ParaView takes a file's time, and VisIt its time and step. The
  /// Python package takes a frame's geometry from the power of its radius.
  std::string vtk_field_data(double time, long long step, std::optional<int> radial_power = {});
} // namespace tercet::internal
