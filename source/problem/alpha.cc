#include <tercet/problem/alpha.h>

#include <cmath>

namespace tercet::internal
{
  namespace
  {
    /// Second differences at two spacings agree to this share where the data are smooth.
    constexpr double most_disagreement = 0.25;

    /// Takes second differences of the initial state at spacings h/2 and h/4. They agree where
    /// the state is smooth, and differ by a factor of two or more at a jump or a kink.
    class CurvatureProbe
    {
    public:
      explicit CurvatureProbe(const Problem &problem)
        : largest(problem.physics.n_components())
        , problem(problem)
        , points(box_of({1 + 4 * problem.mesh.dimension(), 1, 1}))
        , at_point(largest.size())
        , primitive(points, problem.physics.n_components())
        , conserved(points, problem.physics.n_components())
      {}

      void probe(const Point &centre, const Point &widths)
      {
        constexpr std::array<double, 4> steps = {-0.5, 0.5, -0.25, 0.25};
        for (int p = 0; p < points.size(0); ++p)
          {
            Point position = centre;
            if (p > 0)
              position[(p - 1) / 4] += steps[(p - 1) % 4] * widths[(p - 1) / 4];
            problem.settings.initial_state.evaluate(position, 0., at_point.data());
            for (int c = 0; c < problem.physics.n_components(); ++c)
              primitive.view()({p, 0, 0}, c) = at_point[c];
          }
        problem.physics.to_conserved(primitive.view(), points, conserved.view());

        for (int c = 0; c < problem.physics.n_components(); ++c)
          for (int d = 0; d < problem.mesh.dimension(); ++d)
            {
              const double *q = &conserved.view()({}, c);
              const double *along = q + 1 + 4 * d;
              const double wide = 4. * ((along[0] + along[1]) - 2. * q[0]);
              const double narrow = 16. * ((along[2] + along[3]) - 2. * q[0]);
              if (std::isfinite(wide + narrow) &&
                  std::abs(wide - narrow) <=
                    most_disagreement * std::max(std::abs(wide), std::abs(narrow)))
                largest[c] = std::max(largest[c], std::abs(narrow) / (widths[d] * widths[d]));
            }
      }

      std::vector<double> largest;

    private:
      Problem problem;
      Box points;
      std::vector<double> at_point;
      CellArray primitive;
      CellArray conserved;
    };
  } // namespace

  std::vector<double> variable_scales(const Problem &problem, const Field &state)
  {
    std::vector<double> scales(problem.physics.n_components());
    for (const CellArray &block : state)
      problem.physics.raise_scales(block.view(), problem.mesh.cells(), scales.data());
    problem.mesh.communicator().max(scales.data(), problem.physics.n_components());
    return scales;
  }

  std::vector<double> given_alpha(const Settings &settings, const int n_components)
  {
    std::vector<double> alpha = settings.scheme.alpha;
    alpha.resize(n_components, alpha.empty() ? 0. : alpha.front());
    return alpha;
  }

  std::vector<double> automatic_alpha(const Problem &problem, const Field &initial_state)
  {
    const BlockMesh &mesh = problem.mesh;
    const int n = problem.physics.n_components();
    CurvatureProbe probe(problem);
    mesh.communicator().together([&] {
      for (int b = 0; b < mesh.n_blocks(); ++b)
        for_each_index(mesh.cells().shifted(mesh.first_cell(mesh.block(b))),
                       [&](const Index &cell) {
                         probe.probe(mesh.centre(mesh.block(b).level, cell),
                                     mesh.widths(mesh.block(b).level, cell));
                       });
    });
    mesh.communicator().max(probe.largest.data(), n);

    std::vector<double> alpha = variable_scales(problem, initial_state);
    double relative = 0.;
    for (int c = 0; c < n; ++c)
      if (alpha[c] > 0.)
        relative = std::max(relative, probe.largest[c] / alpha[c]);
    for (double &scale : alpha)
      scale *= 1.5 * relative;
    return alpha;
  }

  std::vector<std::string>
  unlimited_variables(const Problem &problem, const std::vector<double> &alpha, const Field &state)
  {
    double h = 0.;
    for (int d = 0; d < problem.mesh.dimension(); ++d)
      h = std::max(h, problem.mesh.axis(d).largest_width(problem.mesh.finest_level()));
    const std::vector<double> scales = variable_scales(problem, state);
    std::vector<std::string> names;
    for (std::size_t c = 0; c < scales.size(); ++c)
      if (std::sqrt(smooth_region) * alpha[c] * h * h > 0.5 * scales[c])
        names.push_back(problem.physics.info.conserved[c]);
    return names;
  }
} // namespace tercet::internal
