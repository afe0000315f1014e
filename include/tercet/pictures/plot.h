#pragma once

#include <tercet/pictures/image.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  struct Curve
  {
    enum class Style
    {
      line,
      line_and_markers,
      markers,

      /// Thin and dark, for an exact solution or a guide.
      dashed
    };

    /// Curves with one label look alike in all panels. The legend lists the labels but "".
    std::string label;

    std::vector<double> x;
    std::vector<double> y;
    Style style = Style::line;
  };

  /// All that lies below a line, down to the panel's foot.
  struct FilledArea
  {
    std::vector<double> x;
    std::vector<double> y;
    Colour colour;
  };

  /// One pair of axes. NaN breaks a curve. Other points that an axis has no place for are marked at
  /// its foot.
  struct Panel
  {
    std::string x_label;
    std::string y_label;
    bool log_x = false;
    bool log_y = false;
    std::vector<Curve> curves = {};

    /// The ends of an axis. Empty to fit the curves.
    std::vector<double> x_range = {};
    std::vector<double> y_range = {};

    /// Empty for round numbers.
    std::vector<double> x_ticks = {};
    std::vector<double> y_ticks = {};

    /// Where strong and faint upright lines replace the grid.
    std::vector<double> block_edges = {};
    std::vector<double> cell_edges = {};

    /// Drawn in order, beneath the curves.
    std::vector<FilledArea> areas = {};

    /// Stands above the panel.
    std::string remark = {};
  };

  /// As many as keep the picture from growing tall.
  inline int columns_for(const std::vector<Panel> &panels)
  {
    return panels.size() > 3 ? 2 : 1;
  }

  /// Draws panels row by row into a PNG file that is `width` pixels wide. One that would be too
  /// tall gets two columns. If it must be narrower too, a note on that is returned. Not collective.
  /// Exists only in builds with Cairo.
  std::string write_plot(const std::string &path,
                         const std::string &title,
                         const std::vector<Panel> &,
                         int width = 1600,
                         int columns = 1);
} // namespace tercet::internal
