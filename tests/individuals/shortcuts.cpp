// The event kernel's ways of working ahead or in vectors, each against the plain way.
#include "individuals/events/ages.hpp"
#include "individuals/larvae.hpp"
#include "individuals/runs.hpp"
#include "models/imperial/events/microscopy.hpp"
#include "random/simd.hpp"

namespace fadeout::test {
namespace {

int drawn_below(Stream& stream, int count) {
  return static_cast<int>(stream.below(static_cast<std::uint64_t>(count)));
}

TEST_CASE("larvae in lanes have the bits of larvae alone, also on stiff days", "[individuals]") {
  const individuals::Entomology entomology =
      plan_of("population = 100\ndays = 10\nparameters.eir = 5").places[0].conditions.entomology;
  const individuals::LarvalEquilibrium steady = larval_equilibrium(entomology, 0.132).value();
  Stream stream({3}, Purpose::design);
  for (int trial = 0; trial < 300; ++trial) {
    use_simd(static_cast<Simd>(trial % (static_cast<int>(best_simd()) + 1)));
    std::vector<individuals::Breeding> all(1 + stream.below(individuals::breeding_lanes));
    for (individuals::Breeding& own : all) {
      const double adults = std::exp(12 * stream.uniform() - 1);
      const auto [early, late, pupae, one] = steady.stages;
      own.entomology = &entomology;
      own.stages = {early * adults, late * adults, pupae * adults, adults};
      own.end = 1 + stream.below(individuals::longest_stretch);
      own.first = stream.below(own.end);
      for (double& capacity : own.capacity)
        capacity =
            stream.chance(0.05) ? 0 : steady.capacity * adults * (0.97 + 0.06 * stream.uniform());
      for (double& rate : own.adult_death_rate) rate = 0.132 + 0.02 * stream.uniform();
    }
    const std::vector<individuals::Breeding> before = all;
    breed_together(all);
    for (std::size_t i = 0; i < all.size(); ++i) {
      individuals::LifeStages stages = before[i].stages;
      for (std::size_t day = all[i].first; day < all[i].end; ++day) {
        stages =
            after_a_day(stages, entomology, all[i].capacity[day], all[i].adult_death_rate[day]);
        REQUIRE(std::pair(all[i].pupae[day + 1], all[i].adults[day + 1]) ==
                std::pair(stages.pupae, stages.adults));
      }
      REQUIRE(std::pair(all[i].stages.early, all[i].stages.late) ==
              std::pair(stages.early, stages.late));
    }
  }
  use_simd(best_simd());
}

TEST_CASE("the calendar of ages agrees with a count on every morning", "[individuals]") {
  const std::vector<individuals::AgeBand> ages{{0, 1}, {0, 30}, {1, 2}, {90, 700}, {.from = 400}};
  Stream stream({GENERATE(1U, 2U, 3U)}, Purpose::design);
  int morning = -300;
  std::vector<std::int32_t> births(150);
  for (std::int32_t& birth : births) birth = morning - 1 - drawn_below(stream, 900);
  individuals::AgeCalendar calendar;
  calendar.start(ages, births, morning);
  std::vector<double> person_days(ages.size());
  const auto people_in = [&](individuals::AgeBand band) {
    return static_cast<double>(
        std::ranges::count_if(births, [&](int birth) { return band.holds(morning - birth); }));
  };
  while (morning < 1500) {
    for (std::size_t band = 0; band < ages.size(); ++band)
      person_days[band] += people_in(ages[band]);
    calendar.keep_up(births, ++morning);
    for (std::int32_t& birth : births) {
      if (stream.chance(0.002)) calendar.replace(std::exchange(birth, morning - 1), morning);
    }
    if (!stream.chance(morning < 600 ? 0.5 : 0.004)) continue;
    std::vector<individuals::BandCounts> bands(ages.size());
    calendar.read(morning, bands);
    for (std::size_t band = 0; band < ages.size(); ++band) {
      REQUIRE(bands[band].people == people_in(ages[band]));
      REQUIRE(bands[band].person_days == std::exchange(person_days[band], 0));
    }
  }
}

TEST_CASE("microscopy that looks ahead counts as a fresh pass does", "[individuals]") {
  // The shorter immunity has the clock set back several times.
  const individuals::Plan plan = plan_of(fmt::format(
      "population = 100\ndays = 400\nparameters = {{ eir = 5, detection_immunity_days = {} }}",
      GENERATE(10, 3650)));
  const std::vector<individuals::AgeBand> ages{{0, 20}, {730, 3650}};
  individuals::imperial::Microscopy often;
  often.start(static_cast<const individuals::imperial::Tables&>(*plan.places[0].start->tables), 0);
  individuals::imperial::Microscopy never = often;
  Stream stream({4}, Purpose::design);
  std::vector<individuals::imperial::Case> cases;
  for (int day = 1; day < 400; ++day) {
    often.next_morning(cases);
    never.next_morning({});
    for (int change = 0; change < 12; ++change) {
      const double kind = cases.empty() ? 0 : stream.uniform();
      if (kind < 0.45) {
        cases.push_back({.birth = day - 1 - drawn_below(stream, stream.chance(0.3) ? 25 : 5000)});
        often.add(cases.back(), 3 * stream.uniform());
      } else if (kind < 0.7) {
        often.renew(cases[stream.below(cases.size())], 3 * stream.uniform());
      } else {
        std::swap(cases[stream.below(cases.size())], cases.back());
        often.remove(cases.back());
        cases.pop_back();
      }
    }
    if (stream.chance(0.2)) continue;
    const auto wanted = std::span(ages).first(stream.chance(0.7) ? ages.size() : 0);
    std::array<individuals::BandCounts, 2> found;
    std::array<individuals::BandCounts, 2> expected;
    REQUIRE(often.count(cases, wanted, found) ==
            individuals::imperial::Microscopy(never).count(cases, wanted, expected));
    for (std::size_t band = 0; band < ages.size(); ++band) {
      REQUIRE(found[band].positive == expected[band].positive);
      REQUIRE(found[band].infected == expected[band].infected);
    }
  }
}

TEST_CASE("a drug's table of protection follows its curve, also beyond its end", "[individuals]") {
  const double scale = GENERATE(0.5, 28.1, 400.0);
  const double shape = GENERATE(0.6, 4.4);
  const individuals::ProphylaxisTable table(scale, shape);
  for (int days = 0; days < 2000; ++days)
    REQUIRE(std::abs(table[days] - std::exp(-std::pow(days / scale, shape))) < 1e-14);
}

}  // namespace
}  // namespace fadeout::test
