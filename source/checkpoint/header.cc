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
  } // namespace

  void put_header(const Hdf5File &file, const CheckpointHeader &header)
  {
    for_each_member(header, [&](const char *name, const auto &value) { file.put(name, value); });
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
