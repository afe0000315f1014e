#pragma once

#include <tercet/base/box.h>

#include <array>
#include <vector>

namespace tercet::internal
{
  /// Some of the cells of a box, as runs along x.
  class CellSet
  {
  public:
    CellSet() = default;

    template <typename Test>
    CellSet(const Box &box, const Test &holds)
      : box(box)
    {
      for_each_row(box, [&](const Index &row) {
        for (int i = box.begin[0]; i < box.end[0]; ++i)
          if (!holds(moved(row, 0, i)))
            continue;
          else if (runs.size() > first_runs.back() && runs.back()[1] == i)
            ++runs.back()[1];
          else
            runs.push_back({i, i + 1});
        first_runs.push_back(runs.size());
      });
    }

    bool empty() const { return runs.empty(); }

    /// Calls `visit` with boxes that make up the set's cells within `window`.
    template <typename Visitor>
    void for_each_box(const Box &window, const Visitor &visit) const
    {
      Box pending;
      for_each_row(intersection(window, box), [&](const Index &row) {
        const Index place = row - box.begin;
        const int number = place[1] + box.size(1) * place[2];
        for (std::size_t r = first_runs[number]; r < first_runs[number + 1]; ++r)
          {
            const Box run = intersection(window, box_at(row).with_range(0, runs[r][0], runs[r][1]));
            if (!pending.empty() && moved(pending.begin, 1, pending.size(1)) == run.begin &&
                pending.end[0] == run.end[0])
              ++pending.end[1];
            else if (!run.empty())
              {
                if (!pending.empty())
                  visit(pending);
                pending = run;
              }
          }
      });
      if (!pending.empty())
        visit(pending);
    }

    template <typename Visitor>
    void for_each_box(const Visitor &visit) const
    {
      for_each_box(box, visit);
    }

  private:
    Box box;
    std::vector<std::array<int, 2>> runs;
    std::vector<std::size_t> first_runs = {0};
  };
} // namespace tercet::internal
