#pragma once

#include <tercet/base/box.h>
#include <tercet/base/functions.h>
#include <tercet/formulas/graph.h>

#include <cstdint>
#include <functional>
#include <memory>

namespace tercet::internal
{
  /// What random() draws on. A case fills it in once its mesh is known.
  struct NoiseSource
  {
    std::uint64_t seed = 0;
    std::function<Index(const Point &)> base_cell_at;
  };

  /// One random() in the formulas, as a function of x, y and z.
  class Noise : public Callee
  {
  public:
    Noise(std::shared_ptr<const NoiseSource> source, const std::uint64_t place)
      : source(std::move(source))
      , place(place)
    {}

    double operator()(const double *position) const override
    {
      if (!source->base_cell_at)
        return 0.;

      std::uint64_t bits = mixed(mixed(source->seed) ^ place);
      for (const int index : source->base_cell_at({position[0], position[1], position[2]}))
        bits = mixed(bits ^ static_cast<std::uint32_t>(index));
      return static_cast<double>(bits >> 11) * 0x1p-52 - 1.;
    }

  private:
    /// A step of Steele, Lea and Flood's SplitMix64.
    static std::uint64_t mixed(std::uint64_t bits)
    {
      bits += 0x9e3779b97f4a7c15;
      bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
      bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
      return bits ^ bits >> 31;
    }

    std::shared_ptr<const NoiseSource> source;
    std::uint64_t place;
  };
} // namespace tercet::internal
