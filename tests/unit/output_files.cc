#include <tercet/base/errors.h>
#include <tercet/files/files.h>
#include <tercet/output/joint_files.h>

#include "synthetic_frames.h"

#include <boost/test/unit_test.hpp>
#include <sys/resource.h>

#include <csignal>

using namespace tercet;
using namespace tercet::internal;

namespace output_files
{
  /// While it lives, the disk is full for files of more than 1000 bytes.
  struct SmallDisk
  {
    SmallDisk()
    {
      getrlimit(RLIMIT_FSIZE, &usual);
      const rlimit small{1000, usual.rlim_max};
      setrlimit(RLIMIT_FSIZE, &small);
    }

    ~SmallDisk()
    {
      setrlimit(RLIMIT_FSIZE, &usual);
      std::signal(SIGXFSZ, handler);
    }

    rlimit usual{};
    void (*handler)(int) = std::signal(SIGXFSZ, SIG_IGN);
  };

  std::string failure_on_a_small_disk(const std::function<void()> &work)
  {
    try
      {
        const SmallDisk disk;
        work();
      }
    catch (const RunError &error)
      {
        return error.what();
      }
    return "none";
  }
} // namespace output_files

BOOST_FIXTURE_TEST_SUITE(output_files, testing::ScratchFolder)

BOOST_AUTO_TEST_CASE(a_failed_write_gives_file_and_reason_and_keeps_the_old_file)
{
  const std::string name = "file" + std::to_string(world.rank());
  write_file(path(name), "old");
  BOOST_TEST(failure_on_a_small_disk([&] { write_file(path(name), std::string(5000, 'x')); }) ==
             "Cannot write " + path(name) + ": File too large.");
  BOOST_TEST(read(name) == "old");
  BOOST_TEST(!exists(name + ".part"));
  BOOST_CHECK_THROW(write_file(path(name + "/below"), ""), RunError);
}

BOOST_AUTO_TEST_CASE(sections_follow_in_rank_order_whether_kept_or_composed_twice)
{
  const auto body = [](const int rank) {
    return std::string(rank == 1 ? 9'000'000 : 9, 'a' + rank);
  };
  const auto compose = [&](Section &section) {
    const std::uint64_t gap = section.skip(2);
    section.append(body(world.rank()));
    section.fill(gap, "<>");
  };
  write_jointly({path("joint")}, 0, compose, world);

  std::string expected;
  for (int rank = 0; rank < world.size(); ++rank)
    expected += "<>" + body(rank);
  BOOST_CHECK(read("joint") == expected);
}

BOOST_AUTO_TEST_CASE(a_failure_on_the_last_rank_reaches_all_and_leaves_no_file)
{
  const auto compose = [&](Section &section) {
    section.append(std::string(world.rank() + 1 == world.size() ? 5000 : 10, 'x'));
  };
  BOOST_TEST(failure_on_a_small_disk([&] { write_jointly({path("joint")}, 0, compose, world); }) ==
             "Cannot write " + path("joint") + ": File too large.");
  MPI_Barrier(world.handle());
  BOOST_TEST(std::filesystem::is_empty(folder));
}

BOOST_AUTO_TEST_SUITE_END()
