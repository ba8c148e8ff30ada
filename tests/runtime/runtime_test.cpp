#include "minioc/runtime/runtime.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "runtime/devices.hpp"
#include "runtime/kokkos_flags.hpp"
#include "runtime/placement.hpp"

namespace minioc::detail {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

struct Parsed {
  KokkosFlags flags;
  std::vector<std::string> rest;
};

Parsed parse(std::vector<std::string> words, int major_version) {
  words.insert(words.begin(), "minioc");
  std::vector<char*> argv;
  argv.reserve(words.size());
  for (std::string& word : words) argv.push_back(word.data());
  int argc = static_cast<int>(argv.size());
  const KokkosFlags flags = take_kokkos_flags(argc, argv.data(), major_version);
  return {flags, {argv.begin() + 1, argv.begin() + argc}};
}

TEST(KnownFaults, EndWithTheReleaseThatMendsThem) {
  using testing::HasSubstr;
  EXPECT_THAT(known_faults("OpenMP", 30401, true), IsEmpty());
  EXPECT_THAT(known_faults("Cuda", 30401, true), ElementsAre(HasSubstr("race")));
  EXPECT_THAT(known_faults("HIP", 40100, true), ElementsAre(HasSubstr("race")));
  EXPECT_THAT(known_faults("HIP", 40200, true), IsEmpty());
  EXPECT_THAT(known_faults("Cuda", 40201, false), IsEmpty());
  EXPECT_THAT(known_faults("Cuda", 40401, true), ElementsAre(HasSubstr("cudaMallocAsync")));
  EXPECT_THAT(known_faults("Cuda", 40500, true), IsEmpty());
}

TEST(KokkosFlags, BothSpellingsWorkWithBothVersions) {
  for (const int version : {3, 4}) {
    EXPECT_EQ(parse({"--kokkos-threads=3"}, version).flags.threads, 3);
    EXPECT_EQ(parse({"--kokkos-num-threads=5"}, version).flags.threads, 5);
  }
  EXPECT_THAT(parse({"--kokkos-tools-libs=a.so"}, 3).flags.arguments,
              ElementsAre("--kokkos-tools-library=a.so"));
  EXPECT_THAT(parse({"--kokkos-tools-library=a.so"}, 4).flags.arguments,
              ElementsAre("--kokkos-tools-libs=a.so"));
}

TEST(KokkosFlags, TheProgramKeepsItsOwnArguments) {
  const Parsed parsed = parse({"solve", "--kokkos-device-id=1", "--help", "--threads=2"}, 3);
  EXPECT_THAT(parsed.rest, ElementsAre("solve", "--help", "--threads=2"));
  EXPECT_TRUE(parsed.flags.chooses_device);
}

TEST(KokkosFlags, BadOnesStayToBeRefused) {
  for (const char* bad : {"--kokkos-threads=two", "--kokkos-threads=0", "--kokkos-threads",
                          "--kokkos-", "--kokkos-threads=99999999999", "--kokkos-device-id=-1",
                          "--kokkos-thread=2", "--kokkos-=1", "--kokkos-map-device-id-by=random"}) {
    const Parsed parsed = parse({bad}, 3);
    EXPECT_THAT(parsed.rest, ElementsAre(bad));
    EXPECT_THAT(parsed.flags.arguments, IsEmpty());
  }
}

TEST(Placement, RanksWithTheSameProcessorsDivideThem) {
  const std::vector<Processors> host{{0, 1, 2, 3}, {4, 5}, {0, 1, 2, 3}};
  EXPECT_THAT(share_of(host, 0), ElementsAre(0, 1));
  EXPECT_THAT(share_of(host, 1), ElementsAre(4, 5));
  EXPECT_THAT(share_of(host, 2), ElementsAre(2, 3));
}

TEST(Placement, MoreRanksThanProcessorsAreNotPinned) {
  const std::vector<Processors> host(3, Processors{0, 1});
  for (int rank = 0; rank < 3; ++rank) EXPECT_THAT(share_of(host, rank), IsEmpty());
}

TEST(ParallelMachineInfo, NamesEachRanksHostAndDevice) {
  const MachineInfo info = machine_info();
  const Communicator world = Communicator::world();
  ASSERT_EQ(static_cast<int>(info.ranks.size()), world.size());
  const RankInfo& own = info.ranks[world.rank()];
  EXPECT_FALSE(own.host.empty());
  EXPECT_EQ(own.device, this_device().name);
  EXPECT_EQ(own.device_model, this_device().model);
  EXPECT_EQ(own.device_bytes, this_device().bytes);
  EXPECT_EQ(own.threads, host_threads());
}

TEST(BuildInfo, NamesTheBuild) {
  const BuildInfo info = build_info();
  EXPECT_THAT(info.version, testing::MatchesRegex("[0-9]+\\.[0-9]+\\.[0-9]+"));
  EXPECT_THAT(info.commit, testing::MatchesRegex("[0-9a-f]{12,}(-dirty)?|unknown"));
  EXPECT_THAT(info.flags, testing::HasSubstr("-Wall"));
  ASSERT_THAT(info.libraries, testing::Contains(testing::Key("kokkos_kernels")));
  for (const auto& [name, version] : info.libraries) EXPECT_FALSE(version.empty()) << name;
}

}  // namespace
}  // namespace minioc::detail
