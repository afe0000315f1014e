#pragma once

#include <functional>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Keeps a run going past a picture that cannot be made, and gathers what the log is to say of
  /// its pictures.
  class PictureNotes
  {
  public:
    /// Calls `draw`, which is collective and returns a remark or nothing, and returns whether that
    /// went well.
    bool attempt(const std::string &path, const std::function<std::string()> &draw);

    /// The first remark and the first failure, since later pictures only repeat them.
    std::vector<std::string> notes() const;

    /// Throws the first failure, if there was one, as a RunError.
    void require_all_pictures() const;

  private:
    std::string remark;
    std::string failure;
    int n_failures = 0;
  };
} // namespace tercet::internal
