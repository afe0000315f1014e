#pragma once

#include <tercet/scheme/block_stage.h>

namespace tercet::internal
{
  /// The part of the mass flux that carries no tracers, from one face on; null if there is none.
  inline const double *
  false_mass_fluxes(const BlockStage &stage, const Index &face, const int direction)
  {
    const BlockBackground *background = stage.background;
    return background != nullptr && background->false_mass_fluxes[direction]
             ? background->false_mass_fluxes[direction](face)
             : nullptr;
  }

  /// The rest of a face's mass flux.
  inline double carrying_flux(const BlockStage &stage,
                              const Index &face,
                              const int direction,
                              const double mass_flux)
  {
    const double *false_flux = false_mass_fluxes(stage, face, direction);
    return false_flux != nullptr ? mass_flux - *false_flux : mass_flux;
  }
} // namespace tercet::internal
