#include <tercet/base/text.h>
#include <tercet/output/growing_table.h>
#include <tercet/output/probe_numbers.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <set>

namespace tercet::internal
{
  namespace
  {
    /// The log names so many probes, and counts the rest.
    constexpr std::size_t most_named_probes = 10;

    struct EarlierProbe
    {
      Point position;
      double last_time;
    };

    std::map<long long, EarlierProbe> earlier_probes(const std::string &path, const int dimension)
    {
      std::map<long long, EarlierProbe> probes;
      std::ifstream file(path);
      std::string line;
      std::getline(file, line);
      while (std::getline(file, line))
        {
          const std::vector<std::string> fields = csv_fields(line);
          EarlierProbe &probe = probes[std::llround(csv_number(fields.at(1)))];
          probe.last_time = csv_number(fields[0]);
          for (int d = 0; d < dimension; ++d)
            probe.position[d] = csv_number(fields.at(2 + d));
        }
      return probes;
    }

    /// 0 for a probe at a new position.
    std::vector<long long> kept_numbers(const std::vector<Point> &probes,
                                        const std::map<long long, EarlierProbe> &earlier)
    {
      std::multimap<Point, long long> unclaimed;
      for (const auto &[number, probe] : earlier)
        unclaimed.emplace(probe.position, number);

      std::vector<long long> numbers(probes.size());
      for (std::size_t p = 0; p < probes.size(); ++p)
        if (const auto same = unclaimed.lower_bound(probes[p]);
            same != unclaimed.end() && same->first == probes[p])
          {
            numbers[p] = same->second;
            unclaimed.erase(same);
          }
      return numbers;
    }
  } // namespace

  ProbeNumbers number_probes(const std::string &path, const Settings &settings)
  {
    const std::vector<Point> &probes = settings.output.probes;
    const std::map<long long, EarlierProbe> earlier = earlier_probes(path, settings.dimension);
    ProbeNumbers result = {kept_numbers(probes, earlier), {}};
    const auto tell = [&](const Point &position, const std::string &rest) {
      result.sentences.push_back("Output/Probes: the one at " +
                                 position_text(position, settings.dimension) + rest);
    };

    double end = 0.;
    auto highest = static_cast<long long>(probes.size());
    for (const auto &[number, probe] : earlier)
      {
        end = std::max(end, probe.last_time);
        highest = std::max(highest, number);
      }
    const std::set<long long> kept(result.numbers.begin(), result.numbers.end());
    for (const auto &[number, probe] : earlier)
      if (probe.last_time == end && kept.count(number) == 0)
        tell(probe.position, ", number " + std::to_string(number) + " in probes.csv, ends here.");

    for (std::size_t p = 0; p < probes.size(); ++p)
      {
        const auto place = static_cast<long long>(p) + 1;
        long long &number = result.numbers[p];
        const bool is_new = number == 0;
        if (is_new)
          number = earlier.count(place) == 0 ? place : ++highest;
        if (!earlier.empty() && (is_new || number != place))
          tell(probes[p],
               (is_new ? " is new, and gets number " : " keeps number ") + std::to_string(number) +
                 " in probes.csv.");
      }

    if (const std::size_t count = result.sentences.size(); count > most_named_probes)
      {
        result.sentences.resize(most_named_probes);
        result.sentences.push_back("Output/Probes has " +
                                   std::to_string(count - most_named_probes) +
                                   " more such changes. Each row has its probe's position.");
      }
    return result;
  }
} // namespace tercet::internal
