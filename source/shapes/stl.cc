#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/base/limits.h>
#include <tercet/base/spelling.h>
#include <tercet/formulas/sheet.h>
#include <tercet/shapes/readers.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace tercet::internal
{
  namespace
  {
    /// A binary file has 80 bytes of text and a count. Each facet has a normal, three corners and
    /// two spare bytes. Numbers are little-endian.
    constexpr std::size_t header_bytes = 84;
    constexpr std::size_t facet_bytes = 50;

    std::uint32_t word_at(const std::string &bytes, const std::size_t place)
    {
      std::uint32_t word = 0;
      for (std::size_t k = 4; k-- > 0;)
        word = word << 8 | static_cast<unsigned char>(bytes[place + k]);
      return word;
    }

    std::size_t facets_by_size(const std::string &bytes)
    {
      return (std::max(bytes.size(), header_bytes) - header_bytes) / facet_bytes;
    }

    /// The word "solid" proves nothing, since some binary headers begin with it too.
    bool has_binary_size(const std::string &bytes)
    {
      return facets_by_size(bytes) > 0 && word_at(bytes, header_bytes - 4) == facets_by_size(bytes);
    }

    bool is_word(const std::string_view text, const std::string_view lower_case)
    {
      const auto matches = [](const char a, const char b) { return (a | ' ') == b; };
      return std::equal(text.begin(), text.end(), lower_case.begin(), lower_case.end(), matches);
    }

    bool has_ascii_facets(const std::string &bytes)
    {
      constexpr std::size_t opening = 4096;
      const std::string text = decode(std::string_view(bytes).substr(0, opening));
      const auto holds = [&](const std::string_view word) {
        for (std::size_t i = 0; i < text.size(); ++i)
          if (is_word(std::string_view(text).substr(i, word.size()), word))
            return true;
        return false;
      };
      return holds("vertex") && holds("loop") && text.find('\0') == std::string::npos;
    }

    void require_room(const std::string &file, const std::size_t n_facets)
    {
      if (n_facets > limits::facets)
        throw InputError(
          file + " exceeds the limit of " + std::to_string(limits::facets) +
          " facets.\nExport it coarser: facets far smaller than a cell add nothing.");
    }

    std::vector<Point> binary_corners(const std::string &file, const std::string &bytes)
    {
      const std::size_t count = facets_by_size(bytes);
      if (count == 0)
        throw InputError(file + " holds no facets.\nExport it again, as STL.");
      // Some programs leave the count at 0.
      if (const std::uint32_t stated = word_at(bytes, header_bytes - 4);
          stated != count && (stated != 0 || header_bytes + count * facet_bytes != bytes.size()))
        throw InputError(file + " is no ASCII STL file. As a binary one it should have " +
                         std::to_string(stated) + " facets, but its size is that of " +
                         std::to_string(count) + ".\nIt may be cut short. Export it again.");
      require_room(file, count);

      std::vector<Point> corners(3 * count);
      for (std::size_t k = 0; k < corners.size(); ++k)
        for (std::size_t d = 0; d < 3; ++d)
          {
            const std::uint32_t word =
              word_at(bytes, header_bytes + k / 3 * facet_bytes + 12 * (1 + k % 3) + 4 * d);
            float value = 0.F;
            std::memcpy(&value, &word, sizeof value);
            if (!(std::abs(value) < largest_coordinate))
              throw InputError(file + ": facet " + std::to_string(k / 3 + 1) +
                               " has a corner that is no finite number.\nExport it again.");
            corners[k][d] = value;
          }
      return corners;
    }

    class Words
    {
    public:
      explicit Words(const std::string &text)
        : text(text)
      {}

      /// Empty at the end.
      std::string_view next()
      {
        for (; at < text.size() && is_space(text[at]); ++at)
          line += text[at] == '\n' ? 1 : 0;
        const std::size_t start = at;
        while (at < text.size() && !is_space(text[at]))
          ++at;
        return text.substr(start, at - start);
      }

      /// A name may hold any word. But if no line follows, the whole file is on this one.
      void skip_name()
      {
        const std::size_t end = text.find('\n', at);
        if (end < text.size() - 1)
          at = end;
        else
          for (Words ahead = *this; !ends_name(ahead.next());)
            *this = ahead;
      }

      int line = 1;

    private:
      static bool ends_name(const std::string_view word)
      {
        return word.empty() || is_word(word, "facet") || is_word(word, "solid");
      }

      static bool is_space(const char c) { return static_cast<unsigned char>(c) <= ' '; }

      std::string_view text;
      std::size_t at = 0;
    };

    Point read_vertex(const std::string &file, Words &words)
    {
      Point vertex = {};
      for (double &coordinate : vertex)
        {
          const std::string word(words.next());
          coordinate = number_in(word).value_or(NAN);
          if (!(std::abs(coordinate) < largest_coordinate))
            refuse_line(file,
                        words.line,
                        "a vertex has '" + excerpt(word) +
                          "' in the place of a finite number.\nExport the file again.");
        }
      return vertex;
    }

    std::vector<Point> ascii_corners(const std::string &file, const std::string &text)
    {
      std::vector<Point> corners;
      Words words(text);
      int n_open = 0;
      bool has_ended = false;
      for (std::string_view word = words.next(); !word.empty(); word = words.next())
        if (is_word(word, "vertex"))
          {
            corners.push_back(read_vertex(file, words));
            require_room(file, corners.size() / 3);
            ++n_open;
            has_ended = false;
          }
        else if (is_word(word, "endloop") || is_word(word, "endfacet") || is_word(word, "facet"))
          {
            if (n_open != 0 && n_open != 3)
              refuse_line(file,
                          words.line,
                          "this facet has " + std::to_string(n_open) +
                            " vertices.\nExport the file again, with triangles.");
            n_open = 0;
          }
        else if (is_word(word, "solid") || is_word(word, "endsolid"))
          {
            has_ended = true;
            words.skip_name();
          }
        else if (n_open > 0)
          refuse_line(file,
                      words.line,
                      "'" + excerpt(std::string(word)) +
                        "' stands among a facet's vertices.\nExport the file again.");
      if (!has_ended || n_open != 0)
        refuse_line(file,
                    words.line,
                    "the file ends without endsolid.\nIt may be cut short. Export it again.");
      return corners;
    }

    TriangleMesh welded(const std::vector<Point> &corners)
    {
      std::vector<std::pair<Point, int>> sorted(corners.size());
      for (std::size_t k = 0; k < corners.size(); ++k)
        sorted[k] = {corners[k], static_cast<int>(k)};
      std::sort(sorted.begin(), sorted.end(), [](const auto &a, const auto &b) {
        return a.first < b.first;
      });

      TriangleMesh mesh;
      mesh.triangles.resize(corners.size() / 3);
      for (const auto &[point, k] : sorted)
        {
          if (mesh.vertices.empty() || mesh.vertices.back() != point)
            mesh.vertices.push_back(point);
          mesh.triangles[k / 3][k % 3] = static_cast<int>(mesh.vertices.size()) - 1;
        }
      return mesh;
    }

    /// The shortest decimal that gives this float. So a face that was drawn at 0.1 lies on a line
    /// of the mesh there, and leaves no film of gas.
    double as_drawn(double value)
    {
      std::array<char, 32> text{};
      const char *end = std::to_chars(text.begin(), text.end(), static_cast<float>(value)).ptr;
      std::from_chars(text.data(), end, value);
      return value;
    }
  } // namespace

  bool is_stl(const std::string &file, const std::string &bytes)
  {
    const std::size_t dot = file.rfind('.');
    return (dot != std::string::npos && is_word(file.substr(dot + 1), "stl")) ||
           has_binary_size(bytes) || has_ascii_facets(bytes);
  }

  TriangleMesh read_stl(const std::string &file, const std::string &bytes)
  {
    if (!has_binary_size(bytes) && has_ascii_facets(bytes))
      return welded(ascii_corners(file, decode(bytes)));

    TriangleMesh mesh = welded(binary_corners(file, bytes));
    for (Point &vertex : mesh.vertices)
      std::transform(vertex.begin(), vertex.end(), vertex.begin(), as_drawn);
    return mesh;
  }
} // namespace tercet::internal
