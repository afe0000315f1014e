#include <tercet/base/text.h>
#include <tercet/base/vocabulary.h>
#include <tercet/pictures/shoreline.h>

#include <algorithm>
#include <limits>

namespace tercet::internal
{
  namespace
  {
    /// Of the largest depth: 4 cm beside an ocean, and a micrometre in a laboratory's flume.
    constexpr double film_share = 1e-5;

    /// The scheme leaves thinner films on dry land, even where there is no other water.
    constexpr double least_film_depth = 1e-9;

    std::vector<double> largest_sizes(const Frame &frame, const Communicator &communicator)
    {
      std::vector<double> sizes(frame.variables.size());
      communicator.together([&] {
        std::vector<double> values;
        for (int b = 0; b < frame.n_blocks; ++b)
          {
            frame.values(b, values);
            const std::size_t n_cells = values.size() / sizes.size();
            for (std::size_t v = 0; v < sizes.size(); ++v)
              for (std::size_t i = v * n_cells; i < (v + 1) * n_cells; ++i)
                if (std::isfinite(values[i]))
                  sizes[v] = std::max(sizes[v], std::abs(values[i]));
          }
      });
      communicator.max(sizes.data(), static_cast<int>(sizes.size()));
      return sizes;
    }
  } // namespace

  Shoreline
  find_shoreline(const Frame &frame, const OutputSettings &output, const Communicator &communicator)
  {
    const std::vector<double> sizes = largest_sizes(frame, communicator);

    // No size reaches NaN, not even the infinite one of a quotient with the depth.
    Shoreline shoreline{std::max(film_share * sizes[0], least_film_depth),
                        std::vector<double>(sizes.size(), NAN)};
    for (std::size_t v = 0; v < sizes.size(); ++v)
      if (const std::string &name = frame.variables[v]; contains(names_in(output.arrivals), name))
        shoreline.least_shown[v] = 0.;
      else if (contains(names_in(output.maxima), name) ||
               contains(names_in(output.time_integrals), name))
        shoreline.least_shown[v] =
          std::max(film_share * sizes[v], std::numeric_limits<double>::min());
    return shoreline;
  }
} // namespace tercet::internal
