#include "models/imperial/events/exposure.hpp"

#include <algorithm>

#include "individuals/events/first_events.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals::imperial {
namespace {

constexpr std::size_t prefetch_distance = 24;

}  // namespace

std::span<const Infection> Exposure::expose(People& people, const PlacePlan& place,
                                            const Agenda& agenda, const Bites& bites,
                                            BulkStream& stream) {
  trials_.clear();
  if (bites.total > 0) {
    draw_candidates(people,
                    people.cohorts().share_bites(place, bites, people.adults(), relative_rates_),
                    stream);
    if (!candidates_.empty()) try_bites(people.tables().human, bite(people, agenda.day, stream));
  }
  if (agenda.import_chance > 0) add_imports(people, agenda.import_chance, stream);
  apply_protection(people, place, agenda.day, stream);
  settle(people, stream);
  return infections_;
}

// A candidate is someone who would be bitten if they were an adult of the least protected cohort.
void Exposure::draw_candidates(const People& people, double rate, BulkStream& stream) {
  candidates_.clear();
  for (std::size_t group = 0; group < group_count; ++group) {
    for_each_first_event(stream, rate * people.tables().biting[group], people.group_start(group),
                         people.group_start(group + 1), [&](std::uint32_t who, double time) {
                           candidates_.push_back({who, time});
                         });
  }
}

// This keeps each bite that would infect someone without immunity, and returns their
// number. Which bites those are cannot be predicted, so the loop has no branch on it.
std::size_t Exposure::bite(People& people, int day, BulkStream& stream) {
  const Tables& tables = people.tables();
  const double gap = tables.human.age_biting_gap;
  const double greatest_chance = tables.human.infection_chance;
  const auto boost_days = static_cast<int>(std::ceil(tables.human.infection_boost_days));
  const std::size_t candidates = candidates_.size();
  candidates_.resize(candidates + prefetch_distance);
  if (bitten_.size() < candidates) {
    bitten_.resize(candidates);
    immunities_.resize(candidates + 4);
  }

  const Candidate* const all = candidates_.data();
  Person* const persons = people.persons.data();
  const RelativeRate* const relative_rates = relative_rates_.data();
  const std::span<const PooledNet> pooled_nets = people.pooled_nets();
  Bitten* const bitten = bitten_.data();
  double* const immunities = immunities_.data();
  const double* uniforms = nullptr;
  std::size_t count = 0;
  for (std::size_t i = 0; i < candidates; ++i) {
    const std::size_t in_draw = i % BulkStream::longest_draw;
    if (in_draw == 0)
      uniforms = stream.uniforms(std::min(candidates - i, BulkStream::longest_draw));
    __builtin_prefetch(&persons[all[i + prefetch_distance].who]);
    const auto [who, time] = all[i];
    Person& person = persons[who];
    double rate = relative_rates[person.cohort].highest;
    if (!pooled_nets.empty())
      rate -= relative_rates[person.cohort].per_strength * pooled_nets[who].strength;
    const bool is_bitten = time < (1 - gap * tables.youth[day - person.birth]) * rate;
    const int days = day - person.infection_boost_day;
    const double immunity = person.infection_immunity * tables.infection[days - 1];
    const bool is_boosted = is_bitten & (days >= boost_days);
    person.infection_immunity = std::array{person.infection_immunity, immunity + 1}[is_boosted];
    person.infection_boost_day += days * static_cast<int>(is_boosted);

    const double uniform = uniforms[in_draw];
    bitten[count] = {who, uniform};
    immunities[count] = immunity;
    count += static_cast<std::size_t>(is_bitten & can_be_infected(person.state) &
                                      (uniform < greatest_chance));
  }
  return count;
}

void Exposure::try_bites(const Falciparum& human, std::size_t count) {
  vectorised([&human, values = immunities_.data(), padded = (count + 3) / 4 * 4] {
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i)
      values[i] = infection_chance(human, plus_half(values[i]));
  });
  trials_.resize(count);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Trial trial{bitten_[i].who, false, bitten_[i].uniform, immunities_[i]};
    trials_[kept] = trial;
    kept += static_cast<std::size_t>(trial.uniform < trial.chance);
  }
  trials_.resize(kept);
}

void Exposure::add_imports(const People& people, double chance, BulkStream& stream) {
  const auto bites = std::ssize(trials_);
  for_each_first_event(stream, -stable::log1p(-chance), 0, people.size(),
                       [&](std::uint32_t who, double /*time*/) {
                         if (can_be_infected(people.persons[who].state))
                           trials_.push_back({who, true, chance * stream.uniform(), chance});
                       });
  std::ranges::inplace_merge(trials_, trials_.begin() + bites, {}, &Trial::who);
}

void Exposure::apply_protection(const People& people, const PlacePlan& place, int day,
                                BulkStream& stream) {
  for (std::size_t i = 0; i < trials_.size(); ++i) {
    __builtin_prefetch(
        &people.persons[trials_[std::min(i + prefetch_distance, trials_.size() - 1)].who]);
    Trial& trial = trials_[i];
    const Person& person = people.persons[trial.who];
    if (person.drug != no_product)
      trial.chance *= 1 - prophylaxis(place.drugs[person.drug], day - person.drug_day);
    if (person.vaccine == no_product) continue;
    const Vaccine& vaccine = place.vaccines[person.vaccine];
    const bool is_same_person = i > 0 && trials_[i - 1].who == trial.who;
    vaccinated_.add(trial.chance, person.is_boosted ? vaccine.booster : vaccine.primary,
                    day - person.vaccine_day, is_same_person ? nullptr : &stream);
  }
  vaccinated_.apply();
}

// A bite, an exposure elsewhere and the end of a state compete, and the earliest of them happens.
void Exposure::settle(People& people, BulkStream& stream) {
  std::erase_if(trials_, [](const Trial& trial) { return trial.uniform >= trial.chance; });
  infections_.clear();
  for (std::size_t i = 0; i < trials_.size(); ++i) {
    const Trial* first = &trials_[i];
    if (i + 1 < trials_.size() && trials_[i + 1].who == first->who) {
      ++i;
      if (trials_[i].time() < first->time()) first = &trials_[i];
    }
    Person& person = people.persons[first->who];
    if (person.is_due_to_move) {
      // The remainder is the time of the move, given that it falls within the day.
      if (std::fmod(stream.exponential() / leaving_rate(people.tables().human, person.state), 1) <
          first->time())
        continue;
      person.is_due_to_move = false;
    }
    infections_.push_back({first->who, first->is_from_abroad});
  }
}

}  // namespace fadeout::individuals::imperial
