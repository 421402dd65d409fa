#include "parallel/journal.hpp"

#include <iterator>

#include "random/stream.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

const Identity identity = Identity::of("a scenario", 1, {});
constexpr std::uint64_t record_count = 6;

Bytes result_of(std::uint64_t index) { return {50 * index, static_cast<std::byte>(index)}; }

Journal::Opening opening(const Identity& study, bool force = false) {
  return {study, Naming::by_position, "first.toml", force};
}

std::string full_journal(const Scratch& folder, StopSource& stop) {
  {
    Journal journal(folder / "out.h5", opening(identity), stop);
    for (std::uint64_t i = 0; i < record_count; ++i) {
      Bytes record;
      RecordWriter(record, journal.reader().seed)
          .add({{i, 1}, {0, 1}, {0, 9}}, [&](ByteWriter& out) {
            const Bytes result = result_of(i);
            out.put_all(std::span(result));
          });
      journal.append(record);
    }
  }
  std::ifstream in(folder / "out.h5.journal", std::ios::binary);
  return {std::istreambuf_iterator<char>(in), {}};
}

/// How many records come back. Each must be as it was written.
std::size_t recovered(const Scratch& folder, StopSource& stop, std::string_view bytes,
                      bool expect_warning) {
  static_cast<void>(folder.file("out.h5.journal", bytes));
  Journal journal(folder / "out.h5", opening(identity), stop);
  const std::vector<Stored> found = journal.take_found();
  Bytes buffer;
  for (const Stored& record : found)
    REQUIRE(std::ranges::equal(record.load(buffer), result_of(record.name().points.first)));
  if (expect_warning) REQUIRE(journal.warnings().size() == 1);
  return found.size();
}

}  // namespace

TEST_CASE("a flipped bit anywhere is reported, and costs at most its record", "[parallel]") {
  const Scratch folder;
  StopSource stop;
  const std::string whole = full_journal(folder, stop);
  CHECK(recovered(folder, stop, whole, false) == record_count);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string bytes = whole;
    bytes[at] = static_cast<char>(bytes[at] ^ (1 << (at % 8)));
    REQUIRE(recovered(folder, stop, bytes, true) >= record_count - 1);
  }
}

TEST_CASE("a journal that is cut anywhere keeps its whole records", "[parallel]") {
  const Scratch folder;
  StopSource stop;
  const std::string whole = full_journal(folder, stop);
  std::size_t before = 0;
  for (std::size_t size = 0; size < whole.size(); ++size) {
    const std::size_t count =
        recovered(folder, stop, std::string_view(whole).substr(0, size), false);
    REQUIRE(count - std::exchange(before, count) <= 1);
  }
  CHECK(before == record_count - 1);
}

TEST_CASE("a journal of another study is refused by name, and kept", "[parallel]") {
  const Scratch folder;
  StopSource stop;
  const std::string whole = full_journal(folder, stop);
  const auto open_as = [&](const Identity& other) {
    return [&, other] {
      Journal(folder / "out.h5", {other, Naming::by_position, "second.toml"}, stop);
    };
  };
  check_refusal(open_as(Identity::of("another", 1, {})),
                {"out.h5.journal", "another scenario", "first.toml"});
  check_refusal(open_as(Identity::of("a scenario", 2, {})), {"out.h5.journal", "results differ"});
  check_refusal(open_as(Identity::of("a scenario", 1, {1, 4})), {"shard 1/4"});
  CHECK(file_size(folder / "out.h5.journal") == whole.size());
  CHECK(Journal(folder / "out.h5", opening(Identity::of("another", 1, {}), true), stop).found() ==
        0);

  static_cast<void>(folder.file("out.h5.journal", "Monday: sprayed the east quarter."));
  check_refusal(open_as(identity), {"not a journal"});
}

TEST_CASE("fractions and sums come back from their bytes unchanged", "[parallel]") {
  Stream stream({3}, Purpose::design);
  for (int trial = 0; trial < 300; ++trial) {
    const auto people = static_cast<double>(1 + stream.below(1U << stream.below(20)));
    std::vector<double> values(stream.below(40));
    for (double& value : values)
      value = std::floor(stream.uniform() * people) / people + (trial % 5 == 0 ? 1e-9 : 0);
    std::vector<UInt128> sums(stream.below(9), (UInt128{stream.next()} << 64) >> stream.below(128));
    Bytes bytes;
    ByteWriter(bytes).put_fractions(values, people);
    ByteWriter(bytes).put_sums(sums);

    ByteReader in(bytes);
    std::vector<double> values_read(values.size());
    std::vector<UInt128> sums_read(sums.size());
    in.get_fractions(values_read, people);
    in.add_sums(sums_read);
    REQUIRE((values_read == values && sums_read == sums && in.rest().empty()));
    REQUIRE_THROWS(in.get<std::uint8_t>());
  }
}

}  // namespace fadeout::test
