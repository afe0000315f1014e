#include <tercet/base/errors.h>
#include <tercet/files/files.h>
#include <tercet/output/joint_files.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    constexpr std::uint64_t most_bytes_kept = 8 << 20;

    /// A section's size, and its bytes if they are few. Empty for a file with one writer.
    struct Rehearsal
    {
      std::uint64_t size = 0;
      std::optional<std::string> bytes;
    };

    Rehearsal rehearse(const std::function<void(Section &)> &compose)
    {
      std::optional<std::string> kept = std::string();
      Section section([&](const std::uint64_t position, const std::string_view bytes) {
        const std::uint64_t end = position + bytes.size();
        if (end > most_bytes_kept)
          kept.reset();
        if (!kept)
          return;
        kept->resize(std::max<std::uint64_t>(kept->size(), end));
        bytes.copy(kept->data() + position, bytes.size());
      });
      compose(section);
      return {section.size(), std::move(kept)};
    }

    void write_section(const std::string &path,
                       const std::uint64_t offset,
                       const Rehearsal &rehearsal,
                       const std::function<void(Section &)> &compose)
    {
      FileDraft draft(path, FileDraft::Mode::join);
      draft.reserve(offset, rehearsal.size);
      Section section([&](const std::uint64_t position, const std::string_view bytes) {
        draft.write(offset + position, bytes);
      });
      if (rehearsal.bytes)
        section.append(*rehearsal.bytes);
      else
        compose(section);
      draft.close();
    }
  } // namespace

  void write_jointly(const std::vector<std::string> &paths,
                     const std::optional<int> own_file,
                     const std::function<void(Section &)> &compose,
                     const Communicator &communicator)
  {
    const bool files_are_shared =
      communicator.sum(own_file ? 1 : 0) > static_cast<long long>(paths.size());
    Rehearsal rehearsal;
    std::vector<std::uint64_t> sizes(paths.size());
    try
      {
        communicator.together([&] {
          if (communicator.is_root())
            for (const std::string &path : paths)
              FileDraft(path, FileDraft::Mode::create).close();
          if (own_file && files_are_shared)
            {
              rehearsal = rehearse(compose);
              sizes[*own_file] = rehearsal.size;
            }
        });
        const std::vector<std::uint64_t> offsets = communicator.sum_over_lower_ranks(sizes);
        communicator.together([&] {
          if (own_file)
            write_section(paths[*own_file], offsets[*own_file], rehearsal, compose);
        });
        communicator.on_root([&] { std::for_each(paths.begin(), paths.end(), publish_draft); });
      }
    catch (const Error &)
      {
        if (communicator.is_root())
          std::for_each(paths.begin(), paths.end(), discard_draft);
        throw;
      }
  }

} // namespace tercet::internal
