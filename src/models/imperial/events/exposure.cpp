#include "models/imperial/events/exposure.hpp"

#include <algorithm>

#include "individuals/events/first_events.hpp"
#include "individuals/events/powers.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals::imperial {

namespace {

/// The candidates between one who is fetched from memory and one who is bitten.
constexpr std::size_t lookahead = 48;

/// The bitten are taken at most this many at a time.
constexpr std::size_t most_bitten = 192;

}  // namespace

std::span<const Infection> Exposure::expose(People& people, const PlacePlan& place,
                                            const Agenda& agenda, const Bites& bites,
                                            BulkStream& stream) {
  candidates_.reset(people.size());
  if (bites.total > 0) {
    draw_candidates(people,
                    people.cohorts().share_bites(place, bites, people.adults(), relative_rates_),
                    stream);
  }
  const bool can_import = agenda.import_chance > 0;
  if (candidates_.empty() && !can_import) return {};
  trials_.reset(candidates_.size() + (can_import ? people.size() : 0));
  people.pooled_nets().empty() ? bite<false>(people, agenda.day, stream)
                               : bite<true>(people, agenda.day, stream);
  if (can_import) add_imports(people, agenda.import_chance, stream);
  if (trials_.empty()) return {};
  apply_protection(people, place, agenda.day, stream);
  settle(people, stream);
  return infections_;
}

// A candidate is someone who would be bitten if they were an adult of the least protected cohort.
void Exposure::draw_candidates(const People& people, double rate, BulkStream& stream) {
#pragma GCC unroll 5
  for (std::size_t group = 0; group < group_count; ++group) {
    for_each_first_event(stream, rate * people.tables().biting[group], people.group_start(group),
                         people.group_start(group + 1), [&](std::uint32_t who, double time) {
                           candidates_.push_back({who, time});
                         });
  }
}

// Who is bitten, and whose bite could infect, cannot be predicted. So each loop keeps those people
// without a branch.
template <bool HasPools>
[[gnu::noinline]] void Exposure::bite(People& people, int day, BulkStream& stream) {
  const Tables& tables = people.tables();
  const double gap = tables.human.age_biting_gap;
  const Person* const persons = people.persons.data();
  const RelativeRate* const relative_rates = relative_rates_.data();
  const PooledNet* const pooled_nets = people.pooled_nets().data();
  std::array<Bitten, most_bitten> bitten;
  Bitten* last = bitten.data();
  for (const Candidate* next = candidates_.begin(); next < candidates_.end();) {
    const auto size =
        std::min(BulkStream::longest_draw, static_cast<std::size_t>(candidates_.end() - next));
    const double* uniform = stream.uniforms(size);
    const std::size_t ahead =
        std::min(lookahead, static_cast<std::size_t>(candidates_.end() - next) - size);
    for (const Candidate* const end = next + size; next < end; ++next, ++uniform) {
      __builtin_prefetch(&persons[next[ahead].who]);
      const Person& person = persons[next->who];
      double rate = relative_rates[person.cohort].highest;
      if constexpr (HasPools)
        rate -= relative_rates[person.cohort].per_strength * pooled_nets[next->who].strength;
      *last = {next->who, *uniform};
      last += static_cast<std::size_t>(next->time <
                                       (1 - gap * tables.youth[day - person.birth]) * rate);
    }
    if (next < candidates_.end() && last + BulkStream::longest_draw <= bitten.data() + most_bitten)
      continue;
    if (last > bitten.data()) try_bites(people, day, {bitten.data(), last});
    last = bitten.data();
  }
}

[[gnu::noinline]] void Exposure::try_bites(People& people, int day, std::span<Bitten> bitten) {
  const Falciparum& human = people.tables().human;
  const ImmunityTable& table = people.tables().infection;
  const double greatest_chance = human.infection_chance;
  const int latest_boost = day - table.least_days;
  Person* const persons = people.persons.data();
  // This has the immunities of those who could be infected without any, and then their chances.
  alignas(64) std::array<double, most_bitten + 4> chances, spare;
  std::size_t count = 0;
  for (const Bitten one : bitten) {
    Person& person = persons[one.who];
    const double immunity =
        immunity_on(day, person.infection_immunity, person.infection_boost_day, table.decay);
    bitten[count] = one;
    chances[count] = immunity;
    count +=
        static_cast<std::size_t>(can_be_infected(person.state) & (one.uniform < greatest_chance));
    boost_if(person.infection_boost_day <= latest_boost, person.infection_immunity,
             person.infection_boost_day, immunity, day);
  }
  if (count == 0) return;
  std::fill_n(&chances[count], 3, 0);
  vectorised([&, strength = table.strength, padded = in_whole_vectors(count)] {
    for (std::size_t i = 0; i < padded; ++i) chances[i] = plus_half(chances[i]) * strength.per_half;
    raise(chances.data(), spare.data(), padded, [strength](std::size_t) { return strength.shape; });
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i) chances[i] = infection_chance_at(human, chances[i]);
  });
  for (std::size_t i = 0; i < count; ++i)
    trials_.push_back_if(bitten[i].uniform < chances[i],
                         {bitten[i].who, false, bitten[i].uniform, chances[i]});
}

[[gnu::noinline]] void Exposure::add_imports(const People& people, double chance,
                                             BulkStream& stream) {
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
  bool is_anyone_vaccinated = false;
  for (Trial& trial : trials_) {
    const Person& person = people.persons[trial.who];
    trial.chance *= 1 - people.blood_protection(person, day);
    is_anyone_vaccinated |= person.vaccine != no_product;
  }
  if (!is_anyone_vaccinated) return;
  for (Trial& trial : trials_) {
    const Person& person = people.persons[trial.who];
    if (person.vaccine == no_product) continue;
    const Vaccine& vaccine = place.vaccines[person.vaccine];
    const bool is_same_person = &trial > trials_.begin() && (&trial)[-1].who == trial.who;
    vaccinated_.add(trial.chance, person.is_boosted ? vaccine.booster : vaccine.primary,
                    day - person.vaccine_day, is_same_person ? nullptr : &stream);
  }
  vaccinated_.apply();
}

// A bite, an exposure elsewhere and the end of a state compete, and the earliest of them happens.
void Exposure::settle(People& people, BulkStream& stream) {
  infections_.reset(trials_.size());
  const auto fails = [](const Trial* trial) { return trial->uniform >= trial->chance; };
  for (const Trial *next = trials_.begin(), *end = trials_.end(); next < end;) {
    const Trial* first = next++;
    if (next < end && next->who == first->who) [[unlikely]] {
      if (fails(first) || (!fails(next) && next->time() < first->time())) first = next;
      ++next;
    }
    Person& person = people.persons[first->who];
    if (person.is_due_to_move && !fails(first)) [[unlikely]] {
      // The remainder is the time of the move, given that it falls within the day.
      if (std::fmod(stream.exponential() / leaving_rate(people.tables().human, person.state), 1) <
          first->time())
        continue;
      person.is_due_to_move = false;
    }
    infections_.push_back_if(!fails(first), {first->who, first->is_from_abroad});
  }
}

}  // namespace fadeout::individuals::imperial
