#pragma once

#include <memory>
#include <string>

namespace dealii
{
  class ParameterHandler;
}

namespace tercet::internal
{
  /// The text of each key, held by deal.II's ParameterHandler. Keys are spelled "Mesh/Cells".
  class Entries
  {
  public:
    Entries();
    ~Entries();

    void declare(const std::string &key, const std::string &preset, const std::string &meaning);
    void set(const std::string &key, const std::string &value);
    std::string get(const std::string &key) const;

    /// A case file, with or without each key's meaning as a comment.
    std::string print(bool with_meanings) const;

  private:
    std::unique_ptr<dealii::ParameterHandler> handler;
  };

  /// "Mesh" of "Mesh/Cells", and "" of "End time".
  std::string section_of(const std::string &key);

  /// "Cells" of "Mesh/Cells".
  std::string leaf_of(const std::string &key);
} // namespace tercet::internal
