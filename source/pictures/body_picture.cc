#include <tercet/base/config.h>

#if TERCET_WITH_CAIRO

#include <tercet/base/features.h>
#include <tercet/base/text.h>
#include <tercet/numerics/vectors.h>
#include <tercet/pictures/axes.h>
#include <tercet/pictures/colour_bar.h>
#include <tercet/pictures/surface_picture.h>

#include <algorithm>
#include <cmath>

namespace tercet::internal
{
  namespace
  {
    Point unit_vector(const Point &vector)
    {
      return plus_multiple({}, 1. / norm_of(vector), vector);
    }

    /// The lower and the upper corner of all ranks' facets.
    std::array<Point, 2> box_around(const SolidSurface &surface, const Communicator &communicator)
    {
      std::array<double, 6> ends = {};
      ends.fill(-HUGE_VAL);
      for (const SolidSurface::Facet &facet : surface.facets)
        for (const Point &corner : facet.corners)
          for (int d = 0; d < 3; ++d)
            {
              ends[d] = std::max(ends[d], -corner[d]);
              ends[3 + d] = std::max(ends[3 + d], corner[d]);
            }
      communicator.max(ends.data(), 6);
      return {{{-ends[0], -ends[1], -ends[2]}, {ends[3], ends[4], ends[5]}}};
    }

    /// A parallel projection of a box onto the page. Up is z, unless gravity acts along y alone.
    class Camera
    {
    public:
      Camera(const std::array<Point, 2> &box, const EquationSettings &equation)
        : box(box)
      {
        const auto pulls = [&](const int d) {
          return equation.gravity[d] != 0. || equation.gravity_field[d];
        };
        const bool y_is_up = pulls(1) && !pulls(2);
        to_viewer = unit_vector(y_is_up ? Point{-0.55, 0.5, 0.8} : Point{-0.55, -0.8, 0.5});
        right =
          unit_vector(cross_product(y_is_up ? Point{0., 1., 0.} : Point{0., 0., 1.}, to_viewer));
        up = cross_product(to_viewer, right);

        constexpr double greatest_height = 1100.;
        constexpr double least_height = 400.;
        constexpr double room = page_width - 2. * margins::beside_axis - bar_distance - bar_width;
        scale = std::min(room / span(right), greatest_height / span(up));
        frame = {margins::beside_axis,
                 margins::heading,
                 margins::beside_axis + room,
                 margins::heading + std::max(scale * span(up), least_height)};
      }

      Spot spot(const Point &point) const
      {
        return {frame.x_at(0.5) + scale * dot_product(from_middle(point), right),
                frame.y_at(0.5) - scale * dot_product(from_middle(point), up)};
      }

      /// From 0 at the box's far corner to 1 at its near one.
      double nearness(const Point &point) const
      {
        return 0.5 + dot_product(from_middle(point), to_viewer) / span(to_viewer);
      }

      /// The light comes from above the viewer's left shoulder.
      double brightness(const Point &normal) const
      {
        constexpr double ambient = 0.55;
        const Point light =
          unit_vector(plus_multiple(plus_multiple(to_viewer, 0.7, up), -0.5, right));
        return ambient + (1. - ambient) * std::max(dot_product(normal, light), 0.);
      }

      std::array<Point, 2> box;
      Point to_viewer = {};
      Rectangle frame;

    private:
      Point from_middle(const Point &point) const
      {
        return plus_multiple(point, -0.5, plus_multiple(box[0], 1., box[1]));
      }

      double span(const Point &way) const
      {
        return dot_product(difference(box[1], box[0]),
                           {std::abs(way[0]), std::abs(way[1]), std::abs(way[2])});
      }

      Point right = {};
      Point up = {};
      double scale = 1.;
    };

    /// Each pixel holds its nearness above its colour. So the largest number wins, on any ranks.
    class DepthImage
    {
    public:
      DepthImage(const Camera &camera, const std::array<int, 2> &size)
        : camera(camera)
        , size(size)
        , pixels(static_cast<std::size_t>(size[0]) * size[1], colours::paper)
      {}

      void draw(const std::array<Point, 3> &corners, const Colour colour)
      {
        std::array<Point, 3> at = {};
        for (int k = 0; k < 3; ++k)
          {
            const Spot spot = camera.spot(corners[k]);
            at[k] = {(spot.x - camera.frame.left) / camera.frame.width() * size[0] - 0.5,
                     (spot.y - camera.frame.top) / camera.frame.height() * size[1] - 0.5,
                     camera.nearness(corners[k])};
          }
        const Point plane = cross_product(difference(at[1], at[0]), difference(at[2], at[0]));
        if (plane[2] == 0.)
          return;
        const auto pixels_along = [&](const int d) {
          const auto [least, greatest] = std::minmax({at[0][d], at[1][d], at[2][d]});
          return std::array{std::max(static_cast<int>(std::floor(least)), 0),
                            std::min(static_cast<int>(std::ceil(greatest)) + 1, size[d])};
        };
        const std::array<int, 2> columns = pixels_along(0);
        const std::array<int, 2> rows = pixels_along(1);
        for (int j = rows[0]; j < rows[1]; ++j)
          for (int i = columns[0]; i < columns[1]; ++i)
            {
              const Point pixel = {1. * i, 1. * j, 0.};
              const auto weight = [&](const int a, const int b) {
                return cross_product(difference(at[a], pixel), difference(at[b], pixel))[2] /
                       plane[2];
              };
              const Point weights = {weight(1, 2), weight(2, 0), weight(0, 1)};
              constexpr double overlap = 1e-6;
              if (*std::min_element(weights.begin(), weights.end()) < -overlap)
                continue;
              const double nearness = dot_product(weights, {at[0][2], at[1][2], at[2][2]});
              std::int64_t &own = pixels[static_cast<std::size_t>(j) * size[0] + i];
              own =
                std::max(own, static_cast<std::int64_t>(0x1p30 * (1. + nearness)) << 24 | colour);
            }
      }

      /// On the root rank. Collective.
      Image joined(const Communicator &communicator)
      {
        MPI_Reduce(communicator.is_root() ? MPI_IN_PLACE : pixels.data(),
                   pixels.data(),
                   static_cast<int>(pixels.size()),
                   MPI_INT64_T,
                   MPI_MAX,
                   0,
                   communicator.handle());
        Image image = {size[0], size[1], std::vector<Colour>(pixels.size())};
        std::transform(
          pixels.begin(), pixels.end(), image.pixels.begin(), [](const std::int64_t pixel) {
            return static_cast<Colour>(pixel & 0xffffff);
          });
        return image;
      }

    private:
      const Camera &camera;
      std::array<int, 2> size;
      std::vector<std::int64_t> pixels;
    };

    /// Arrows along the three axes, below the picture's left corner.
    void draw_axes_arrows(Canvas &canvas, const Camera &camera)
    {
      constexpr double length = 70.;
      const Spot foot = {0.5 * margins::beside_axis,
                         camera.frame.bottom + 0.3 * margins::below_axis};
      const Point &from = camera.box[0];
      const double size = norm_of(difference(camera.box[1], from));
      for (int d = 0; d < 3; ++d)
        {
          Point to = from;
          to[d] += size;
          const Spot way = {camera.spot(to).x - camera.spot(from).x,
                            camera.spot(to).y - camera.spot(from).y};
          const auto at = [&](const double distance) {
            const double share = distance / std::hypot(way.x, way.y);
            return Spot{foot.x + share * way.x, foot.y + share * way.y};
          };
          canvas.line({foot, at(length)}, {});
          canvas.text(axis_name(d), at(length + 18.), {26., 0.5});
        }
    }

    std::string box_text(const std::array<Point, 2> &box)
    {
      std::vector<std::string> ranges(3);
      for (int d = 0; d < 3; ++d)
        ranges[d] =
          axis_name(d) + " from " + typeset(box[0][d], 3) + " to " + typeset(box[1][d], 3);
      return join(ranges, ",  ");
    }
  } // namespace

  std::string draw_body(const std::string &path,
                        const SolidSurface &surface,
                        const Settings &settings,
                        const Communicator &communicator)
  {
    // The level and the share of gas say nothing on a surface, so those give way to the first.
    const PictureSettings &picture = settings.output.picture;
    const auto variables = surface.columns.begin() + surface.first_variable();
    const auto found = std::find(variables, surface.columns.end(), picture.variable);
    const auto column =
      (found != surface.columns.end() ? found : variables) - surface.columns.begin();
    Extent own{picture.log_scale};
    for (std::size_t k = 0; k < surface.n_patches(); ++k)
      own.include(surface.patch(k)[column]);

    PictureSettings of_values = picture;
    if (picture.schlieren) // Its range is that of the gradient.
      of_values.range.clear();
    const bool is_field =
      column >= surface.first_stress() - static_cast<int>(settings.output.fields.size());
    Shading shading =
      choose_colours(over_ranks(own, communicator), surface.columns[column], is_field, of_values);

    // Facets that face away are left out, so that one looks into a vessel.
    const Camera camera(box_around(surface, communicator), settings.equation);
    std::optional<DepthImage> image;
    communicator.together([&] {
      image.emplace(camera, pixels_in(camera.frame, picture.width));
      for (const auto &[corners, number] : surface.facets)
        if (const Point area =
              cross_product(difference(corners[1], corners[0]), difference(corners[2], corners[0]));
            dot_product(area, camera.to_viewer) > 0.)
          image->draw(corners,
                      mix(0,
                          shading.colour_of(surface.patch(number)[column]),
                          camera.brightness(unit_vector(area))));
    });
    shading.image = image->joined(communicator);

    communicator.on_root([&] {
      Canvas canvas(picture.width, camera.frame.bottom + margins::below_axis + footer_height);
      draw_heading(
        canvas,
        picture_heading(settings.name,
                        typeset_moment(surface.time, surface.step, is_steady(settings))) +
          ",  on the surface",
        camera.frame.left);
      canvas.paste(shading.image, camera.frame);
      draw_axes_arrows(canvas, camera);
      draw_colour_bar(canvas, camera.frame, shading);
      draw_footer(canvas, camera.frame, shading, box_text(camera.box));
      canvas.save(path);
    });
    return "";
  }
} // namespace tercet::internal

#endif
