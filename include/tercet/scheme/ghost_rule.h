#pragma once

#include <tercet/base/settings.h>

#include <array>
#include <string>

namespace tercet::internal
{
  /// How an equation turns mirror images into the ghost cells of its walls, inlets and outlets.
  class GhostRule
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

    virtual ~GhostRule() = default;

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
  };
} // namespace tercet::internal
