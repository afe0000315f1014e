#pragma once

#include <tercet/base/communicator.h>
#include <tercet/base/frame.h>
#include <tercet/pictures/image.h>
#include <tercet/pictures/scale.h>
#include <tercet/pictures/shoreline.h>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace tercet::internal
{
  /// A rectangle within a 2D frame or a slice of a 3D one, and the pixels that cover it. Arrays
  /// give the horizontal axis, then the vertical.
  struct Viewport
  {
    std::array<int, 2> directions = {0, 1};
    std::array<Scale, 2> window;
    std::array<int, 2> pixels = {};

    /// Along the third direction. On a face, the slice shows the cells above it.
    double slice_position = 0.;

    /// As variable_index() gives it.
    int variable = 0;

    /// Only for shallow water.
    std::optional<Shoreline> shoreline;

    std::size_t n_pixels() const { return static_cast<std::size_t>(pixels[0]) * pixels[1]; }

    /// Where a coordinate along axis `a` lies, in pixels from the upper left corner.
    double pixel_of(const int a, const double coordinate) const
    {
      const double fraction = window[a].fraction(coordinate);
      return (a == 0 ? fraction : 1. - fraction) * pixels[a];
    }

    /// The inverse of pixel_of().
    Point point_at(double i, double j) const;

    /// Along axis `a`, the first and one past the last pixel with its centre between two places.
    std::array<int, 2> pixels_between(int a, const std::pair<double, double> &places) const;
  };

  /// A cell in a view. Its edges are measured in pixels from the view's upper left corner.
  struct VisibleCell
  {
    double value;
    std::array<double, 2> start;
    std::array<double, 2> end;

    /// Not within the solid, nor on land.
    bool is_shown = true;
    bool is_land = false;
    bool is_cut = false;
  };

  /// Of all ranks' values. Collective.
  Extent over_ranks(const Extent &own, const Communicator &communicator);

  /// Turns cells into pixels. Each rank covers its own blocks, and the ranks add up integers, so
  /// that no result depends on the partition. All functions are collective, and pixels, which come
  /// row by row from the top, arrive on the root rank alone.
  class Raster
  {
  public:
    Raster(const Frame &frame, const Viewport &view, const Communicator &communicator)
      : view(view)
      , communicator(communicator)
      , frame(frame)
    {}

    /// The same view of another variable.
    Raster showing(const int variable) const
    {
      Viewport other = view;
      other.variable = variable;
      return {frame, other, communicator};
    }

    /// Whether the view shows a derived field, and no variable of the state.
    bool shows_field() const
    {
      const auto n = static_cast<int>(frame.variables.size());
      return view.variable >= n - frame.n_fields && view.variable < n;
    }

    bool has_solid() const { return frame.gas_share >= 0; }

    /// Whether dry cells are land. The bed and the level have values there too.
    bool has_land() const
    {
      return view.shoreline && view.variable != frame.bed && view.variable != frame.gas_share &&
             view.variable < static_cast<int>(frame.variables.size());
    }

    /// Of the values of the cells that are shown, on all ranks.
    Extent extent(bool logarithmic) const;

    /// Each pixel has the mean colour of the cells in it, weighted by area.
    Image paint(const std::function<Colour(double value)> &) const;

    /// The same mean of a quantity, to 2^-24, for quantities below 2^30.
    std::vector<float> mean(const std::function<double(const VisibleCell &)> &) const;

    /// Draws the solid, if there is one, on the root rank's `image`, as its shape gives it.
    void draw_solid(Image &image) const;

    /// Draws the edges of blocks or cells on the root rank's `image`, `thickness` pixels wide.
    /// They fade as they crowd together, and so never hide the field.
    void outline(Image &image, bool cells, int thickness, Colour colour) const;

    /// Visits this rank's cells in the view's plane, also beyond its window. Not collective.
    void for_each_cell_in_plane(const std::function<void(const VisibleCell &)> &) const;

    const Viewport view;
    const Communicator communicator;
    const Frame &frame;

  private:
    /// The part of a block that lies in the view's plane.
    struct Tile;
    enum class Reach
    {
      window,
      plane
    };
    void for_each_tile(Reach, bool with_values, const std::function<void(const Tile &)> &) const;

    template <typename Visit>
    void for_each_cell(Reach, const Visit &) const;

    template <typename Amount>
    std::vector<std::uint64_t> weighted_sums(const Amount &) const;
  };
} // namespace tercet::internal
