#include <tercet/base/text.h>
#include <tercet/output/vtk_xml.h>

namespace tercet::internal
{
  std::string xml_attribute(const std::string &name, const std::string &value)
  {
    std::string text = " " + name + "=\"";
    for (const char c : value)
      switch (c)
        {
          case '&':
            text += "&amp;";
            break;
          case '<':
            text += "&lt;";
            break;
          case '>': // Legal in XML, but VTK takes the first one for the tag's end.
            text += "&gt;";
            break;
          case '"':
            text += "&quot;";
            break;
          default:
            text += c;
        }
    return text + '"';
  }

  std::string vtk_file_start(const std::string &type, const std::string &attributes)
  {
    constexpr bool little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    return "<?xml version=\"1.0\"?>\n<VTKFile" + xml_attribute("type", type) + " version=\"1.0\"" +
           xml_attribute("byte_order", little_endian ? "LittleEndian" : "BigEndian") +
           " header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<" + type + attributes +
           ">\n";
  }

  std::string vtk_file_end(const std::string &type)
  {
    return "</" + type + ">\n</VTKFile>\n";
  }

  std::string
  vtk_field_data(const double time, const long long step, const std::optional<int> radial_power)
  {
    const auto field = [](const char *type, const char *name, const std::string &value) {
      return "<DataArray" + xml_attribute("type", type) + xml_attribute("Name", name) +
             R"( NumberOfTuples="1" format="ascii">)" + value + "</DataArray>\n";
    };
    return "<FieldData>\n" + field("Float64", "TimeValue", to_exact_text(time)) +
           field("Float64", "TIME", to_exact_text(time)) +
           field("Int64", "CYCLE", std::to_string(step)) +
           (radial_power ? field("Int32", "RadialPower", std::to_string(*radial_power)) : "") +
           "</FieldData>\n";
  }
} // namespace tercet::internal
