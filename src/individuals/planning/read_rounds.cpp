#include "individuals/planning/read_rounds.hpp"

#include <algorithm>

#include "individuals/keys.hpp"
#include "individuals/planning/vector_control.hpp"
#include "random/laws.hpp"
#include "simulation/rounds.hpp"

namespace fadeout::individuals {
namespace {

std::optional<Measure> measure_of(const Inputs& in, const Intervention& source) {
  if (source.type == "bed_nets") return Measure::nets;
  if (source.type == "spraying") return Measure::spraying;
  if (source.type == "vaccine") return Measure::vaccine;
  if (source.type != "mass_treatment" && source.type != "case_detection") return std::nullopt;
  if (in.gives(keys::at_age)) return Measure::perennial;
  return in.gives(keys::max_age) ? Measure::chemoprevention : Measure::mass_treatment;
}

/// Refuses a list that has another length than the rounds.
void check_lists(const Inputs& in, const Intervention& source) {
  const auto check = [&](const Section& section) {
    for (const auto& [slot, list] : section.lists) {
      const Parameter& key = *in.scenario().slots[slot].parameter;
      if (key.list == List::by_round) ByRound(in.of(section), source, key);
    }
  };
  check(source);
  std::ranges::for_each(source.by_species, check);
}

/// Reads one round of an intervention.
class RoundReader {
 public:
  RoundReader(const Inputs& in, const Intervention& source, const PlacePlan& plan,
              std::span<const int> days, std::size_t round, const std::optional<Trigger>& trigger)
      : in_(in.in_round(round)),
        source_(source),
        plan_(plan),
        trigger_(trigger),
        days_(days),
        round_(round) {}

  /// Adds the round, unless it can change nothing. It is checked all the same.
  void add_to(std::vector<ReadRound>& all) const {
    Round round{.day = days_[round_],
                .is_continuous = is_continuous(in_, source_),
                .trigger = trigger_,
                .uptake = uptake(),
                .unit_cost = unit_cost(),
                .what = what()};
    if (round.is_continuous || trigger_) {
      round.last_day =
          round_ + 1 < days_.size() ? days_[round_ + 1] - 1 : last_day(in_, in_.scenario().days);
    }
    const std::vector<AgeBand> doses =
        source_.type == "mass_treatment" ? ages_of_doses() : std::vector<AgeBand>();
    if (!matters(round, all)) return;
    if (doses.empty()) return all.push_back({std::move(round), use()});
    for (const AgeBand& age : doses) {
      std::get<MassTreatment>(round.what).ages = age;
      all.push_back({round});
    }
  }

 private:
  [[nodiscard]] bool matters(const Round& round, std::span<const ReadRound> earlier) const {
    if (const auto* larval = std::get_if<LarvalControl>(&round.what))
      return std::ranges::count(larval->habitat_left, 1) < std::ssize(larval->habitat_left);
    // The coverages of treatment may step down to none, and boosters outlast the first doses.
    const auto* course = std::get_if<Vaccination>(&round.what);
    return round.uptake.coverage > 0 || use() > 0 || !in_.by_round(keys::case_coverage).empty() ||
           (course != nullptr && !earlier.empty() &&
            course->boosters != std::get<Vaccination>(earlier.back().round.what).boosters);
  }

  [[nodiscard]] decltype(Round::what) what() const {
    if (source_.type == "bed_nets") return read_nets(in_, source_, days_[round_]);
    if (source_.type == "spraying") return read_spraying(in_, source_);
    if (source_.type == "larval_control") return read_larval_control(in_, source_);
    if (source_.type == "mass_treatment") return MassTreatment{drug(), ages()};
    if (source_.type == "case_detection") return detection();
    if (source_.type == "vaccine") return vaccination();
    if (source_.type == "case_treatment") return CaseTreatment{drug()};
    return Importation{};
  }

  /// A coverage of 0 switches off the nets that `use` would give.
  [[nodiscard]] double use() const {
    if (!in_.has(keys::use) || in_[keys::uptake] == 0) return unset;
    if (trigger_)
      in_.fail(keys::use, "the use before a reactive round is not known; give `coverage`");
    if (in_.has(keys::uptake) && in_[keys::use] > 0)
      in_.fail(keys::use, "`coverage` says how many get a net too; keep one of the two");
    return in_[keys::use];
  }

  [[nodiscard]] Uptake uptake() const {
    if (source_.type == "case_treatment") return {in_.need(keys::case_coverage)};
    if (source_.type == "importation") return {import_chance()};
    if (source_.type == "larval_control") return {1};
    if (in_.has(keys::use)) {
      if (in_[keys::correlation] > 0) in_.fail(keys::correlation, use_needs_independence);
      return {};
    }
    Uptake uptake{in_.need(source_.type == "case_detection" ? keys::tested_share : keys::uptake),
                  measure_of(in_, source_).value()};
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

  /// Returns the days of age that `at_age` gives, if any.
  [[nodiscard]] std::vector<AgeBand> ages_of_doses() const {
    const std::span<const double> listed = in_.list(keys::at_age);
    std::vector<double> years(listed.begin(), listed.end());
    if (in_.has(keys::at_age)) years = {in_[keys::at_age]};
    if (!years.empty() && (in_.has(keys::min_age) || in_.has(keys::max_age))) {
      in_.fail(
          keys::at_age,
          fmt::format("this makes the {} routine, and min_age and max_age are for a campaign; keep "
                      "one way",
                      source_.type == "vaccine" ? "vaccine" : "treatment"));
    }
    std::vector<AgeBand> ages;
    for (const double age : years) {
      const std::int32_t day = band_of(age, age).from;
      if (!ages.empty() && day <= ages.back().from)
        in_.fail(keys::at_age, "the ages are in years, and must rise by a day or more");
      ages.push_back({day, day + 1});
    }
    return ages;
  }

  [[nodiscard]] CaseDetection detection() const {
    CaseDetection own{drug(), ages(),
                      keys::test_names[static_cast<std::size_t>(in_[keys::test])] == "pcr",
                      in_[keys::sensitivity],
                      in_.has(keys::treatment_cost) ? in_[keys::treatment_cost]
                                                    : plan_.conditions.treatment_cost};
    if (!in_.has(keys::tests_per_case)) {
      for (const Parameter* key : {&keys::targeting_ratio, &keys::delay_days}) {
        if (in_.has(*key) &&
            !in_.scenario().has_value_anywhere(source_.slot(keys::tests_per_case).value()))
          in_.fail(*key, "this has no effect without tests_per_case");
      }
      return own;
    }
    for (const Parameter* key : {&keys::min_age, &keys::max_age, &keys::correlation}) {
      if (in_.has(*key))
        in_.fail(*key, "the tests near a case are of anyone; leave this out, or tests_per_case");
    }
    if (in_.has(keys::every) && in_.by_round(keys::tested_share).empty())
      in_.fail(keys::every,
               "the reported cases decide the days of the tests; for rounds as well, add a second "
               "case_detection");
    if (in_[keys::tests_per_case] > plan_.conditions.population) {
      in_.fail(keys::tests_per_case,
               fmt::format("these are more tests than the {} people", plan_.conditions.population));
    }
    own.search = {in_.whole(keys::tests_per_case), in_[keys::targeting_ratio],
                  in_.whole(keys::delay_days)};
    return own;
  }

  [[nodiscard]] Vaccination vaccination() const {
    Vaccination course{plan_.vaccines[in_.product()],     ages(),
                       in_.whole(keys::second_dose_days), in_.whole(keys::third_dose_days),
                       in_.whole(keys::min_wait_days),    boosters()};
    if (course.third_dose_days <= course.second_dose_days)
      in_.fail(keys::third_dose_days, "expected more than second_dose_days");
    if (in_.has(keys::booster_day_of_year) && !course.boosters.empty())
      course.booster_day_of_year = in_.whole(keys::booster_day_of_year);
    if (const std::vector<AgeBand> routine = ages_of_doses(); !routine.empty()) {
      if (routine.size() > 1)
        in_.fail(keys::at_age,
                 "give the age of the first dose alone; second_dose_days and third_dose_days give "
                 "the others");
      course.ages = routine[0];
      return course;
    }
    const int doses = 3 + static_cast<int>(course.boosters.size());
    const int gap = trigger_ && trigger_->rounds > 1 ? trigger_->every
                    : round_ > 0                     ? days_[round_] - days_[round_ - 1]
                                                     : doses;
    if (std::max(gap, course.min_wait_days) < doses) {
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
    const bool has_any = in_.gives(keys::booster_coverage) || in_.gives(keys::booster_days) ||
                         in_.has(keys::booster_day_of_year);
    std::size_t listed = std::max<std::size_t>({coverage.size(), days.size(), has_any ? 1U : 0U});
    for (std::size_t i = listed; i < keys::coverage_of_booster.size(); ++i) {
      if (in_.has(keys::coverage_of_booster[i])) listed = i + 1;
    }
    const std::size_t count =
        in_.has(keys::boosters) ? static_cast<std::size_t>(in_[keys::boosters]) : listed;
    if (const auto why = keys::boosters.objection(static_cast<double>(count)))
      in_.fail(keys::boosters, *why);
    for (const Parameter* key : {&keys::booster_coverage, &keys::booster_days}) {
      const std::size_t given = in_.list(*key).size();
      if (given > 0 && given < count)
        in_.fail(*key, fmt::format("there are {} values, but {} boosters", given, count));
    }
    if (in_.has(keys::booster_day_of_year) && in_.gives(keys::booster_days) && count == 1 &&
        !in_.has(keys::boosters)) {
      in_.fail(keys::booster_days,
               "booster_day_of_year gives the day of the only booster; keep one");
    }
    std::vector<Vaccination::Booster> all;
    all.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
      const auto of_dose = [&](const Parameter& key, std::span<const double> list) {
        return list.empty() ? in_.need(key, "; a booster needs it") : list[i];
      };
      const bool has_own =
          i < keys::coverage_of_booster.size() && in_.has(keys::coverage_of_booster[i]);
      all.push_back({static_cast<int>(of_dose(keys::booster_days, days)),
                     has_own ? in_[keys::coverage_of_booster[i]]
                             : of_dose(keys::booster_coverage, coverage)});
    }
    return all;
  }

  Inputs in_;
  const Intervention& source_;
  const PlacePlan& plan_;
  std::optional<Trigger> trigger_;
  std::span<const int> days_;
  std::size_t round_;
};

void check_treatments(const Inputs& in, std::span<const Round> rounds) {
  std::vector<const Round*> treatments;
  for (const Round& round : rounds) {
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
  std::vector<ReadRound> all;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (!sources[i].acts_in(place)) continue;
    const Inputs own = in.of(sources[i]);
    const std::optional<Trigger> trigger = read_trigger(own, sources[i]);
    std::vector<int> days = days_of(own, sources[i]);
    // One round stands for all that a trigger may call for.
    if (trigger && !days.empty()) days.resize(1);
    if (!days.empty()) check_lists(own, sources[i]);
    std::vector<ReadRound> rounds;
    for (std::size_t round = 0; round < days.size(); ++round)
      RoundReader(own, sources[i], plan, days, round, trigger).add_to(rounds);
    for (ReadRound& one : rounds) {
      one.round.source = i;
      all.push_back(std::move(one));
    }
  }
  std::ranges::stable_sort(all, {}, [](const ReadRound& one) { return one.round.day; });
  meet_net_use(in, all);
  plan.rounds.reserve(all.size());
  for (ReadRound& one : all) {
    if (!is_set(one.use) || one.round.uptake.coverage > 0)
      plan.rounds.push_back(std::move(one.round));
  }
  pool_later_rounds(in.scenario(), plan);
  check_treatments(in, plan.rounds);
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
        scenario.slots[slot].highest_in_table > 0 || scenario.is_set_by_a_place(slot))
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

}  // namespace fadeout::individuals
