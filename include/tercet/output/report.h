#pragma once

#include <string>
#include <vector>

namespace tercet::internal
{
  inline constexpr const char *report_name = "report.html";

  /// What report.html shows. All texts are plain, and files are named from the page's folder.
  struct Report
  {
    struct Still
    {
      std::string caption;
      std::vector<std::string> pictures;
    };

    struct Link
    {
      std::string text;
      std::string file;
    };

    std::string title;

    /// How far the run has come, and why no further.
    std::string status;
    bool is_finished = false;

    std::vector<std::string> warnings;

    /// Lines of the log.
    std::string setup;
    std::string figures;

    std::vector<Still> film;
    std::vector<std::string> plots;
    std::vector<Link> links;

    /// The text of parameters.prm, if there is one.
    std::string parameters;
  };

  std::string report_html(const Report &);

  /// Whether report_html() has made the file at `path`.
  bool is_report(const std::string &path);

  /// For each of `n_frames` frames, the pictures that `directory` has of it: the solution, the
  /// surface, and the lines in their order.
  std::vector<std::vector<std::string>> pictures_of_frames(const std::string &directory,
                                                           std::size_t n_frames);
} // namespace tercet::internal
