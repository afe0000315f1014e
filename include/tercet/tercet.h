#pragma once

/// @file
/// The whole public interface, but for the DG0 view, whose deal.II headers are slow to compile.

#include <tercet/base/mpi_scope.h>
#include <tercet/equation.h>
#include <tercet/parameters.h>
#include <tercet/program.h>
#include <tercet/reconstruction.h>
#include <tercet/simulation.h>

/// All that is public. Whatever lies in `tercet::internal` may change in any release.
namespace tercet
{
}
