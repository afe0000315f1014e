#include <tercet/base/control_group.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <optional>
#include <sstream>
#include <vector>

// The files are those of the manual pages cgroups(7) and proc(5). In version 1 each controller has
// its own tree of groups, and in version 2 all share one.
namespace tercet::internal
{
  namespace
  {
    using Path = std::filesystem::path;

    bool names_memory(const std::string &list)
    {
      return ("," + list + ",").find(",memory,") != std::string::npos;
    }

    /// From lines such as "4:memory:/slurm/job_7" in version 1, and "0::/job_7" in version 2.
    std::optional<Path> own_group(const std::string &root, const int version)
    {
      std::ifstream file(root + "/proc/self/cgroup");
      std::string number;
      std::string controllers;
      std::string group;
      while (std::getline(file, number, ':') && std::getline(file, controllers, ':') &&
             std::getline(file, group))
        if (version == 1 ? names_memory(controllers) : controllers.empty())
          return group;
      return std::nullopt;
    }

    /// A container sees only a branch of the tree: `top_group` and what is below it.
    struct Mount
    {
      int version;
      Path top_group;
      Path folder;
    };

    std::vector<Mount> memory_mounts(const std::string &root)
    {
      std::vector<Mount> mounts;
      std::ifstream file(root + "/proc/self/mountinfo");
      for (std::string line; std::getline(file, line);)
        {
          std::istringstream stream(line);
          const std::vector<std::string> fields(std::istream_iterator<std::string>(stream), {});
          if (fields.size() < 10)
            continue;
          const std::string &type = fields[fields.size() - 3];
          if (type == "cgroup2" || (type == "cgroup" && names_memory(fields.back())))
            mounts.push_back({type == "cgroup" ? 1 : 2, fields[3], root + fields[4]});
        }
      return mounts;
    }

    double limit_in(const Path &folder, const int version)
    {
      std::ifstream file(folder / (version == 1 ? "memory.limit_in_bytes" : "memory.max"));
      double bytes = 0.;
      return file >> bytes ? bytes : HUGE_VAL; // The file may be missing, or say "max".
    }

    /// The limits of all groups from the mount's top down to `group` hold.
    double limit_down_to(const Path &group, const Mount &mount)
    {
      double bytes = limit_in(mount.folder, mount.version);
      Path folder = mount.folder;
      for (const Path &name : group.lexically_relative(mount.top_group))
        {
          if (name == "..") // The group is on another branch.
            return HUGE_VAL;
          bytes = std::min(bytes, limit_in(folder /= name, mount.version));
        }
      return bytes;
    }
  } // namespace

  double control_group_memory(const std::string &root)
  {
    double bytes = HUGE_VAL;
    for (const Mount &mount : memory_mounts(root))
      if (const std::optional<Path> group = own_group(root, mount.version))
        bytes = std::min(bytes, limit_down_to(*group, mount));
    return bytes;
  }
} // namespace tercet::internal
