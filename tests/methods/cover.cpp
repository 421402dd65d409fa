#include "methods/ensemble/cover.hpp"

#include <set>

#include "methods/ensemble/record_name.hpp"
#include "random/stream.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

using RunSet = std::set<std::pair<std::uint64_t, std::uint64_t>>;

Patch random_patch(Stream& stream) {
  return {{stream.below(8), 1 + stream.below(5)}, {stream.below(12), 1 + stream.below(6)}};
}

/// Returns how many of the patch's runs were new to the set.
std::size_t insert_runs(RunSet& runs, const Patch& patch) {
  const std::size_t before = runs.size();
  for (std::uint64_t i = 0; i < patch.runs(); ++i)
    runs.emplace(patch.samples.first + i / patch.replicates.count,
                 patch.replicates.first + i % patch.replicates.count);
  return runs.size() - before;
}

}  // namespace

TEST_CASE("the gaps of a cover are exactly the runs that it lacks", "[methods]") {
  Stream stream({5}, Purpose::design);
  for (int trial = 0; trial < 200; ++trial) {
    Cover cover;
    RunSet runs;
    for (int step = 0; step < 12; ++step) {
      const Patch patch = random_patch(stream);
      RunSet with_patch = runs;
      REQUIRE(cover.overlaps(patch) == (insert_runs(with_patch, patch) < patch.runs()));
      for (const Patch& gap : cover.gaps_in(patch)) {
        REQUIRE(insert_runs(runs, gap) == gap.runs());
        cover.add(gap);
      }
      REQUIRE(runs == with_patch);
    }
  }
}

TEST_CASE("a record's name comes back from its six numbers", "[methods]") {
  Stream stream({6}, Purpose::design);
  for (int trial = 0; trial < 200; ++trial) {
    const RecordName name{static_cast<Content>(stream.below(7)),
                          stream.next(),
                          random_patch(stream),
                          stream.next() >> 28,
                          stream.below(1 << 20),
                          stream.chance(0.5),
                          stream.chance(0.5),
                          stream.chance(0.5)};
    const RecordName back = RecordName::unpacked(name.packed()).value();
    const auto parts = [](const RecordName& one) {
      return std::tuple(one.content, one.key, one.patch, one.draws, one.held_replicates,
                        one.has_tally, one.holds_all, one.is_precise);
    };
    REQUIRE((parts(back) == parts(name)));
  }
  CHECK_FALSE(RecordName::unpacked({{7, 1}, {0, 1}, {0, 1}}).has_value());
}

}  // namespace fadeout::test
