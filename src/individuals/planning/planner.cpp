#include "individuals/planning/planner.hpp"

#include <algorithm>
#include <numeric>

#include "individuals/keys.hpp"
#include "individuals/larvae.hpp"
#include "individuals/planning/rain_memory.hpp"
#include "individuals/planning/read_rounds.hpp"
#include "random/stable_math.hpp"
#include "random/stream.hpp"
#include "scenario/places.hpp"

namespace fadeout::individuals {
namespace {

constexpr double max_people = 5e8;

std::vector<Species> read_species(const Inputs& in, const Entomology& entomology) {
  const std::vector<Section>& sections = in.scenario().vectors;
  if (sections.size() > max_species)
    reject(sections.back().where, "the limit is {} species", max_species);
  std::vector<Species> all;
  std::optional<std::size_t> has_the_rest;
  double total = 0;
  for (const Section& section : sections) {
    const Inputs own = in.of(section);
    Species species = read_fields(own, keys::species, "; give it, or name a preset with `species`");
    if (species.foraging_days * species.feeding_rate > 1) {
      reject(
          section.where,
          "{}: foraging_days = {} is longer than the time between meals, which is 1 / feeding_rate",
          section.name, number_text(species.foraging_days));
    }
    if (!larval_equilibrium(entomology, species.death_rate)) {
      reject(section.where,
             "{} cannot replace itself, even without crowding: egg_rate is too low for the death "
             "rates",
             section.name);
    }
    species.share = has_the_rest ? own.need(keys::share, "; only one species can have the rest")
                                 : own[keys::share];
    if (is_set(species.share)) {
      total += species.share;
    } else {
      has_the_rest = all.size();
    }
    all.push_back(species);
  }
  // Three shares of 0.3333 pass.
  constexpr double rounding = 2e-4;
  if (total > 1 + rounding || (total < 1 - rounding && !has_the_rest)) {
    reject(sections[0].where,
           "the shares of the species sum to {:.6g}, and must sum to 1; one species may leave out "
           "its share, and then has the rest",
           total);
  }
  if (has_the_rest) all[*has_the_rest].share = std::max(1 - total, 0.0);
  return all;
}

double read_eir(const Inputs& in) {
  const Scenario& scenario = in.scenario();
  const bool is_calibrated = scenario.calibration.table.exists() ||
                             in.of(scenario.calibration).has(keys::target_prevalence);
  const double given =
      is_calibrated && !in.has(keys::eir)
          ? 1
          : in.need(keys::eir,
                    "; give it under [parameters], or give a prevalence under [calibrate]");
  const double eir = given * in.of(scenario.transmission)[keys::transmission_factor];
  if (eir > keys::eir.max * (1 + 1e-9))
    in.fail(keys::eir, fmt::format("with transmission_factor this is {:.6g}; expected {}", eir,
                                   keys::eir.allowed()));
  return eir;
}

/// Returns the Fourier series of rain on each day of the year.
std::vector<double> fourier_year(const Inputs& in) {
  static constexpr auto circle = [] {
    std::array<stable::SineAndCosine, days_per_year> points{};
    for (std::size_t day = 0; day < points.size(); ++day)
      points[day] = stable::of_turns(static_cast<double>(day) / days_per_year);
    return points;
  }();
  std::vector<double> rain(days_per_year,
                           in.need(keys::rain_mean, "; the other terms of rain need it"));
  for (std::size_t k = 1; k <= 3; ++k) {
    const double of_cosine = in[keys::rain_waves[k - 1]];
    const double of_sine = in[keys::rain_waves[k + 2]];
    for (std::size_t day = 0; day < rain.size(); ++day) {
      const auto [sine, cosine] = circle[k * day % days_per_year];
      rain[day] += of_cosine * cosine + of_sine * sine;
    }
  }
  return rain;
}

/// Puts as much of the repeating cycle before the run as the burn-in needs.
Daily with_burn_in(int first_day, std::span<const double> cycle, std::span<const double> run) {
  std::vector<double> values;
  const auto length = std::ssize(cycle);
  for (int day = first_day; day < 0; ++day)
    values.push_back(cycle[static_cast<std::size_t>((day % length + length) % length)]);
  values.insert(values.end(), run.begin(), run.end());
  return {first_day, std::move(values)};
}

/// Makes `own` use the values of `other` if they are equal.
void share(Daily& own, const Daily& other) {
  if (own == other) own = other;
}

}  // namespace

Planner::Planner(const Scenario& scenario, const OutputSpec& outputs, ParasiteReader read_parasite)
    : scenario_(scenario),
      outputs_(outputs),
      read_parasite_(read_parasite),
      timeline_(scenario),
      link_maker_(scenario) {
  for (const auto [from, to] : outputs.ages) {
    if (band_of(from, to).from < band_of(from, to).to) continue;
    reject({scenario.source},
           "the age group [{}, {}] holds no day of age; in the {} model a group is from its "
           "first age up to its second",
           number_text(from), number_text(to), scenario.schema->model);
  }
}

Plan Planner::make(Values values) {
  Plan plan{.first_day = -static_cast<int>(scenario_.burn_in.get(values, keys::burn_in_days)),
            .last_day = outputs_.days.back(),
            .can_import = scenario_.has_intervention("importation"),
            .can_respond = scenario_.has_reactive_intervention() ||
                           scenario_.has_intervention("case_detection"),
            .counts_travel_cases =
                scenario_.has_movement() && scenario_.revision >= region_elimination_revision};
  if (scenario_.start_date && scenario_.start_date->has_leap_days())
    plan.start_date = scenario_.start_date->date();
  for (const auto [from, to] : outputs_.ages) plan.ages.push_back(band_of(from, to));
  if (outputs_.ledger.exists()) discount_.follow(scenario_, values);
  plan.discount = discount_;
  plan.cost_items = item_of(scenario_.interventions.size());
  read_movement(values, plan);
  const double mean_scale = scenario_.has_movement() ? mean_movement_scale(scenario_, values) : 1;
  PlaceValues by_place(scenario_, values);
  for (std::size_t place = 0; place < plan.links.residents.size(); ++place) {
    own_ = by_place.of(place);
    timeline_.choose_place(place);
    try {
      plan.places.push_back(read_place({scenario_, scenario_.parameters, own_}, place, plan));
    } catch (const InputError& error) {
      throw InputError(error.what() + in_place(scenario_, place));
    }
    Conditions& conditions = plan.places.back().conditions;
    conditions.present = plan.links.present(place, mean_scale);
    for (const std::size_t earlier : {std::size_t{0}, place - std::min<std::size_t>(place, 1)}) {
      share(conditions.habitat, plan.places[earlier].conditions.habitat);
      share(conditions.treated, plan.places[earlier].conditions.treated);
    }
  }
  return plan;
}

void Planner::read_movement(Values values, Plan& plan) {
  const double people = total_population(scenario_, values);
  if (people > max_people)
    reject({scenario_.source}, "{} people are more than the {} model holds, which is {}",
           number_text(people), scenario_.schema->model, number_text(max_people));
  link_maker_.make(values, plan.links);
  plan.movement_scale = {0, {1}};
  if (!scenario_.has_movement()) return;
  own_ = values.first(scenario_.shared_slots);
  const Course scale = course_of(scenario_.movement, keys::movement_scale);
  plan.movement_scale = with_burn_in(plan.first_day, scale.cycle, scale.run);
  check_time_away(scenario_, plan.links,
                  std::max(std::ranges::max(scale.run), std::ranges::max(scale.cycle)));
}

PlacePlan Planner::read_place(const Inputs& in, std::size_t place, const Plan& plan) {
  PlacePlan own;
  if (!scenario_.places.empty()) own.stream = place_key(scenario_.places[place].name);
  read_products(in, own);
  const Entomology entomology = read_fields(in, keys::entomology);
  own.conditions = {.population = in.of(scenario_.top).whole(keys::population),
                    .eir = read_eir(in),
                    .demography = demography(),
                    .entomology = entomology,
                    .species = read_species(in, entomology),
                    .habitat = habitat(in, plan, own),
                    .treated = {0, course_of(scenario_.parameters, keys::treatment_coverage).run},
                    .drug = own.drugs[in.product()],
                    .treatment_cost = in[keys::treatment_cost],
                    .reporting = in[keys::reported_share],
                    .willingness = read_willingness(in)};
  read_parasite_(in, own.conditions);
  own.conditions.treated_at_eir = in.has(keys::eir_treatment_coverage)
                                      ? in[keys::eir_treatment_coverage]
                                      : own.conditions.treated[plan.first_day + 1];
  // Without treatment the drug is not used, and plans that differ in it alone are alike.
  if (own.conditions.treated.highest() == 0) own.conditions.drug = {};
  read_rounds(in, place, own);
  return own;
}

void Planner::read_products(const Inputs& in, PlacePlan& plan) {
  constexpr std::string_view advice = "; give it, or name a `preset` to start from";
  for (const Product& product : in.scenario().products) {
    const auto id = static_cast<ProductId>(plan.drugs.size());
    Drug& drug = plan.drugs.emplace_back();
    Vaccine& vaccine = plan.vaccines.emplace_back();
    if (product.kind->table == "drug") {
      drug = read_fields(in.of(product), keys::drug, advice, Drug{.id = id});
      drug.liver = read_fields(in.of(product), keys::radical_cure);
      if (product.slot(keys::resistant_share)) drug.resistance = read_resistance(in.of(product));
    } else {
      const Antibodies primary = read_fields(in.of(product), keys::vaccine, advice);
      vaccine = {primary, read_fields(in.of(product), keys::booster, advice, primary), id};
    }
  }
}

Resistance Planner::read_resistance(const Inputs& drug) {
  const std::vector<double> share = course_of(drug.section(), keys::resistant_share).run;
  const auto among_all = [&](const Parameter& key) {
    const Daily of_resistant(0, course_of(drug.section(), key).run);
    if (of_resistant.highest() > 0 && share.size() == 1 && !drug.has(keys::resistant_share))
      drug.fail(key, "this is a share of the resistant infections, so give resistant_share too");
    const Daily resistant(0, share);
    std::vector<double> chances(resistant.varies() || of_resistant.varies()
                                    ? static_cast<std::size_t>(scenario_.days) + 1
                                    : 1);
    for (int day = 0; double& chance : chances) {
      chance = resistant[day] * of_resistant[day];
      ++day;
    }
    return Daily(0, std::move(chances));
  };
  Resistance own{among_all(keys::early_failure), among_all(keys::slow_clearance), 0, true};
  if (own.clears_slowly.highest() > 0)
    own.slow_days = drug.need(keys::slow_clearance_days, "; slow_clearance needs it");
  return own.slow_days > 0 || own.fails_early.highest() > 0 ? own : Resistance{};
}

const Demography& Planner::demography() {
  const SiteTable& table = scenario_.demography.table;
  if (table.exists() && !demography_.is_from(table.of(own_)))
    demography_ = Demography(table.of(own_));
  return demography_;
}

Planner::Course Planner::course_of(const Section& section, const Parameter& key) {
  const bool is_seasonal = !scenario_.seasons.empty() &&
                           (&section == &scenario_.parameters || &section == &scenario_.movement);
  if (!is_seasonal && timeline_.series_for(section.slot(key).value()) == nullptr) {
    const double value = section.get(own_, key);
    return {{value}, {value}};
  }
  Course course;
  const std::size_t slot = section.slot(key).value();
  const auto into = [&](std::vector<double>& days) {
    return [&](const Inputs& in, const Control&, int first, int last) {
      const double value = in.values()[slot];
      days.insert(days.end(), static_cast<std::size_t>(last - first),
                  is_set(value) ? value : key.fallback);
    };
  };
  timeline_.walk_run(own_, {}, scenario_.days + 1, into(course.run));
  timeline_.walk_cycle(own_, timeline_.cycle_days(own_, 1), into(course.cycle));
  return course;
}

Planner::Course Planner::rain(const Inputs& in, const Plan& plan) {
  Course rain = course_of(scenario_.parameters, keys::rainfall);
  const bool is_given = std::ranges::any_of(rain.cycle, is_set);
  if (is_given && !std::ranges::all_of(rain.cycle, is_set))
    in.fail(keys::rainfall, "some seasons give this and others do not; give it in every season");
  if (!in.has(keys::rain_mean) &&
      std::ranges::none_of(keys::rain_waves, [&](const Parameter& key) { return in.has(key); })) {
    return is_given ? rain : Course{{1}, {1}};
  }
  if (is_given) in.fail(keys::rain_mean, "`rainfall` gives the rain too; keep one way");
  const std::vector<double> year = fourier_year(in);
  const auto on = [&](int day) { return year[static_cast<std::size_t>(day % days_per_year)]; };
  rain = {};
  for (int day = 0; day <= scenario_.days; ++day) rain.run.push_back(on(plan.day_of_year(day)));
  for (int day = 0; day < days_per_year; ++day) rain.cycle.push_back(on(plan.day_of_year(0) + day));
  return rain;
}

Planner::Course Planner::remembered(Course rain, const Inputs& in, PlacePlan& own) const {
  const Series* table = timeline_.series_for(scenario_.parameters.slot(keys::rainfall).value());
  const bool is_given = in.has(keys::rain_memory_days);
  const int memory = is_given           ? in.whole(keys::rain_memory_days)
                     : table == nullptr ? 1
                                        : usual_rain_memory(table->curve_in(own_), rain.cycle);
  own.smooths_rain = memory > 1;
  if (memory == 1 || (!is_given && scenario_.revision < rain_memory_revision)) return rain;
  return {recent_rain(rain.run, rain.cycle, memory), recent_rain(rain.cycle, rain.cycle, memory)};
}

Daily Planner::habitat(const Inputs& in, const Plan& plan, PlacePlan& own) {
  auto [run, cycle] = remembered(rain(in, plan), in, own);
  // The default suits the package's Fourier series, and is relative for rain in any other unit.
  const double unit = in.has(keys::rain_mean) ? 1
                                              : std::accumulate(cycle.begin(), cycle.end(), 0.0) /
                                                    static_cast<double>(cycle.size());
  const double floor = in.has(keys::rainfall_floor) ? in[keys::rainfall_floor] : 0.001 * unit;
  const auto [driest, wettest] = std::ranges::minmax(cycle);
  if (wettest <= floor) {
    in.fail(in.has(keys::rain_mean) ? keys::rain_mean : keys::rainfall,
            fmt::format("the rain is never {}; its highest in a year is {:.4g}",
                        wettest > 0 ? "above rainfall_floor = " + number_text(floor) : "positive",
                        wettest));
  }
  if (driest == wettest && std::ranges::count(run, wettest) == std::ssize(run)) return {0, {1}};

  double mean = 0;
  for (const double rain : cycle) mean += std::max(rain, floor) / static_cast<double>(cycle.size());
  for (std::vector<double>* days : {&run, &cycle}) {
    for (double& rain : *days) rain = std::max(rain, floor) / mean;
  }
  return with_burn_in(plan.first_day, cycle, run);
}

}  // namespace fadeout::individuals
