#include <tercet/base/control_group.h>

#include "synthetic_frames.h"

#include <boost/test/unit_test.hpp>

using namespace tercet::internal;

namespace control_groups
{
  /// The files of a machine, below a folder.
  struct Machine : testing::ScratchFolder
  {
    void put(const std::string &name, const std::string &text) const
    {
      std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
      std::ofstream(path(name)) << text << '\n';
    }

    double limit() const { return control_group_memory(folder); }
  };
} // namespace control_groups

BOOST_FIXTURE_TEST_SUITE(control_groups, Machine)

BOOST_AUTO_TEST_CASE(a_task_has_the_least_limit_of_the_groups_above_it)
{
  const std::string scope = "/system.slice/slurmstepd.scope";
  put("proc/self/cgroup", "0::" + scope + "/job_7/step_0/user/task_3");
  put("proc/self/mountinfo",
      "25 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n"
      "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate");
  const std::string jobs = "sys/fs/cgroup" + scope;
  put(jobs + "/job_7/step_0/user/task_3/memory.max", "max");
  put(jobs + "/job_8/memory.max", "1000");
  BOOST_TEST(std::isinf(limit()));
  put(jobs + "/job_7/step_0/user/memory.max", "9000000000");
  BOOST_TEST(limit() == 9e9);
  put(jobs + "/job_7/memory.max", "8000000000");
  BOOST_TEST(limit() == 8e9);
  put(jobs + "/job_7/step_0/user/task_3/memory.max", "7000000000");
  BOOST_TEST(limit() == 7e9);
}

BOOST_AUTO_TEST_CASE(version_1_has_a_tree_for_memory_wherever_that_is_mounted)
{
  put("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/uid_1/job_7/step_0\n0::/");
  put("proc/self/mountinfo",
      "33 32 0:30 / /cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
      "36 32 0:33 / /cgroup/memory rw - cgroup cgroup rw,memory\n"
      "42 32 0:39 / /cgroup/unified rw - cgroup2 cgroup2 rw");
  put("cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
  put("cgroup/memory/other/memory.limit_in_bytes", "1000");
  put("cgroup/memory/slurm/uid_1/job_7/memory.limit_in_bytes", "4000000000");
  BOOST_TEST(limit() == 4e9);
}

BOOST_AUTO_TEST_CASE(a_container_sees_its_own_group_as_the_top)
{
  put("sys/fs/cgroup/memory.max", "2000000000");
  put("sys/fs/cgroup/inner/memory.max", "1000000000");
  for (const std::string top : {"", "/docker/1f"})
    {
      const std::string own = top.empty() ? "/" : top;
      put("proc/self/mountinfo", "35 24 0:30 " + own + " /sys/fs/cgroup ro - cgroup2 cgroup rw");
      put("proc/self/cgroup", "0::" + own);
      BOOST_TEST(limit() == 2e9);
      put("proc/self/cgroup", "0::" + top + "/inner");
      BOOST_TEST(limit() == 1e9);
    }
  put("proc/self/cgroup", "0::/elsewhere");
  BOOST_TEST(std::isinf(limit()));
}

BOOST_AUTO_TEST_CASE(a_system_without_control_groups_has_no_limit)
{
  BOOST_TEST(std::isinf(limit()));
}

BOOST_AUTO_TEST_SUITE_END()
