#include <tercet/base/errors.h>
#include <tercet/output/picture_notes.h>

namespace tercet::internal
{
  bool PictureNotes::attempt(const std::string &path, const std::function<std::string()> &draw)
  try
    {
      const std::string own = draw();
      if (remark.empty())
        remark = own;
      return true;
    }
  catch (const Error &error)
    {
      // The usual remedy for a lack of memory, fewer cells, would not help a picture.
      std::string reason = error.what();
      if (reason.rfind("Out of memory", 0) == 0)
        reason = "Out of memory. Use a lower Output/Picture width.";
      if (n_failures++ == 0)
        failure = "The picture " + path + " is missing. " + reason;
      return false;
    }

  std::vector<std::string> PictureNotes::notes() const
  {
    std::vector<std::string> texts;
    if (!remark.empty())
      texts.push_back(remark);
    if (n_failures > 0)
      texts.push_back(
        failure + "\n" +
        (n_failures > 1 ? std::to_string(n_failures) + " pictures are missing in all. " : "") +
        "The results are not affected, and --export draws a checkpoint again.");
    return texts;
  }

  void PictureNotes::require_all_pictures() const
  {
    if (n_failures > 0)
      throw RunError(failure);
  }
} // namespace tercet::internal
