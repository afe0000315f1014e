#pragma once

#include <tercet/pictures/colours.h>
#include <tercet/pictures/image.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Places on a page are measured from its upper left corner, in units that give every page this
  /// width, however many pixels it has.
  inline constexpr double page_width = 1600.;

  /// The greatest even height of an image in Cairo.
  inline constexpr int most_pixels_down = 32'766;

  struct Spot
  {
    double x = 0.;
    double y = 0.;
  };

  struct Rectangle
  {
    double left = 0.;
    double top = 0.;
    double right = 0.;
    double bottom = 0.;

    double width() const { return right - left; }
    double height() const { return bottom - top; }

    /// The places at a fraction of the way from the left, and from the bottom.
    double x_at(const double fraction) const { return left + fraction * width(); }
    double y_at(const double fraction) const { return bottom - fraction * height(); }
  };

  /// The pixels across and down, at least one, that Canvas::paste() fills in `box`.
  std::array<int, 2> pixels_in(const Rectangle &box, int pixels_across_page);

  struct Pen
  {
    Colour colour = colours::ink;
    double width = 2.;

    /// The length of a dash; 0 for an unbroken line.
    double dash = 0.;
  };

  struct Lettering
  {
    double size = 26.;

    /// The share of the text's length that comes before its spot: 0.5 centres it.
    double anchor = 0.;

    Colour colour = colours::ink;
    bool upwards = false;

    /// A longer text is drawn smaller.
    double room = page_width;
  };

  /// A white page to draw on. This is all that the pictures know of Cairo, and it exists only in
  /// builds with Cairo.
  class Canvas
  {
  public:
    Canvas(int pixels_across, double page_height);
    ~Canvas();

    void line(const std::vector<Spot> &, const Pen &);

    /// A level or upright line, on whole pixels so that it is sharp.
    void rule(Spot from, Spot to, const Pen &);

    void fill(const std::vector<Spot> &polygon, Colour);
    void dots(const std::vector<Spot> &centres, double radius, Colour);

    /// Puts the middle of the digits' height at `spot`. Text that would leave the page is moved
    /// back along its line. Bytes that are not UTF-8 count as Latin-1.
    void text(const std::string &, Spot, const Lettering &);
    double text_length(const std::string &, double size);

    /// Fills `box` with an image, without smoothing.
    void paste(const Image &, const Rectangle &);

    /// Confines drawing to `box` until unclip().
    void clip(const Rectangle &box);
    void unclip();

    /// Writes a PNG file, which uses up the canvas.
    void save(const std::string &path);

  private:
    struct Cairo;

    Image page;
    double pixels_per_unit;
    std::unique_ptr<Cairo> cairo;
  };
} // namespace tercet::internal
