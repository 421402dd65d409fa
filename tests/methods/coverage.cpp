#include "methods/ensemble/coverage.hpp"

#include "random/stream.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

/// Cuts a study into blocks by splitting random ones along random axes.
std::vector<Block> random_cut(const Block& whole, Stream& stream) {
  constexpr std::array axes{&Block::points, &Block::samples, &Block::replicates};
  std::vector<Block> blocks{whole};
  for (int cut = 0; cut < 30; ++cut) {
    Block& block = blocks[stream.below(blocks.size())];
    const auto axis = axes.at(stream.below(axes.size()));
    const Range range = block.*axis;
    if (range.count < 2) continue;
    Block rest = block;
    (block.*axis).count = 1 + stream.below(range.count - 1);
    rest.*axis = {(block.*axis).end(), range.count - (block.*axis).count};
    blocks.push_back(rest);
  }
  return blocks;
}

}  // namespace

TEST_CASE("any cut covers a study, unless a block is lost, repeated or moved", "[methods]") {
  Stream stream({GENERATE(range(0U, 200U))}, Purpose::design);
  const Block whole{{0, 1 + stream.below(4)}, {0, 1 + stream.below(5)}, {0, 2 + stream.below(40)}};
  const auto fault_of = [&](const std::vector<Block>& blocks) {
    return find_coverage_fault(blocks, whole.points.count, whole.samples.count,
                               std::array{whole.replicates.count})
        .value_or("");
  };
  std::vector<Block> blocks = random_cut(whole, stream);
  CHECK(fault_of(blocks).empty());

  std::swap(blocks[stream.below(blocks.size())], blocks.back());
  Block last = blocks.back();
  blocks.push_back(last);
  CHECK(fault_of(blocks).ends_with("is there twice"));
  blocks.resize(blocks.size() - 2);
  CHECK(fault_of(blocks).ends_with("is missing"));
  ++last.replicates.first;  // The number of runs is right again.
  blocks.push_back(last);
  CHECK(!fault_of(blocks).empty());
}

TEST_CASE("points may stop after different waves, but not within one", "[methods]") {
  constexpr std::array<std::uint64_t, 2> waves{4, 10};
  std::vector<Block> blocks{{{0, 2}, {0, 3}, {0, 4}}, {{1, 1}, {0, 2}, {4, 6}}};
  CHECK(find_coverage_fault(blocks, 2, 3, waves) ==
        "replicate 4 of sample 2 at point 1 is missing");
  blocks.push_back({{1, 1}, {2, 1}, {4, 6}});
  CHECK(!find_coverage_fault(blocks, 2, 3, waves));
}

}  // namespace fadeout::test
