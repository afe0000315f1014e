#include <tercet/base/config.h>

#if TERCET_WITH_CAIRO

#include <tercet/base/errors.h>
#include <tercet/files/files.h>
#include <tercet/pictures/canvas.h>

#include <cairo.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

    /// Cairo's view of an image's own pixels.
    Surface surface_of(Image &image)
    {
      return {
        cairo_image_surface_create_for_data(reinterpret_cast<unsigned char *>(image.pixels.data()),
                                            CAIRO_FORMAT_RGB24,
                                            image.width,
                                            image.height,
                                            image.width * sizeof(Colour)),
        cairo_surface_destroy};
    }

    /// Video encoders want an even number of rows.
    Image blank_page(const int width, const double page_height)
    {
      const int height = 2 * std::ceil(0.5 * page_height * width / page_width);
      return {width, height, std::vector(static_cast<std::size_t>(width) * height, colours::paper)};
    }

    /// Cairo stops drawing for good at text that is not UTF-8, and file names need not be.
    std::string as_utf8(cairo_t *context, const std::string &text)
    {
      cairo_t *trial = cairo_create(cairo_get_target(context));
      cairo_set_scaled_font(trial, cairo_get_scaled_font(context));
      cairo_text_extents_t extents;
      cairo_text_extents(trial, text.c_str(), &extents);
      const bool valid = cairo_status(trial) != CAIRO_STATUS_INVALID_STRING;
      cairo_destroy(trial);
      if (valid)
        return text;

      std::string converted;
      for (const unsigned char c : text)
        if (c < 0x80)
          converted += static_cast<char>(c);
        else
          converted += {static_cast<char>(0xc0 | c >> 6), static_cast<char>(0x80 | (c & 0x3f))};
      return converted;
    }

    int nearest_pixel(const double place, const int pixels_across_page)
    {
      return std::lround(place * pixels_across_page / page_width);
    }

    void set_colour(cairo_t *context, const Colour colour)
    {
      cairo_set_source_rgb(
        context, channel(colour, 0) / 255., channel(colour, 1) / 255., channel(colour, 2) / 255.);
    }

    void trace(cairo_t *context, const std::vector<Spot> &spots)
    {
      cairo_new_path(context);
      for (const Spot &spot : spots)
        cairo_line_to(context, spot.x, spot.y);
    }
  } // namespace

  std::array<int, 2> pixels_in(const Rectangle &box, const int pixels_across_page)
  {
    const auto between = [&](const double a, const double b) {
      return std::max(1,
                      nearest_pixel(b, pixels_across_page) - nearest_pixel(a, pixels_across_page));
    };
    return {between(box.left, box.right), between(box.top, box.bottom)};
  }

  struct Canvas::Cairo
  {
    std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context;
  };

  Canvas::Canvas(const int pixels_across, const double page_height)
    : page(blank_page(pixels_across, page_height))
    , pixels_per_unit(pixels_across / page_width)
    , cairo(new Cairo{{cairo_create(surface_of(page).get()), cairo_destroy}})
  {
    cairo_t *context = cairo->context.get();
    cairo_scale(context, pixels_per_unit, pixels_per_unit);
    cairo_set_line_join(context, CAIRO_LINE_JOIN_ROUND);
    cairo_select_font_face(
      context, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);

    // A slide is rescaled, so it gains nothing from letters fitted to one screen's pixels.
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_set_font_options(context, options);
    cairo_font_options_destroy(options);
  }

  Canvas::~Canvas() = default;

  void Canvas::line(const std::vector<Spot> &spots, const Pen &pen)
  {
    cairo_t *context = cairo->context.get();
    const double dashes[] = {pen.dash, 3. * pen.width};
    cairo_set_dash(context, dashes, pen.dash > 0. ? 2 : 0, 0.);
    cairo_set_line_width(context, pen.width);
    set_colour(context, pen.colour);
    trace(context, spots);
    cairo_stroke(context);
  }

  void Canvas::rule(const Spot from, const Spot to, const Pen &pen)
  {
    const double thickness = std::max(1., std::round(pen.width * pixels_per_unit));
    const auto start = [&](const double a, const double b) {
      return std::round(std::min(a, b) * pixels_per_unit - 0.5 * thickness) / pixels_per_unit;
    };
    const auto end = [&](const double a, const double b) {
      return start(std::max(a, b), std::max(a, b)) + thickness / pixels_per_unit;
    };
    const Rectangle box{
      start(from.x, to.x), start(from.y, to.y), end(from.x, to.x), end(from.y, to.y)};

    cairo_t *context = cairo->context.get();
    set_colour(context, pen.colour);
    cairo_rectangle(context, box.left, box.top, box.width(), box.height());
    cairo_fill(context);
  }

  void Canvas::fill(const std::vector<Spot> &polygon, const Colour colour)
  {
    cairo_t *context = cairo->context.get();
    set_colour(context, colour);
    trace(context, polygon);
    cairo_fill(context);
  }

  void Canvas::dots(const std::vector<Spot> &centres, const double radius, const Colour colour)
  {
    cairo_t *context = cairo->context.get();
    set_colour(context, colour);
    for (const Spot &centre : centres)
      {
        cairo_arc(context, centre.x, centre.y, radius, 0., 2. * M_PI);
        cairo_fill(context);
      }
  }

  void Canvas::text(const std::string &words, Spot spot, const Lettering &lettering)
  {
    constexpr double digit_height = 0.73;
    constexpr double margin = 6.;
    const double end = lettering.upwards ? page.height / pixels_per_unit : page_width;
    const double room = std::min(lettering.room, end - 2. * margin);
    double size = lettering.size;
    double length = text_length(words, size);

    // Letters advance by whole pixels, so their length is not quite in proportion to their size.
    while (length > room && size > 1.)
      {
        size *= std::min(room / length, 0.98);
        length = text_length(words, size);
      }

    const double before = (lettering.upwards ? 1. - lettering.anchor : lettering.anchor) * length;
    double &along = lettering.upwards ? spot.y : spot.x;
    along = std::max(std::min(along, end - margin - length + before), margin + before);

    cairo_t *context = cairo->context.get();
    cairo_save(context);
    cairo_translate(context, spot.x, spot.y);
    if (lettering.upwards)
      cairo_rotate(context, -0.5 * M_PI);
    cairo_move_to(context, -lettering.anchor * length, 0.5 * digit_height * size);
    set_colour(context, lettering.colour);
    cairo_show_text(context, as_utf8(context, words).c_str());
    cairo_new_path(context);
    cairo_restore(context);
  }

  double Canvas::text_length(const std::string &words, const double size)
  {
    cairo_t *context = cairo->context.get();
    cairo_set_font_size(context, size);
    cairo_text_extents_t extents;
    cairo_text_extents(context, as_utf8(context, words).c_str(), &extents);
    return extents.x_advance;
  }

  void Canvas::paste(const Image &image, const Rectangle &box)
  {
    const long left = nearest_pixel(box.left, page.width);
    const long top = nearest_pixel(box.top, page.width);
    const auto [width, height] = pixels_in(box, page.width);

    cairo_surface_t *surface = cairo_get_target(cairo->context.get());
    cairo_surface_flush(surface);
    for (long j = 0; j < height; ++j)
      {
        const Colour *row = &image.pixels[j * image.height / height * image.width];
        for (long i = 0; i < width; ++i)
          page.pixels[(top + j) * page.width + left + i] = row[i * image.width / width];
      }
    cairo_surface_mark_dirty(surface);
  }

  void Canvas::clip(const Rectangle &box)
  {
    // Cairo is much faster within whole pixels.
    const auto [width, height] = pixels_in(box, page.width);
    cairo_rectangle(cairo->context.get(),
                    nearest_pixel(box.left, page.width) / pixels_per_unit,
                    nearest_pixel(box.top, page.width) / pixels_per_unit,
                    width / pixels_per_unit,
                    height / pixels_per_unit);
    cairo_clip(cairo->context.get());
  }

  void Canvas::unclip()
  {
    cairo_reset_clip(cairo->context.get());
  }

  void Canvas::save(const std::string &path)
  {
    if (const cairo_status_t status = cairo_status(cairo->context.get()))
      throw RunError("Cannot draw " + path + ": " + cairo_status_to_string(status) + ".");
    cairo.reset();
    write_file(path, encode_png(std::move(page)));
  }
} // namespace tercet::internal

#endif
