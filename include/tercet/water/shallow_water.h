#pragma once

#include <tercet/base/number.h>
#include <tercet/base/symmetric_sum.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// Water up to this deep stays where it is, and its cell counts as dry.
  inline constexpr double dry_depth = 1e-10;

  /// The shallow-water equations over a flat bed. A state holds the depth and the discharges; in
  /// the arrays of a mesh the bed follows them.
  template <int dim>
  struct ShallowWater
  {
    static constexpr int dimension = dim;
    static constexpr int n_components = dim + 1;
    static constexpr int bed = n_components;
    static constexpr const char *admissibility_rule = "h must not be negative";

    template <typename Number>
    using Vector = State<Number, n_components>;

    double gravity;

    static std::vector<std::string> conserved_names() { return names({"h", "hu", "hv"}); }
    static std::vector<std::string> primitive_names() { return names({"h", "u", "v"}); }

    static constexpr int normal_component(const int direction) { return 1 + direction; }

    /// 1/h, or 0 on dry land.
    template <typename Number>
    static Number inverse_depth(const Number &h)
    {
      return select(h > Number(dry_depth), 1. / max(h, Number(dry_depth)), Number(0.));
    }

    Vector<double> to_primitive(Vector<double> q) const
    {
      for (int c = 1; c <= dim; ++c)
        q[c] = q[0] > dry_depth ? q[c] / q[0] : 0.;
      return q;
    }

    Vector<double> to_conserved(Vector<double> primitive) const
    {
      for (int c = 1; c <= dim; ++c)
        primitive[c] = abs(primitive[0]) > dry_depth ? primitive[0] * primitive[c] : 0.;
      return primitive;
    }

    Vector<double> scales(Vector<double> q) const
    {
      for (int c = 1; c <= dim; ++c)
        q[c] = abs(q[c]) + q[0] * sqrt(gravity * abs(q[0]));
      return q;
    }

    template <typename Number>
    auto admissible(const Vector<Number> &q) const
    {
      return q[0] >= Number(0.);
    }

    template <typename Number>
    Vector<Number> flux(const Vector<Number> &q, const int direction) const
    {
      const Number u = q[1 + direction] * inverse_depth(q[0]);
      Vector<Number> f;
      TERCET_UNROLL
      for (int c = 0; c <= dim; ++c)
        f[c] = q[c] * u;
      f[1 + direction] += (0.5 * gravity) * (q[0] * q[0]);
      return f;
    }

    template <typename Number>
    WaveSpeeds<Number> wave_speeds(const Vector<Number> &q, const int direction) const
    {
      const Number u = q[1 + direction] * inverse_depth(q[0]);
      const Number c = sqrt(gravity * q[0]);
      return {u - c, u + c};
    }

  private:
    static std::vector<std::string> names(std::vector<std::string> in_2d)
    {
      in_2d.resize(n_components);
      return in_2d;
    }
  };

  /// Whether a depth that differs by `change` from a wet cell's `h` belongs to the same smooth body
  /// of water. It is the test for all that is of third order.
  template <typename Number>
  auto is_comparable(const Number &change, const Number &h)
  {
    return 4. * abs(change) <= h;
  }
} // namespace tercet::internal
