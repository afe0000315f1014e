#pragma once

#include <tercet/base/sweep.h>
#include <tercet/scheme/block_stage.h>

namespace tercet::internal
{
  /// The part of a face's mass flux that carries tracers.
  template <typename Number>
  Number carrying_flux(const BlockStage &stage,
                       const Index &face,
                       const int direction,
                       const Number &mass_flux)
  {
    const BlockBackground *background = stage.background;
    if (background == nullptr || background->is_recording ||
        !background->false_mass_fluxes[direction])
      return mass_flux;
    return mass_flux - load<Number>(background->false_mass_fluxes[direction](face));
  }
} // namespace tercet::internal
