#include <tercet/checkpoint/hdf5_file.h>
#include <tercet/checkpoint/header.h>
#include <tercet/keys/declarations.h>

namespace tercet::internal
{
  namespace
  {
    /// Each member under its name in the file, as doc/checkpoints.md lists them.
    template <typename Header, typename Visitor>
    void for_each_member(Header &header, const Visitor &visit)
    {
      visit("time", header.progress.time);
      visit("step", header.progress.step);
      visit("dt", header.progress.dt);
      visit("cell_steps", header.progress.cell_steps);
      visit("repaired_cells", header.progress.repaired_cells);
      visit("retries", header.progress.retries);
      visit("regrids", header.progress.regrids);
      visit("end_time", header.end_time);
      visit("finest_level", header.finest_level);
      visit("fixed_keys", header.record.fixed);
      visit("adjustable_keys", header.record.adjustable);
      visit("alpha", header.progress.alpha);
      visit("initial_integrals", header.progress.initial_integrals);
      visit("frame_times", header.frame_times);
      visit("x_faces", header.record.faces[0]);
      visit("y_faces", header.record.faces[1]);
      visit("z_faces", header.record.faces[2]);
    }

    /// The same for those that formats 1 and 2 lack.
    template <typename AnyProgress, typename Visitor>
    void for_each_newer_member(AnyProgress &progress, const Visitor &visit)
    {
      visit("outflows_since", progress.outflows_since);
      visit("longest_step", progress.watch.longest_step);
      visit("short_since", progress.watch.short_since);
      visit("over_since", progress.watch.over_since);
      visit("astray_since", progress.watch.astray_since);
      visit("inlet_totals", progress.watch.inlet_totals);
      visit("inlet_totals_until", progress.watch.inlet_totals_until);
    }

    /// The same for those of a steady run.
    template <typename Record, typename Visitor>
    void for_each_steady_member(Record &record, const Visitor &visit)
    {
      visit("top_level", record.top_level);
      visit("level_start", record.level_start);
      visit("round_start", record.round_start);
      visit("must_refine", record.must_refine);
      visit("residual", record.residual);
      visit("steady_error", record.error);
      visit("slowest_decay", record.slowest_decay);
      visit("largest_force", record.largest_force);
      visit("jump_weights", record.jump_weights);
    }

    void put_newer_members(const Hdf5File &file, const Progress &progress)
    {
      for_each_newer_member(progress,
                            [&](const char *name, const auto &value) { file.put(name, value); });
      file.put("outflows", std::vector<double>(progress.outflows.begin(), progress.outflows.end()));

      std::vector<std::string> pairs;
      for (const auto &[topic, text] : progress.warnings)
        pairs.insert(pairs.end(), {topic, text});
      file.put("warnings", pairs);
    }

    void get_newer_members(const Hdf5File &file, Progress &progress)
    {
      if (!file.has("outflows"))
        {
          progress.outflows_since = progress.time;
          progress.watch.longest_step = progress.dt;
          progress.watch.inlet_totals_until = progress.time;
          return;
        }
      for_each_newer_member(progress,
                            [&](const char *name, auto &value) { file.get(name, value); });
      std::vector<double> outflows;
      file.get("outflows", outflows);
      progress.outflows.assign(outflows.begin(), outflows.end());

      std::vector<std::string> pairs;
      file.get("warnings", pairs);
      for (std::size_t i = 0; i + 1 < pairs.size(); i += 2)
        progress.warnings.push_back({pairs[i], pairs[i + 1]});
    }
  } // namespace

  void put_header(const Hdf5File &file, const CheckpointHeader &header)
  {
    for_each_member(header, [&](const char *name, const auto &value) { file.put(name, value); });
    put_newer_members(file, header.progress);
    if (was_steady(header.record))
      for_each_steady_member(header.progress.steady,
                             [&](const char *name, const auto &value) { file.put(name, value); });
    if (!header.progress.probe_records.empty())
      file.put("probe_records", header.progress.probe_records);
    if (!was_local(header.record))
      return;

    std::vector<double> ends;
    for (const ValueRange &range : header.progress.ranges)
      ends.insert(ends.end(), {range.least, range.greatest});
    file.put("range", ends);
  }

  CheckpointHeader get_header(const Hdf5File &file)
  {
    CheckpointHeader header;
    for_each_member(header, [&](const char *name, auto &value) { file.get(name, value); });
    get_newer_members(file, header.progress);
    if (was_steady(header.record))
      for_each_steady_member(header.progress.steady,
                             [&](const char *name, auto &value) { file.get(name, value); });

    if (file.has("probe_records"))
      file.get("probe_records", header.progress.probe_records);

    // Format 1 knows only the paper's variant.
    header.record.adjustable.try_emplace(variant_key, "paper");
    if (was_local(header.record))
      {
        std::vector<double> ends;
        file.get("range", ends);
        for (std::size_t i = 0; i + 1 < ends.size(); i += 2)
          header.progress.ranges.push_back({ends[i], ends[i + 1]});
      }
    return header;
  }
} // namespace tercet::internal
