#include <boost/math/special_functions/gamma.hpp>

#include "random/bulk_stream.hpp"
#include "random/flags.hpp"
#include "support/catch.hpp"

namespace fadeout::test {

TEST_CASE("gamma variates made in vectors have the gamma distribution", "[random]") {
  const double shape = GENERATE(0.04, 0.25, 1.0, 1.5, 100.0);
  std::vector<double> drawn(400'001);
  BulkStream({8}, Purpose::exposure).gammas(shape, drawn);
  for (const double share : {0.001, 0.02, 0.2, 0.5, 0.8, 0.98, 0.999}) {
    CAPTURE(shape, share);
    const double quantile = boost::math::gamma_p_inv(shape, share);
    const auto below = std::ranges::count_if(drawn, [&](double one) { return one < quantile; });
    const auto count = static_cast<double>(drawn.size());
    CHECK(static_cast<double>(below) / count == share_of(count, share));
  }
}

TEST_CASE("the flagged are listed in order, on every target", "[random]") {
  on_every_target([] {
    Stream stream({3}, Purpose::design);
    for (int trial = 0; trial < 300; ++trial) {
      const std::size_t count = trial == 0 ? max_flags : stream.below(max_flags + 1);
      const double density = trial % 7 == 0 ? 1 : std::exp(-7 * stream.uniform());
      // The flags beyond the end are set, and must be left out.
      AlignedVector<std::uint8_t> flags(max_flags, 1);
      std::vector<std::uint32_t> expected;
      for (std::uint32_t i = 0; i < count; ++i) {
        flags[i] = stream.chance(density) ? 1 : 0;
        if (flags[i] != 0) expected.push_back(5000 + i);
      }
      std::vector<std::uint32_t> listed(count + flag_group);
      listed.resize(list_flagged(flags.data(), count, 5000, listed.data()));
      REQUIRE(listed == expected);
    }
  });
}

TEST_CASE("the entries whose bytes are low enough are listed, on every target", "[random]") {
  on_every_target([] {
    Stream stream({4}, Purpose::design);
    const auto below = [&]<class T>(T /*type*/, std::uint64_t end) {
      return static_cast<T>(stream.below(end));
    };
    for (int trial = 0; trial < 300; ++trial) {
      const std::size_t count = stream.below(trial % 3 == 0 ? 130 : max_flags + 1);
      std::vector<std::uint8_t> bytes(count);
      std::vector<std::uint8_t> kinds(count);
      std::vector<std::uint16_t> weights(count);
      ByteTest test{bytes.data(), kinds.data(), {}, {}};
      for (std::uint8_t& own : test.highest) own = below(own, 1U << (trial % 9));
      Allowance& more = test.allowance;
      if (trial % 2 == 0) {
        more = {weights.data(), below(more.slope, 1U << (trial % 15 + 1)),
                below(more.least, 1U << (trial % 9))};
        for (std::uint8_t& own : more.most) own = below(own, 256);
      }
      std::vector<std::uint32_t> expected;
      for (std::uint32_t i = 0; i < count; ++i) {
        bytes[i] = below(bytes[i], 256);
        kinds[i] = below(kinds[i], 16);
        weights[i] = below(weights[i], 65536);
        const double allowed =
            std::min<double>(more.least + more.slope * 0x1p-16 * weights[i], more.most[kinds[i]]);
        if (bytes[i] <= test.highest[kinds[i]] + allowed) expected.push_back(70 + i);
      }
      std::vector<std::uint32_t> listed(count + flag_group);
      listed.resize(list_low_bytes(test, count, 70, listed.data()));
      REQUIRE(listed == expected);
    }
  });
}

}  // namespace fadeout::test
