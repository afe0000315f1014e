#pragma once

#include <tercet/base/vocabulary.h>

#include <memory>
#include <string>

namespace dealii
{
  class ParameterHandler;
}

namespace tercet::internal
{
  /// Keys and their texts, as deal.II's ParameterHandler prints them. Keys are spelled
  /// "Mesh/Cells".
  class Entries
  {
  public:
    Entries();
    ~Entries();

    void declare(const std::string &key, const std::string &preset, const std::string &meaning);

    /// A case file, with or without each key's meaning as a comment.
    std::string print(bool with_meanings) const;

  private:
    std::unique_ptr<dealii::ParameterHandler> handler;
  };
} // namespace tercet::internal
