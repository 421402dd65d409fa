#include "models/imperial/events/infections.hpp"

#include <algorithm>
#include <functional>

#include "models/imperial/participation.hpp"
#include "random/simd.hpp"

namespace fadeout::imperial {
namespace {

/// People are taken this many at a time. Their figures stand in columns, so that the formulas run
/// in vectors.
constexpr std::size_t batch = 32;
using Column = std::array<double, batch>;

/// Fills a column up to a whole vector, and returns that length.
template <class... Columns>
std::size_t pad(std::size_t count, Columns&... columns) {
  for (; count % 4 != 0; ++count) ((columns[count] = 0), ...);
  return count;
}

/// Returns an immunity on the morning of `day`, and boosts it if it has had no boost too recently.
double boost(double& level, std::int32_t& boost_day, const DecayTable& decay, double boost_days,
             int day) {
  const int days = day - boost_day;
  const double morning = level * decay[days - 1];
  const bool is_boosted = days >= boost_days;
  level = std::array{level, morning + 1}[is_boosted];
  boost_day += days * static_cast<int>(is_boosted);
  return morning;
}

class InfectionBatch {
 public:
  InfectionBatch(People& people, const Day& day, BulkStream& stream)
      : people_(people), day_(day), stream_(stream) {}

  void infect(std::span<const Infection> infections) {
    for (std::size_t i = 0; i < infections.size(); ++i) read_and_boost(i, infections[i].who);
    work_out_chances(pad(infections.size(), clinical_, severe_, severe_weight_, detection_,
                         detection_weight_, next_detection_));
    for (std::size_t i = 0; i < infections.size(); ++i) fall_ill(i, infections[i]);
    day_.totals.infections += static_cast<double>(infections.size());
  }

 private:
  void read_and_boost(std::size_t i, std::uint32_t who) {
    const HumanTables& tables = people_.tables();
    const Human& human = tables.human;
    const int day = day_.agenda.day;
    const std::int32_t birth = people_.persons[who].birth;
    Disease& own = people_.diseases[who];
    people_.prefetch_entries(who);
    const int maternal_days = day - 1 - std::max(birth, day_.plan.first_day);
    clinical_[i] = plus_half(boost(own.clinical_immunity, own.clinical_boost_day, tables.clinical,
                                   human.clinical_boost_days, day)) +
                   own.maternal_clinical * tables.maternal_clinical[maternal_days];
    severe_[i] = plus_half(boost(own.severe_immunity, own.severe_boost_day, tables.severe,
                                 human.severe_boost_days, day)) +
                 own.maternal_severe * tables.maternal_severe[maternal_days];
    detection_[i] = boost(own.detection_immunity, own.detection_boost_day, tables.detection,
                          human.detection_boost_days, day);
    next_detection_[i] = own.detection_immunity * tables.detection[day - own.detection_boost_day];
    severe_weight_[i] = tables.severe_weight[static_cast<std::size_t>(day - birth)];
    detection_weight_[i] = tables.detection_weight[static_cast<std::size_t>(day - birth)];
  }

  void work_out_chances(std::size_t count) {
    vectorised([this, count, &human = people_.tables().human] {
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i)
        clinical_chance_[i] = clinical_chance(human, clinical_[i]);
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i)
        severe_chance_[i] = severe_chance(human, severe_[i], severe_weight_[i]);
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i)
        infectivity_[i] =
            detection_chance(human, concealment(human, detection_[i]), detection_weight_[i]);
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i)
        concealment_[i] = concealment(human, next_detection_[i]);
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i)
        infectivity_[i] = asymptomatic_infectivity(human, infectivity_[i]);
    });
  }

  void fall_ill(std::size_t i, const Infection& infection) {
    const std::uint32_t who = infection.who;
    const Origin origin = classify(infection);
    const bool is_clinical = stream_.uniform() < clinical_chance_[i];
    day_.totals.severe += severe_chance_[i];
    if (day_.today.is_kept()) {
      day_.today.add_infection(day_.agenda.day - people_.persons[who].birth, is_clinical,
                               severe_chance_[i]);
    }
    for (std::size_t band = 0; band < day_.bands.size(); ++band) {
      const double is_in =
          day_.plan.ages[band].holds(day_.agenda.day - people_.persons[who].birth) ? 1 : 0;
      day_.bands[band].severe += is_in * severe_chance_[i];
      day_.bands[band].clinical += is_in * is_clinical;
    }
    if (!is_clinical)
      return people_.enter(who, State::asymptomatic, infectivity_[i], origin, concealment_[i]);

    ++day_.totals.clinical;
    const double infectivity = people_.tables().human.clinical_infectivity;
    const Drug* drug = working_drug();
    const Clearance clearance =
        drug == nullptr ? Clearance::none : clearance_by(*drug, day_.agenda.day, stream_);
    if (clearance == Clearance::none)
      return people_.enter(who, State::clinical, infectivity, origin);
    people_.enter(who, State::treated, infectivity * drug->infectivity_factor, origin);
    people_.take_drug(who, *drug, day_.agenda.day, clearance == Clearance::slow);
  }

  Origin classify(const Infection& infection) {
    const Bites& bites = day_.bites;
    if (!infection.is_from_abroad && bites.away + bites.introduced == 0) return Origin::home;
    return day_.totals.classify(infection.is_from_abroad, stream_.uniform() * bites.total, bites);
  }

  /// Treats a clinical case if they seek care, and returns the drug if it works.
  const Drug* working_drug() {
    if (day_.agenda.treatments.empty()) return nullptr;
    const Agenda::Treatment* treatment = treatment_for(day_.agenda, stream_.uniform());
    if (treatment == nullptr) return nullptr;
    ++day_.totals.doses;
    Books{day_.totals, day_.today}.pay(treatment->item, treatment->unit_cost);
    const Drug& drug = day_.place.drugs[treatment->drug];
    return stream_.uniform() < drug.efficacy ? &drug : nullptr;
  }

  People& people_;
  const Day& day_;
  BulkStream& stream_;
  // These are the morning's immunities, the next morning's against detection, and weights for age.
  alignas(64) Column clinical_, severe_, detection_, next_detection_, severe_weight_,
      detection_weight_;
  // The last two apply if the infection is asymptomatic.
  alignas(64) Column clinical_chance_, severe_chance_, infectivity_, concealment_;
};

/// Calls work(part) for each batch of a list, while the people of the next are loaded.
template <class T, class Who, class Work>
void in_batches(const People& people, std::span<const T> all, const Who& who, const Work& work) {
  for (std::size_t first = 0, loaded = 0; first < all.size(); first += batch) {
    for (; loaded < std::min(first + 2 * batch, all.size()); ++loaded)
      people.prefetch(std::invoke(who, all[loaded]));
    work(all.subspan(first, std::min(batch, all.size() - first)));
  }
}

void move_batch_on(People& people, std::span<const std::uint32_t> movers, int day) {
  const HumanTables& tables = people.tables();
  const Human& human = tables.human;
  std::array<std::uint32_t, batch> recovering;
  alignas(64) Column hidden, infectivity;
  std::size_t count = 0;
  for (const std::uint32_t who : movers) people.prefetch_entries(who);
  for (const std::uint32_t who : movers) {
    Person& person = people.persons[who];
    const Disease& disease = people.diseases[who];
    if (!std::exchange(person.is_due_to_move, false)) continue;
    if (person.state != State::clinical) {
      people.enter(who, next_state(person.state),
                   person.state == State::asymptomatic ? human.subpatent_infectivity : 0,
                   disease.origin);
      continue;
    }
    recovering[count] = who;
    hidden[count] =
        disease.detection_immunity * tables.detection[day - 1 - disease.detection_boost_day];
    infectivity[count++] = tables.detection_weight[static_cast<std::size_t>(day - person.birth)];
  }
  if (count == 0) return;
  // The columns come in with immunity and the weight for age, and leave with what they are named
  // for.
  vectorised([&, padded = pad(count, hidden, infectivity)] {
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i) hidden[i] = concealment(human, hidden[i]);
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i)
      infectivity[i] =
          asymptomatic_infectivity(human, detection_chance(human, hidden[i], infectivity[i]));
  });
  for (std::size_t i = 0; i < count; ++i) {
    people.enter(recovering[i], State::asymptomatic, infectivity[i],
                 people.diseases[recovering[i]].origin,
                 hidden[i] * people.microscopy().daily_factor());
  }
}

}  // namespace

void infect(People& people, std::span<const Infection> infections, const Day& day,
            BulkStream& stream) {
  in_batches(people, infections, &Infection::who, [&](std::span<const Infection> part) {
    InfectionBatch(people, day, stream).infect(part);
  });
}

void move_on(People& people, std::span<const std::uint32_t> movers, int day) {
  in_batches(people, movers, std::identity{},
             [&](std::span<const std::uint32_t> part) { move_batch_on(people, part, day); });
}

}  // namespace fadeout::imperial
