#include "models/imperial/planning/read_rounds.hpp"

#include <algorithm>

#include "models/imperial/keys.hpp"
#include "random/laws.hpp"

#include "simulation/rounds.hpp"

namespace fadeout::imperial {
namespace {

/// The event kernel numbers each pair of a round of nets and a round of spraying in 16 bits.
constexpr std::size_t max_cohorts = 65'535;

std::optional<Measure> measure_of(const Inputs& in, const Intervention& source) {
  if (source.type == "bed_nets") return Measure::nets;
  if (source.type == "spraying") return Measure::spraying;
  if (source.type == "vaccine") return Measure::vaccine;
  if (source.type != "mass_treatment") return std::nullopt;
  return in.has(keys::max_age) ? Measure::chemoprevention : Measure::mass_treatment;
}

class RoundReader {
 public:
  RoundReader(const Inputs& in, const Intervention& source, const PlacePlan& plan)
      : in_(in), source_(source), plan_(plan), days_(days_of(in, source)) {}

  /// Returns the rounds that reach anyone. The others are checked all the same.
  std::vector<Round> read() {
    std::vector<Round> rounds;
    for (std::size_t i = 0; i < days_.size(); ++i) {
      Round round{.day = days_[i], .uptake = uptake(i), .unit_cost = unit_cost(), .what = what(i)};
      if (is_continuous(in_, source_)) {
        round.last_day =
            i + 1 < days_.size() ? days_[i + 1] - 1 : last_day(in_, in_.scenario().days);
      }
      // A list of the coverages of treatment may step down to none.
      if (round.uptake.coverage > 0 || !in_.list(keys::case_coverage).empty())
        rounds.push_back(std::move(round));
    }
    return rounds;
  }

 private:
  [[nodiscard]] double by_round(const Parameter& key, std::size_t round) const {
    return ByRound(in_, source_, key)[round];
  }

  [[nodiscard]] decltype(Round::what) what(std::size_t round) const {
    if (source_.type == "bed_nets") return nets(round);
    if (source_.type == "spraying") return spraying(round);
    if (source_.type == "mass_treatment") return MassTreatment{drug(), ages()};
    if (source_.type == "vaccine") return vaccination();
    if (source_.type == "case_treatment") return CaseTreatment{drug()};
    return Importation{};
  }

  [[nodiscard]] Uptake uptake(std::size_t round) const {
    if (source_.type == "case_treatment") return {by_round(keys::case_coverage, round)};
    if (source_.type == "importation") return {import_chance()};
    Uptake uptake{by_round(keys::uptake, round), measure_of(in_, source_).value()};
    const double correlation = std::min(in_[keys::correlation], 1 - 0x1p-52);
    if (correlation == 0 || uptake.coverage == 0 || uptake.coverage == 1) return uptake;
    uptake.spread = std::sqrt(correlation / (1 - correlation));
    uptake.threshold = normal_quantile(uptake.coverage) / std::sqrt(1 - correlation);
    return uptake;
  }

  [[nodiscard]] double unit_cost() const {
    const bool is_usual = source_.type == "case_treatment" && !in_.has(keys::unit_cost);
    return is_usual ? plan_.conditions.treatment_cost : in_[keys::unit_cost];
  }

  [[nodiscard]] double import_chance() const {
    const double chance = in_.need(keys::import_rate) / plan_.conditions.population;
    if (!source_.on.empty())
      in_.fail(keys::import_rate,
               "this is a daily rate; give `start` and `end`, and leave out `on`");
    if (chance > 1) in_.fail(keys::import_rate, "this is more than the population");
    return chance;
  }

  [[nodiscard]] const Drug& drug() const { return plan_.drugs[in_.product()]; }

  [[nodiscard]] AgeBand ages() const {
    if (in_[keys::min_age] > keys::at_age.max) {
      in_.fail(keys::min_age,
               fmt::format("ages are in years; for an age of {} days write {:.5g}",
                           number_text(in_[keys::min_age]), in_[keys::min_age] / days_per_year));
    }
    const AgeBand band = band_of(in_[keys::min_age],
                                 in_.has(keys::max_age) ? in_[keys::max_age] : keys::max_age.max);
    if (band.from >= band.to) in_.fail(keys::max_age, "expected more than min_age");
    return band;
  }

  /// Returns a round's values for each species, which are the intervention's unless the species has
  /// its own.
  template <class Effect, std::size_t N>
  [[nodiscard]] std::vector<Effect> effects(const Field<Effect> (&fields)[N],
                                            std::size_t round) const {
    std::vector<Effect> all;
    for (const Section& species : source_.by_species) {
      Effect& effect = all.emplace_back();
      for (const auto& [member, key] : fields)
        effect.*member = ByRound(owner_of(key, species), source_, key)[round];
    }
    return all;
  }

  [[nodiscard]] Inputs owner_of(const Parameter& key, const Section& species) const {
    const Inputs own = in_.of(species);
    return own.has(key) || !own.list(key).empty() ? own : in_;
  }

  [[nodiscard]] bool gives(const Parameter& key) const {
    return in_.has(key) || !in_.list(key).empty();
  }

  [[nodiscard]] Nets nets(std::size_t round) const {
    const bool is_curved = gives(keys::retention_half_life);
    if (is_curved && gives(keys::retention_days))
      in_.fail(keys::retention_days,
               "retention_half_life says how long nets are kept too; keep one");
    if (!is_curved && in_.has(keys::retention_shape))
      in_.fail(keys::retention_shape, "this has no effect without retention_half_life");
    Nets nets{effects(keys::net, round),
              by_round(is_curved ? keys::retention_half_life : keys::retention_days, round),
              is_curved ? in_[keys::retention_shape] : 0};
    for (std::size_t i = 0; i < nets.effects.size(); ++i) {
      const NetEffect& net = nets.effects[i];
      if (net.death_chance + net.repel_chance > 1 + 1e-12) {
        reject(source_.where,
               "{}: death_chance = {} and repel_chance = {} sum to {:.6g}; a net cannot kill and "
               "repel more than all mosquitoes{}",
               source_.name, number_text(net.death_chance), number_text(net.repel_chance),
               net.death_chance + net.repel_chance, in_round(round, i));
      }
      if (net.old_repel_chance > net.repel_chance) {
        reject(source_.where,
               "{}: old_repel_chance = {} is above repel_chance = {}, so nets would improve with "
               "age{}",
               source_.name, number_text(net.old_repel_chance), number_text(net.repel_chance),
               in_round(round, i));
      }
    }
    return nets;
  }

  [[nodiscard]] Spraying spraying(std::size_t round) const { return {effects(keys::spray, round)}; }

  [[nodiscard]] std::string in_round(std::size_t round, std::size_t species) const {
    return fmt::format(" (in the round of day {}, for {})", days_[round],
                       in_.scenario().vectors[species].name);
  }

  [[nodiscard]] Vaccination vaccination() const {
    Vaccination course{plan_.vaccines[in_.product()],     ages(),
                       in_.whole(keys::second_dose_days), in_.whole(keys::third_dose_days),
                       in_.whole(keys::min_wait_days),    boosters()};
    if (course.third_dose_days <= course.second_dose_days)
      in_.fail(keys::third_dose_days, "expected more than second_dose_days");
    if (in_.has(keys::booster_day_of_year) && !course.boosters.empty())
      course.booster_day_of_year = in_.whole(keys::booster_day_of_year);
    if (in_.has(keys::at_age)) {
      if (in_.has(keys::min_age) || in_.has(keys::max_age))
        in_.fail(keys::at_age,
                 "this makes the vaccine routine, and min_age and max_age are for a campaign; keep "
                 "one way");
      course.ages = band_of(in_[keys::at_age], in_[keys::at_age] + 1.0 / days_per_year);
      course.ages.to = course.ages.from + 1;
      return course;
    }
    const int doses = 3 + static_cast<int>(course.boosters.size());
    const auto is_too_soon = [&](int day, int next) {
      return std::max(next - day, course.min_wait_days) < doses;
    };
    if (std::ranges::adjacent_find(days_, is_too_soon) != days_.end()) {
      reject(source_.where,
             "the rounds of '{}' are so close that people would get several doses a day; give "
             "min_wait_days, or at_age for routine vaccination",
             source_.name);
    }
    return course;
  }

  [[nodiscard]] std::vector<Vaccination::Booster> boosters() const {
    const std::span<const double> coverage = in_.list(keys::booster_coverage);
    const std::span<const double> days = in_.list(keys::booster_days);
    const bool has_any = gives(keys::booster_coverage) || gives(keys::booster_days) ||
                         in_.has(keys::booster_day_of_year);
    const std::size_t listed =
        std::max<std::size_t>({coverage.size(), days.size(), has_any ? 1U : 0U});
    const std::size_t count =
        in_.has(keys::boosters) ? static_cast<std::size_t>(in_[keys::boosters]) : listed;
    if (const auto why = keys::boosters.objection(static_cast<double>(count)))
      in_.fail(keys::boosters, *why);
    for (const Parameter* key : {&keys::booster_coverage, &keys::booster_days}) {
      const std::size_t given = in_.list(*key).size();
      if (given > 0 && given < count)
        in_.fail(*key, fmt::format("there are {} values, but {} boosters", given, count));
    }
    if (in_.has(keys::booster_day_of_year) && gives(keys::booster_days) && count == 1 &&
        !in_.has(keys::boosters)) {
      in_.fail(keys::booster_days,
               "booster_day_of_year gives the day of the only booster; keep one");
    }
    std::vector<Vaccination::Booster> all;
    all.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
      all.push_back({static_cast<int>(days.empty() ? in_[keys::booster_days] : days[i]),
                     coverage.empty() ? in_.need(keys::booster_coverage, "; a booster needs it")
                                      : coverage[i]});
    }
    return all;
  }

  Inputs in_;
  const Intervention& source_;
  const PlacePlan& plan_;
  std::vector<int> days_;
};

void check_together(const Inputs& in, std::span<const Round> rounds) {
  std::size_t nets = 0;
  std::size_t sprays = 0;
  std::vector<const Round*> treatments;
  for (const Round& round : rounds) {
    nets += std::holds_alternative<Nets>(round.what) ? 1U : 0U;
    sprays += std::holds_alternative<Spraying>(round.what) ? 1U : 0U;
    if (!std::holds_alternative<CaseTreatment>(round.what)) continue;
    std::erase_if(treatments, [&](const Round* earlier) { return earlier->last_day < round.day; });
    treatments.push_back(&round);
    double treated = 0;
    for (const Round* one : treatments) treated += one->uptake.coverage;
    if (treated > 1 + 1e-12) {
      reject({in.scenario().source},
             "on day {} the coverages of case_treatment sum to {:.6g}; a case gets one drug, so "
             "give the earlier one an `end`",
             round.day, treated);
    }
  }
  if ((nets + 1) * (sprays + 1) > max_cohorts) {
    reject({in.scenario().source},
           "{} rounds of nets and {} of spraying are too many; their product must be below {}",
           nets, sprays, max_cohorts);
  }
}

}  // namespace

AgeBand band_of(double from, double to) {
  const auto days = [](double years) {
    return static_cast<std::int32_t>(std::lround(years * days_per_year));
  };
  return {days(from), to >= keys::max_age.max ? AgeBand{}.to : days(to)};
}

void read_rounds(const Inputs& in, std::size_t place, PlacePlan& plan) {
  const std::vector<Intervention>& sources = in.scenario().interventions;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (!sources[i].acts_in(place)) continue;
    for (Round& round : RoundReader(in.of(sources[i]), sources[i], plan).read()) {
      round.source = i;
      plan.rounds.push_back(std::move(round));
    }
  }
  std::ranges::stable_sort(plan.rounds, {}, &Round::day);
  check_together(in, plan.rounds);
}

// This is Cholesky's factorisation, which allows for correlations of exactly 1.
WillingnessMatrix read_willingness(const Inputs& in) {
  constexpr double rounding = 1e-9;
  WillingnessMatrix matrix{};
  const Parameter* key = keys::correlations.data();
  for (std::size_t row = 0; row < measure_count; ++row) {
    double variance_left = 1;
    for (std::size_t column = 0; column < row; ++column, ++key) {
      double rest = in[*key];
      for (std::size_t k = 0; k < column; ++k) rest -= matrix[row][k] * matrix[column][k];
      const double pivot = matrix[column][column];
      matrix[row][column] = pivot > 0 ? rest / pivot : 0;
      variance_left -= matrix[row][column] * matrix[row][column];
      if (variance_left < -rounding || (pivot == 0 && std::abs(rest) > rounding)) {
        in.fail(*key,
                "no population can have this together with the other correlations between "
                "interventions, which are 0 unless given");
      }
    }
    matrix[row][row] = variance_left > rounding ? std::sqrt(variance_left) : 0;
  }
  return matrix;
}

void check_correlations(const Inputs& in) {
  const Scenario& scenario = in.scenario();
  std::array<bool, measure_count> is_lasting{};
  for (const Intervention& source : scenario.interventions) {
    const std::optional<Measure> measure = measure_of(in.of(source), source);
    if (!measure) continue;
    const std::size_t slot = source.slot(keys::correlation).value();
    if (in.of(source)[keys::correlation] > 0 || scenario.is_varied(slot) ||
        scenario.is_set_by_a_place(slot))
      is_lasting[static_cast<std::size_t>(*measure)] = true;
  }
  const Parameter* key = keys::correlations.data();
  for (std::size_t row = 0; row < measure_count; ++row) {
    for (std::size_t column = 0; column < row; ++column, ++key) {
      if (in[*key] == 0 || (is_lasting[row] && is_lasting[column])) continue;
      in.fail(*key,
              "this relates people's lasting willingness, so both interventions must be there with "
              "a `correlation` above 0; a mass_treatment with a max_age counts as chemoprevention");
    }
  }
}

}  // namespace fadeout::imperial
