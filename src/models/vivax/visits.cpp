#include "models/vivax/visits.hpp"

#include "random/flags.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals::vivax {

namespace {

/// Replaces each random byte by whether it picks its person.
inline void flag_below(std::uint8_t* bytes, const std::uint8_t* limits, std::size_t count) {
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i)
    bytes[i] = static_cast<std::uint8_t>((bytes[i] < limits[i]) | (limits[i] == certain));
}

}  // namespace

std::span<const Visit> Visits::draw(People& people, const Day& day) {
  visits_.clear();
  if (day.bites.total > 0) add_bitten(people, day);
  if (day.agenda.import_chance > 0) add_travellers(people, day);
  for (const Visit& visit : visits_) people.limits()[visit.who] = 0;
  if (people.infected() > 0 || people.hypnozoites().batches > 0)
    add_picked(people.limits(), day.stream);
  return visits_;
}

// A candidate is a bite on someone who is taken to be an adult of the least protected cohort. With
// the people's days laid end to end, those are the events of one Poisson process for each group.
void Visits::add_bitten(const People& people, const Day& day) {
  constexpr std::size_t prefetch_distance = 16;
  const Tables& tables = people.tables();
  const double rate =
      people.cohorts().share_bites(day.place, day.bites, people.adults(), relative_rates_);
  candidates_.clear();
  for (std::size_t group = 0; group < group_count; ++group) {
    const double spacing = 1 / (rate * tables.biting[group]);
    const double end = people.group_start(group + 1);
    for (double at = people.group_start(group); (at += day.stream.exponential() * spacing) < end;) {
      const auto who = static_cast<std::uint32_t>(at);
      candidates_.push_back({who, at - who});
    }
  }
  const std::span<const PooledNet> pooled_nets = people.pooled_nets();
  for (std::size_t i = 0; i < candidates_.size(); ++i) {
    __builtin_prefetch(
        &people.persons[candidates_[std::min(i + prefetch_distance, candidates_.size() - 1)].who]);
    const auto [who, time] = candidates_[i];
    const Person& person = people.persons[who];
    const RelativeRate& cohort = relative_rates_[person.cohort];
    const double own = cohort.highest -
                       (pooled_nets.empty() ? 0 : cohort.per_strength * pooled_nets[who].strength);
    if (time >=
        (1 - tables.human.age_biting_gap * tables.youth[day.agenda.day - person.birth]) * own)
      continue;
    if (visits_.empty() || visits_.back().who != who) visits_.push_back({who, 0});
    ++visits_.back().bites;
  }
}

void Visits::add_travellers(const People& people, const Day& day) {
  const auto bitten = std::ssize(visits_);
  for_each_first_event(day.stream, -stable::log1p(-day.agenda.import_chance), 0, people.size(),
                       [&](std::uint32_t who, double /*time*/) {
                         if (!std::ranges::binary_search(visits_.begin(), visits_.begin() + bitten,
                                                         who, {}, &Visit::who))
                           visits_.push_back({who, 0});
                       });
}

void Visits::add_picked(std::span<const std::uint8_t> limits, BulkStream& stream) {
  alignas(64) std::array<std::uint64_t, max_flags / 8> words;
  std::array<std::uint32_t, max_flags + flag_group> picked;
  auto* const bytes = reinterpret_cast<std::uint8_t*>(words.data());
  for (std::size_t first = 0; first < limits.size(); first += max_flags) {
    const std::size_t count = std::min(max_flags, limits.size() - first);
    stream.words(words.data(), (count + 7) / 8);
    vectorised([&] { flag_below(bytes, &limits[first], count); });
    const std::size_t found =
        list_flagged(bytes, count, static_cast<std::uint32_t>(first), picked.data());
    const std::size_t earlier = visits_.size();
    visits_.resize(earlier + found);
    for (std::size_t i = 0; i < found; ++i) visits_[earlier + i] = {picked[i], 0};
  }
}

}  // namespace fadeout::individuals::vivax
