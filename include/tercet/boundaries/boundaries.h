#pragma once

#include <tercet/boundaries/prescribed_states.h>
#include <tercet/boundaries/water_ghosts.h>

#include <array>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Fills the ghost cells beyond the domain's sides, on the mesh as it is now.
  ///
  /// Each such cell is traced to its source, a cell inside or a prescribed state, and walls on the
  /// way negate the normal component. At corners mirrors come first, then prescribed sides, then
  /// outflow, whatever their axes: so walls and periodic seams stay tight, and symmetry holds. The
  /// equation's SideRule then adjusts the mirror images to what the side holds.
  class Boundaries
  {
  public:
    /// With `is_for_background`, the Background state replaces every state that the sides are
    /// given.
    Boundaries(const Problem &problem, bool is_for_background);

    /// Takes charge of `boxes` in arrays whose cell 0 is the global cell
    /// `first` on `level`. Returns a handle for fill().
    int add(int level, const Index &first, const std::vector<Box> &boxes, bool is_block);

    /// Evaluates whatever is not yet known for this time.
    void set_time(double time);

    /// See PrescribedStates.
    void prepare_step(double start, double middle, double end);

    /// The array's other ghost cells must be filled already. `plain_walls` leaves the SideRule
    /// out at tight sides.
    void fill(int handle, View array, bool plain_walls = false) const;

    /// For the handle of a block; see BlockStage::walls.
    std::array<ConstView, 6> walls(int handle) const;

    /// For the handle of a block: whether the SideRule sets the flux through some face of a side.
    bool has_openings(const int handle, const int side) const
    {
      return !regions[handle].openings[side].empty();
    }

    /// A face of such a side. Its `given` state is null unless the face is open.
    SideRule::Opening opening(int handle, int side, const Index &face) const;

    /// Empty unless a rule or a prescribed state is bad at the set time.
    const std::string &complaint() const
    {
      return rule_complaint.empty() ? prescribed.complaint() : rule_complaint;
    }

    PrescribedStates prescribed;

  private:
    /// A run of ghost cells along x whose sources, or prescribed sites, are consecutive too.
    struct Ghosts
    {
      Index target;
      /// A cell of the same array. With a prescribed `site`, it gives only what is `free`.
      Index source;
      std::ptrdiff_t site;
      /// A bit for each direction in which the state is mirrored.
      unsigned char mirrors;
      int count = 1;

      bool continues(const Ghosts &earlier) const;
    };

    struct RuledGhost
    {
      Index target;
      /// The number of a prescribed site, or -1.
      std::ptrdiff_t given;
      SideRule::Reflection reflection;
    };

    struct ContinuedGhost
    {
      Index target;
      unsigned char mirrors;
      WaterGhost slopes;
    };

    struct Region
    {
      int level;
      Index first;
      std::vector<Box> boxes;
      bool is_block;
      std::vector<Ghosts> ghosts = {};
      /// The prescribed ghost cells, one by one, if a variable may be `free`.
      std::vector<Ghosts> mixed = {};
      std::vector<RuledGhost> ruled = {};
      std::vector<ContinuedGhost> continued = {};
      /// One array for each side, or none.
      Field walls = {};
      /// For each side with open faces, each face's site, or -1.
      std::array<std::vector<std::ptrdiff_t>, 6> openings = {};
    };

    /// A rule that fails gives outflow, and a complaint that all ranks hear of after the stage.
    BoundaryKind kind_at(int side, int level, const Index &ghost, double time);
    Ghosts trace(Region &region, const Index &ghost, double time);
    void
    reflect(Region &region, const Index &ghost, const Index &image, int side, BoundaryKind kind);
    void find_walls(Region &region, double time);
    void find_openings(Region &region, int side, double time);
    void trace_all(double time);
    BoundaryKind kind_for_background(int side, int level, const Index &ghost) const;
    void take_free_variables(const Ghosts &ghost, const View &array) const;

    Problem problem;
    bool is_for_background;
    bool kinds_depend_on_time = false;
    bool walls_are_needed = false;
    std::vector<Region> regions;
    /// For each value of Ghosts::mirrors, the factor on each variable.
    std::vector<double> mirror_signs;
    double traced_time = -1.;
    double ruled_time = -1.;
    std::string rule_complaint;
    /// Room for a ghost cell and its source.
    mutable CellArray pair;
  };
} // namespace tercet::internal
