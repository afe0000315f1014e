#pragma once

#include <tercet/base/settings.h>

#include <array>
#include <string>

namespace tercet::internal
{
  /// How an equation turns mirror images into the ghost cells of its walls and open sides, and what
  /// flows through the open ones.
  class SideRule
  {
  public:
    /// One ghost cell at one side.
    struct Reflection
    {
      BoundaryKind kind;
      int side;
      /// The ghost cell's centre less that of its image, across the side.
      double distance;
      /// The point on the side between them.
      Point position;
      /// A bit for each direction in which the ghost cell is a mirror image.
      unsigned char mirrors = 0;
      /// For the rule's own use.
      std::array<double, 5> data = {};
    };

    /// What a side that lets sound leave remembers of the state inside a face: the speed outwards
    /// and the pressure.
    using Sound = std::array<double, 2>;

    /// A face of an inlet, an outlet, a reservoir, or an outflow side that holds its surroundings.
    struct Opening
    {
      BoundaryKind kind;
      int side;
      /// The conserved state that the side is given there.
      const double *given;
      /// The running mean over the relaxation time, or null.
      const Sound *mean;
      /// For water: the height of the bed there, and whether the state inside is a cell's average.
      double bed = 0.;
      bool is_first_order = false;
    };

    virtual ~SideRule() = default;

    /// Whether a plain wall needs apply().
    virtual bool changes_walls() const = 0;
    virtual bool depends_on_time() const = 0;

    /// Reads what the reflection needs at a time. Returns a complaint, or nothing.
    virtual std::string prepare(Reflection &reflection, double time) const = 0;

    /// `ghost` holds the image, with its normal component negated. `given` is the conserved
    /// Boundary state at the side, if the kind reads that. At a noslip wall it is given for a
    /// background, whose own values then stand in for the wall's.
    virtual void apply(const Reflection &reflection,
                       const double *given,
                       double *ghost,
                       std::ptrdiff_t stride) const = 0;

    /// Whether `outflow` on this side must keep the wave that comes in as it was at the start.
    virtual bool holds_surroundings(int side) const = 0;

    virtual Sound sound_of(int side, const double *state, std::ptrdiff_t stride) const = 0;

    /// Writes the flux along the axis of all but the tracers, from the state just inside the face.
    virtual void open_flux(const Opening &opening,
                           const double *inside,
                           std::ptrdiff_t stride,
                           double *flux,
                           std::ptrdiff_t flux_stride) const = 0;
  };
} // namespace tercet::internal
