// Holds the mosquitoes to a plain integration of their six equations in very short steps.
#include "individuals/mosquitoes.hpp"

#include <array>
#include <numbers>

#include "individuals/feeding.hpp"
#include "individuals/runs.hpp"

namespace fadeout::test {
namespace {

using Six = std::array<double, 6>;  // E, L, P, Sm, Em, I

/// The equations are those of White et al. (2011), with the default parameters.
Six after_a_day_in_short_steps(Six y, double capacity, double infection, double matured,
                               double deaths) {
  const auto slope = [&](const Six& v) -> Six {
    const auto [e, l, p, s, incubating, i] = v;
    return {
        21.2 * std::floor(s + incubating + i) - e / 6.64 - 0.0338 * (1 + (e + l) / capacity) * e,
        e / 6.64 - l / 3.72 - 0.0348 * (1 + 13.25 * (e + l) / capacity) * l,
        l / 3.72 - p / 0.643 - 0.249 * p,
        p / (2 * 0.643) - (infection + deaths) * s,
        infection * s - matured - deaths * incubating,
        matured - deaths * i};
  };
  const auto moved = [](Six from, const Six& by, double length) {
    for (std::size_t i = 0; i < from.size(); ++i) from[i] += length * by[i];
    return from;
  };
  for (double left = 1; left > 0;) {
    const double length = std::min({left, 0.002, 0.2 * capacity / (y[0] + y[1] + 1e-9)});
    y = moved(y, slope(moved(y, slope(y), length / 2)), length);
    left -= length;
  }
  return y;
}

/// Returns the greatest relative error in the bites, while people's infectivity and nets vary.
double greatest_error_in_bites(const std::string& rain) {
  const individuals::Plan plan =
      plan_of("population = 10000\ndays = 730\nparameters.eir = 20\n" + rain);
  const individuals::PlacePlan& place = plan.places[0];
  const individuals::SpeciesStart& start = place.start->species[0];
  const auto hosts_on = [](int day) {
    const double nets = day > 500 ? 0.5 * std::exp((500 - day) / 100.0) : 0;
    return individuals::Hosts{
        1, {day < 1 ? 0.03 : 0.03 + 0.02 * std::sin(day / 20.0)}, {nets}, {nets / 2}};
  };
  individuals::Mosquitoes mosquitoes;
  mosquitoes.start(plan, place, hosts_on(0));

  const auto [early, late, pupae, adults] = start.undisturbed[0];
  Six y{early,           late, pupae, adults - start.infected, start.infected - start.infectious,
        start.infectious};
  std::vector<double> infections(9, start.infection_rate * y[3]);
  std::vector<double> bites(12, 0.92 / 3 * y[5]);
  double greatest = 0;
  for (int day = 1; day <= plan.last_day; ++day) {
    const individuals::Hosts hosts = hosts_on(day);
    const auto [biting, deaths] =
        individuals::feeding_cycle(place.conditions.species[0], hosts.fails[0], hosts.repelled[0]);
    const double infection =
        biting *
        (day <= 13 ? 0.03
                   : (hosts_on(day - 12).infectivity.all + hosts_on(day - 13).infectivity.all) / 2);
    infections.push_back(infection * y[3]);
    bites.push_back(biting * y[5]);
    y = after_a_day_in_short_steps(y, start.capacity * place.conditions.habitat[day - 1], infection,
                                   infections.end()[-10] * std::exp(-10 * deaths), deaths);
    mosquitoes.meet(hosts);
    if (day % mosquitoes.slack() == 0) {
      individuals::CatchUp stretch;
      stretch.add(mosquitoes, place);
      stretch.finish();
    }
    greatest = std::max(greatest, std::abs(mosquitoes.bites(0).all / bites.end()[-13] - 1));
  }
  return greatest;
}

TEST_CASE("The mosquitoes follow their equations, also when the rains stop", "[individuals]") {
  CHECK(greatest_error_in_bites("") < 1e-4);
  CHECK(greatest_error_in_bites(
            "parameters.rain_g0 = 0.285\nparameters.rain_g1 = -0.318\nparameters.rain_g3 = "
            "0.116\nparameters.rain_h1 = -0.331\nparameters.rain_h2 = 0.293") < 5e-4);
  CHECK(greatest_error_in_bites(
            "season = [{ days = 100, rainfall = 1 }, { days = 265, rainfall = 0 }]") < 5e-4);
}

TEST_CASE("Larvae stay finite and never negative for any habitat and death rate", "[individuals]") {
  const individuals::Entomology entomology =
      plan_of("population = 10\ndays = 1\nparameters.eir = 1").places[0].conditions.entomology;
  Stream random({7}, Purpose::design);
  for (int trial = 0; trial < 200; ++trial) {
    const double scale = std::pow(10, 12 * random.uniform() - 2);
    const auto [each, capacity] = individuals::larval_equilibrium(entomology, 0.132).value();
    individuals::LifeStages stages{scale * each.early, scale * each.late, scale * each.pupae,
                                   scale};
    for (int day = 0; day < 30; ++day) {
      const double habitat =
          random.chance(0.2) ? 0 : scale * capacity * std::pow(10, 8 * random.uniform() - 6);
      stages = after_a_day(stages, entomology, habitat, 3 * random.uniform() + 0.01);
      REQUIRE(std::min({stages.early, stages.late, stages.pupae, stages.adults}) >= 0);
      REQUIRE(stages.adults < 1e6 * scale);
    }
  }
}

TEST_CASE("The feeding cycle follows its formulas", "[individuals]") {
  const individuals::Species gambiae{1.0 / 3, 0.69, 0.132, 0.92, 0.85, 0.9};
  const individuals::NetEffect effect{0.387, 0.563, 0.24, 964};
  const individuals::Barrier net = net_barrier_with(effect, insecticide_left(effect, 964));
  CHECK(net.repels == within(1e-12, 0.323 / std::numbers::e + 0.24));
  CHECK(net.spares == within(1e-12, 0.76 - 0.71 / std::numbers::e));
  // At log-odds of 0 she enters, dies and feeds with a half of the greatest chance each.
  const individuals::Barrier spray = individuals::spray_barrier({-1, 0.1, 2, -0.2, 0, 0}, 0.8, 10);
  CHECK(spray.spares == within(1e-12, 0.25));
  CHECK(spray.repels == within(1e-12, 0.75 * 0.55 / 0.8));

  const auto [bites, fails, repelled] = individuals::attempt_on(gambiae, {0.5, 0.1}, {0.2, 0.5});
  CHECK(bites == within(1e-12, 0.1 + 0.8 * 0.135));
  CHECK(1 - fails == within(1e-12, 0.1 + 0.4 * 0.135));
  CHECK(repelled == within(1e-12, 0.34 + 0.18));

  const auto [biting, deaths] = individuals::feeding_cycle(gambiae, 1e-13, 0);
  CHECK(biting == within(1e-10, 0.92 / 3));
  CHECK(deaths == within(1e-10, 0.132));
}

TEST_CASE("Sines and cosines are right around the circle", "[individuals]") {
  for (int day = 0; day <= 365; ++day) {
    const auto [sine, cosine] = stable::of_turns(day / 365.0);
    REQUIRE(sine == within(2e-15, std::sin(2 * std::numbers::pi * day / 365)));
    REQUIRE(cosine == within(2e-15, std::cos(2 * std::numbers::pi * day / 365)));
  }
}

}  // namespace
}  // namespace fadeout::test
