#pragma once

#include <tercet/base/functions.h>

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// @file
/// Everything that defines a run, as plain values. Members bear the names of the case file's keys.
/// Later releases add members, so set them by name.

namespace tercet
{
  /// For `shallow water`. Empty functions stand for 0. They are read at t = 0, and only within the
  /// domain.
  struct WaterSettings
  {
    double gravity = 9.81;
    FieldFunction bed = {};
    FieldFunction manning = {};
    FieldFunction coriolis = {};
  };

  struct EquationSettings
  {
    std::string name;
    double gamma = 1.4;
    Point gravity = {};
    Point velocity = {};

    /// An entry that is given takes the place of the constant one.
    std::array<FieldFunction, 3> gravity_field = {};
    std::array<FieldFunction, 3> velocity_field = {};

    /// The keys that an equation of one's own declares, by name.
    std::map<std::string, double> constants = {};

    /// For `formulas`. The fluxes are those along x, y and z, by their variables' names, and the
    /// speeds the slowest and the fastest. `admissible` is 0 for a state that is not.
    std::vector<std::string> variables = {};
    std::array<std::map<std::string, LawFunction>, 3> flux = {};
    std::array<std::array<LawFunction, 2>, 3> speeds = {};
    LawFunction admissible = {};
    std::vector<std::string> wall_negates = {};

    /// For `euler`. Empty functions stand for 0.
    std::vector<std::string> tracers = {};
    LawFunction viscosity = {};
    double prandtl = 0.72;
    /// Of the tracers, or of a scalar.
    LawFunction diffusivity = {};

    WaterSettings water = {};
  };

  struct AxisSettings
  {
    double lower = 0.;
    double upper = 0.;
    int cells = 0;

    /// 0 on every axis chooses the size automatically.
    int cells_per_block = 0;

    /// Moves each evenly spaced face, the two ends included. Empty for the identity.
    std::function<double(double)> map;

    /// Every face's position, instead of a map.
    std::vector<double> faces;
  };

  /// The radius is x in 1D, and y in 2D.
  enum class Geometry
  {
    cartesian,
    cylindrical,
    spherical
  };

  struct MeshSettings
  {
    std::array<AxisSettings, 3> axes;
    double jitter = 0.;
    std::uint64_t seed = 1;
    Geometry geometry = Geometry::cartesian;
  };

  struct RefinementSettings
  {
    int levels = 0;

    /// Primitive or conserved variables or fields, between commas. Empty for all primitive
    /// variables, or for the first if there is a threshold.
    std::string variable;

    /// Empty for `auto`, infinity for `none`.
    std::optional<double> threshold;

    SpaceTimeFunction<bool(const Point &, double t)> region;

    /// Steps between regrids; 0 for `auto`.
    int interval = 0;

    /// No cell has a higher level than this gives at its centre. Empty for no such ceiling.
    SpaceTimeFunction<double(const Point &, double t)> highest_level;

    /// Divides the automatic threshold.
    double sensitivity = 1.;
  };

  enum class BoundaryKind
  {
    periodic,
    outflow,
    wall,
    prescribed,
    inlet,
    outlet,
    noslip,
    reservoir
  };

  /// What a wall's temperature is where it passes no heat.
  inline constexpr double adiabatic = -std::numeric_limits<double>::infinity();

  /// What `Settings::boundary_state` gives for a variable that a prescribed side is to take from
  /// inside. A case file calls it `free`.
  inline constexpr double from_inside = std::numeric_limits<double>::lowest();

  /// One side's rule: a kind, or a function that picks among all but periodic.
  struct BoundarySettings
  {
    std::optional<BoundaryKind> kind;
    SpaceTimeFunction<BoundaryKind(const Point &, double t)> choice;
  };

  /// `automatic` is `paper` if α is given or the run resumes one of the paper's scheme.
  enum class SchemeVariant
  {
    automatic,
    local,
    paper
  };

  /// `implicit` solves the sources cell by cell. `automatic` does so in the steps that are too long
  /// for explicit ones.
  enum class SourceTreatment
  {
    automatic,
    always_explicit,
    implicit
  };

  struct SchemeSettings
  {
    std::string reconstruction = "H3Lc";

    /// Empty for the equation's default.
    std::string flux;

    double cfl = 0.8;

    /// Empty for `auto`; else one number, or one for each conserved variable.
    std::vector<double> alpha;

    bool order_fix = true;

    /// False runs the kernel on scalars, block by block and through uniform gas too: the same bits,
    /// slowly. No key sets it.
    bool vectorize = true;

    /// No step is longer than this time. Empty for `none`.
    std::optional<double> largest_step;

    SchemeVariant variant = SchemeVariant::automatic;

    SourceTreatment sources = SourceTreatment::automatic;
  };

  struct ExactSolutionSettings
  {
    enum class Kind
    {
      none,
      initial_state,
      formulas,
      riemann
    };

    Kind kind = Kind::none;
    StateFunction state;
    double position = 0.;
  };

  struct PictureSettings
  {
    /// A primitive variable, a field, or `level`. Empty for the first variable; in 1D, for all.
    std::string variable;

    /// Lower and upper end along the picture's horizontal axis, then along its vertical one
    /// (not in 1D). Empty for the whole domain.
    std::vector<double> window;

    /// The values at the ends of the colour bar. Empty for each frame's own extrema.
    std::vector<double> range;

    bool log_scale = false;
    bool schlieren = false;
    bool block_outlines = false;
    bool cell_outlines = false;

    /// The width of the whole picture in pixels.
    int width = 1600;

    /// In 3D, the direction normal to the slice, and its position (empty for the middle).
    int slice_direction = 2;
    std::optional<double> slice_position;

    /// In 2D and 3D, lines at this many evenly spaced values, or else at the given values.
    int contours = 0;
    std::vector<double> contour_values = {};

    /// Empty for the picture's variable.
    std::string contour_variable = {};

    /// In 2D and 3D, lines along the velocity, or along the vector whose components are named, one
    /// for each axis of the picture.
    bool streamlines = false;
    std::vector<std::string> streamline_vector = {};
  };

  /// A named field or integrand. For n primitive variables, the function's array goes on with their
  /// derivatives: that of variable k along axis d is at (1 + d) n + k. For `shallow water` the bed
  /// counts as the last primitive variable.
  struct Measurement
  {
    std::string name;
    LawFunction function;
  };

  struct OutputSettings
  {
    /// Empty writes nothing at all.
    std::string directory;

    /// Simulated time between frames; 0 for the first and last frame only.
    double interval = 0.;

    bool vtu = false;
    bool png = false;
    bool csv = false;
    PictureSettings picture;

    /// False leaves speeds and times out of the log, which then is the same in every run.
    bool timings = true;

    std::vector<Measurement> fields = {};
    std::vector<Measurement> integrals = {};
    std::vector<Point> probes = {};

    /// The two ends of each.
    std::vector<std::array<Point, 2>> lines = {};

    /// Whether each frame gets a table of the solid's surface.
    bool surface = false;

    /// Each cell's largest value so far, its integral over time, and the first time at which it
    /// was not 0.
    std::vector<Measurement> maxima = {};
    std::vector<Measurement> time_integrals = {};
    std::vector<Measurement> arrivals = {};
  };

  /// 0 means never.
  struct CheckpointSettings
  {
    double minutes = 15.;
    long long steps = 0;
    double stop_after_minutes = 0.;
    long long stop_after_steps = 0;
    bool at_end = false;
  };

  /// `automatic` is `noslip` in a viscous gas.
  enum class SolidWall
  {
    automatic,
    slip,
    noslip
  };

  /// The part of a surface where `test` is not 0. It is read at t = 0.
  struct SolidPart
  {
    std::string name;
    FieldFunction test;
  };

  /// Bodies in a gas.
  struct SolidSettings
  {
    /// Continuous, and negative inside the solid. Empty for none. It is read at t = 0.
    FieldFunction shape;

    SolidWall wall = SolidWall::automatic;
    /// Moments are taken about it.
    Point centre = {};
    std::vector<SolidPart> parts = {};
  };

  /// With a tolerance, a run seeks only the steady state, and has no use for an end time. Its
  /// functions must not depend on time.
  struct SteadySettings
  {
    std::optional<double> tolerance;
    long long most_steps = 100000;
  };

  struct StartSettings
  {
    /// A checkpoint, or a run's folder. Empty for the initial state alone.
    std::string from;
    /// Where the origin of that result lies in this case.
    Point centre = {};
  };

  /// A whole case. The dimension, the equation's name, each axis's ends and cells, the initial
  /// state and a rule for each side are required.
  struct Settings
  {
    /// The case's name, for titles.
    std::string name;

    int dimension = 0;
    double end_time = 0.;
    EquationSettings equation;
    MeshSettings mesh;
    RefinementSettings refinement;
    StateFunction initial_state;

    /// Left and right (x), bottom and top (y), back and front (z).
    std::array<BoundarySettings, 6> boundaries;

    /// Empty for the initial state at the current time.
    StateFunction boundary_state;

    SchemeSettings scheme;
    ExactSolutionSettings exact_solution;
    OutputSettings output;
    CheckpointSettings checkpoint;

    /// Where each key was set, as in {"Mesh/Cells", "sod.prm:12"}. The key "" names the file.
    std::map<std::string, std::string> origins;

    /// By the names of the conserved variables.
    std::map<std::string, LawFunction> source = {};
    /// Empty for none. It is read at t = 0.
    StateFunction background_state = {};

    /// At noslip walls, a solid's too: empty for at rest, and for adiabatic.
    std::array<FieldFunction, 3> wall_velocity = {};
    FieldFunction wall_temperature = {};

    SolidSettings solid = {};

    /// Inlets, outlets and reservoirs let sound leave that is quicker than this. Empty for `none`.
    std::optional<double> relaxation_time = {};

    SteadySettings steady = {};
    StartSettings start = {};
  };
} // namespace tercet

namespace tercet::internal
{
  // Whoever uses the internal names uses the public ones with them.
  using namespace tercet;

  /// The sides' names, at 2 * direction + (0 for the lower side, 1 for the upper).
  inline constexpr std::array<const char *, 6> side_names = {
    "Left", "Right", "Bottom", "Top", "Back", "Front"};

  /// Whether the scheme is the local variant, and not the paper's.
  inline bool is_local(const SchemeSettings &scheme)
  {
    return scheme.variant == SchemeVariant::automatic ? scheme.alpha.empty()
                                                      : scheme.variant == SchemeVariant::local;
  }

  inline std::string variant_name(const SchemeSettings &scheme)
  {
    return is_local(scheme) ? "local" : "paper";
  }

  /// The start of a message about a key: "sod.prm:12: Mesh/Cells".
  inline std::string locate(const Settings &settings, const std::string &key)
  {
    auto origin = settings.origins.find(key);
    if (origin == settings.origins.end())
      origin = settings.origins.find("");
    return origin == settings.origins.end() ? key : origin->second + ": " + key;
  }
} // namespace tercet::internal
