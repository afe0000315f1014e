#include <tercet/checkpoint/folder.h>
#include <tercet/files/files.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

namespace tercet::internal
{
  namespace
  {
    constexpr std::string_view prefix = "checkpoint-";

    std::string name_of(const long long step)
    {
      return std::string(prefix) + std::to_string(step) + ".h5";
    }

    /// The steps of the files that bear a checkpoint's name followed by `suffix`.
    std::vector<long long> list_steps(const std::string &directory, const std::string &suffix)
    {
      std::vector<long long> steps;
      std::error_code no_folder;
      if (!std::filesystem::is_directory(directory, no_folder))
        return steps;
      for (const auto &entry : std::filesystem::directory_iterator(directory))
        {
          const std::string name = entry.path().filename();
          long long step = -1;
          if (name.size() > prefix.size())
            std::from_chars(name.data() + prefix.size(), name.data() + name.size(), step);
          if (step >= 0 && name == name_of(step) + suffix && entry.is_regular_file())
            steps.push_back(step);
        }
      std::sort(steps.begin(), steps.end());
      return steps;
    }
  } // namespace

  std::string checkpoint_path(const std::string &directory, const long long step)
  {
    return directory + "/" + name_of(step);
  }

  std::vector<long long> checkpoint_steps(const std::string &directory,
                                          const Communicator &communicator)
  {
    std::vector<long long> steps;
    communicator.on_root([&] { steps = list_steps(directory, ""); });
    steps.resize(communicator.sum(steps.size()));
    MPI_Bcast(steps.data(), steps.size(), MPI_LONG_LONG, 0, communicator.handle());
    return steps;
  }

  void prune_checkpoints(const std::string &directory,
                         const std::function<bool(long long step)> &is_kept,
                         const Communicator &communicator)
  {
    communicator.on_root([&] {
      for (const long long step : list_steps(directory, std::string(draft_suffix)))
        discard_draft(checkpoint_path(directory, step));
      for (const long long step : list_steps(directory, ""))
        if (!is_kept(step))
          std::filesystem::remove(checkpoint_path(directory, step));
    });
  }
} // namespace tercet::internal
