#pragma once

#include <string>

// The markup that VTK's XML files have in common.
namespace tercet::internal
{
  /// ` name="value"`, with the value escaped.
  std::string xml_attribute(const std::string &name, const std::string &value);

  /// All up to and including the opening tag of the element `type`.
  std::string vtk_file_start(const std::string &type, const std::string &attributes = "");

  std::string vtk_file_end(const std::string &type);

  /// The field data from which ParaView takes a file's time, and VisIt its time and step.
  std::string vtk_field_data(double time, long long step);
} // namespace tercet::internal
