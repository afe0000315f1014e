#include <tercet/base/text.h>
#include <tercet/output/csv.h>
#include <tercet/output/joint_files.h>

#include <charconv>

namespace tercet::internal
{
  namespace
  {
    constexpr std::size_t bytes_per_write = 1 << 16;

    std::string header(const Frame &frame)
    {
      std::vector<std::string> names;
      for (const char *prefix : {"", "d"})
        for (int d = 0; d < frame.dimension; ++d)
          names.push_back(prefix + axis_name(d));
      names.emplace_back("level");
      names.insert(names.end(), frame.variables.begin(), frame.variables.end());
      return csv_line(names);
    }

    void add_field(const double value, std::string &text)
    {
      std::array<char, 32> digits;
      const auto end =
        std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 17);
      text.append(digits.data(), end.ptr);
      text += ',';
    }

    void add_row(const Frame &frame,
                 const FrameBlock &block,
                 const std::vector<double> &values,
                 const std::size_t cell,
                 std::string &text)
    {
      const std::size_t row = cell / block.cells(0);
      const std::array index = {cell % block.cells(0), row % block.cells(1), row / block.cells(1)};
      for (int d = 0; d < frame.dimension; ++d)
        add_field(0.5 * (block.faces[d][index[d]] + block.faces[d][index[d] + 1]), text);
      for (int d = 0; d < frame.dimension; ++d)
        add_field(block.widths[d][index[d]], text);
      add_field(block.level, text);
      for (std::size_t v = 0; v < frame.variables.size(); ++v)
        add_field(values[v * block.n_cells() + cell], text);
      text.back() = '\n';
    }
  } // namespace

  std::string csv_line(std::vector<std::string> fields)
  {
    for (std::string &field : fields)
      if (field.find_first_of(",\"\r\n") != std::string::npos)
        {
          std::string quoted = "\"";
          for (const char c : field)
            quoted.append(c == '"' ? 2 : 1, c);
          field = quoted + '"';
        }
    return join(fields, ",") + '\n';
  }

  void write_csv(const Frame &frame, const std::string &path, const Communicator &communicator)
  {
    const auto compose = [&](Section &section) {
      std::string text = communicator.is_root() ? header(frame) : "";
      FrameBlock block;
      std::vector<double> values;
      for (int b = 0; b < frame.n_blocks; ++b)
        {
          frame.geometry(b, block);
          frame.values(b, values);
          for (std::size_t cell = 0; cell < block.n_cells(); ++cell)
            {
              if (frame.gas_share < 0 || values[frame.gas_share * block.n_cells() + cell] > 0.)
                add_row(frame, block, values, cell, text);
              if (text.size() >= bytes_per_write)
                {
                  section.append(text);
                  text.clear();
                }
            }
        }
      section.append(text);
    };
    write_jointly({path}, 0, compose, communicator);
  }
} // namespace tercet::internal
