// What a day does to infections: new ones boost immunity, may cause disease and may be treated, and
// others move on.
#include "models/imperial/events/exposure.hpp"

#include <algorithm>

#include "random/simd.hpp"

namespace fadeout::individuals::imperial {
namespace {

/// People are taken this many at a time. Their figures stand in columns, so that the formulas run
/// in vectors.
constexpr std::size_t batch = 32;
using Column = std::array<double, batch>;

/// The infections between one whose person is fetched from memory, and one that is read.
constexpr std::size_t ahead = 12;

/// Fills a column up to a whole vector, and returns that length.
template <class... Columns>
std::size_t pad(std::size_t count, Columns&... columns) {
  for (; count % 4 != 0; ++count) ((columns[count] = 0), ...);
  return count;
}

/// Returns an immunity on the morning of `day`, and boosts it if it has had no boost too recently.
double read_and_boost(double& level, std::int32_t& boost_day, const DecayTable& decay,
                      double boost_days, int day) {
  const double morning = immunity_on(day, level, boost_day, decay);
  boost(level, boost_day, morning, boost_days, day);
  return morning;
}

class InfectionBatch {
 public:
  InfectionBatch(People& people, const Day& day)
      : people_(people),
        day_(day),
        stream_(day.stream),
        has_classes_(day.bites.away + day.bites.introduced != 0) {}

  /// Takes a batch from the start of a list.
  [[gnu::noinline]] void infect(std::span<const Infection> left) {
    const std::span<const Infection> infections = left.first(std::min(batch, left.size()));
    for (std::size_t i = 0; i < infections.size(); ++i) {
      if (i + ahead < left.size()) people_.prefetch(left[i + ahead].who);
      read(i, infections[i].who);
    }
    work_out_chances(pad(infections.size(), clinical_, severe_, severe_weight_, detection_,
                         detection_weight_, next_detection_));
    for (std::size_t i = 0; i < infections.size(); ++i) fall_ill(i, infections[i]);
    day_.count(std::span(illnesses_).first(infections.size()));
    day_.totals.infections += static_cast<double>(infections.size());
  }

 private:
  void read(std::size_t i, std::uint32_t who) {
    const Tables& tables = people_.tables();
    const Falciparum& human = tables.human;
    const int day = day_.agenda.day;
    const std::int32_t birth = people_.persons[who].birth;
    Disease& own = people_.diseases[who];
    const int maternal_days = day - 1 - std::max(birth, day_.plan.first_day);
    clinical_[i] = plus_half(read_and_boost(own.clinical_immunity, own.clinical_boost_day,
                                            tables.clinical, human.clinical_boost_days, day)) +
                   own.maternal_clinical * tables.maternal_clinical[maternal_days];
    severe_[i] = plus_half(read_and_boost(own.severe_immunity, own.severe_boost_day, tables.severe,
                                          human.severe_boost_days, day)) +
                 own.maternal_severe * tables.maternal_severe[maternal_days];
    detection_[i] = read_and_boost(own.detection_immunity, own.detection_boost_day,
                                   tables.detection, human.detection_boost_days, day);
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
    const Source source = classify(infection);
    const Origin origin = source.origin;
    const bool is_clinical = stream_.uniform() < clinical_chance_[i];
    const int age = day_.agenda.day - people_.persons[who].birth;
    illnesses_[i] = {age, is_clinical, severe_chance_[i]};
    if (!is_clinical)
      return people_.enter(who, State::asymptomatic, infectivity_[i], origin, concealment_[i]);

    const double infectivity = people_.tables().human.clinical_infectivity;
    const Drug* drug = day_.treat(source, age);
    const Clearance clearance = drug != nullptr && stream_.uniform() < drug->efficacy
                                    ? clearance_by(*drug, day_.agenda.day, stream_)
                                    : Clearance::none;
    if (clearance == Clearance::none)
      return people_.enter(who, State::clinical, infectivity, origin);
    people_.enter(who, State::treated, infectivity * drug->infectivity_factor, origin);
    people_.take_drug(who, drug->id, day_.agenda.day, clearance == Clearance::slow);
  }

  Source classify(const Infection& infection) {
    const Bites& bites = day_.bites;
    if (!infection.is_from_abroad && !has_classes_) return {};
    return day_.totals.classify(infection.is_from_abroad, stream_.uniform() * bites.total, bites);
  }

  People& people_;
  const Day& day_;
  BulkStream& stream_;
  bool has_classes_;  // whether a bite can give anything but an indigenous case
  // These are the morning's immunities, the next morning's against detection, and weights for age.
  alignas(64) Column clinical_, severe_, detection_, next_detection_, severe_weight_,
      detection_weight_;
  // The last two apply if the infection is asymptomatic.
  alignas(64) Column clinical_chance_, severe_chance_, infectivity_, concealment_;
  std::array<Day::Illness, batch> illnesses_;
};

[[gnu::noinline]] void move_batch_on(People& people, std::span<const std::uint32_t> movers,
                                     int day) {
  const Tables& tables = people.tables();
  const Falciparum& human = tables.human;
  std::array<std::uint32_t, batch> recovering;
  alignas(64) Column hidden, infectivity;
  std::size_t count = 0;
  for (const std::uint32_t who : movers) people.prefetch(who);
  for (const std::uint32_t who : movers) {
    Person& person = people.persons[who];
    const Disease& disease = people.diseases[who];
    if (!person.is_due_to_move) continue;
    person.is_due_to_move = false;
    if (person.state != State::clinical) {
      people.enter(who, next_state(person.state),
                   person.state == State::asymptomatic ? human.subpatent_infectivity : 0,
                   person.origin);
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
                 people.persons[recovering[i]].origin,
                 hidden[i] * people.microscopy().daily_factor());
  }
}

void draw_movers(People& people, BulkStream& stream, DayList<std::uint32_t>& movers) {
  movers.reset(people.infected());
  const auto draw = [&](State state, double rate, const auto& does_move)
      __attribute__((always_inline)) {
    const std::span<const std::uint32_t> list = people.in_state(state);
    for_each_first_event(stream, rate, 0, static_cast<std::uint32_t>(list.size()),
                         [&](std::uint32_t position, double time) {
                           if (does_move(list[position], time)) movers.push_back(list[position]);
                         });
  };
  const auto draw_all_alike = [&](State state) __attribute__((always_inline)) {
    draw(state, people.tables().leaving_rates[static_cast<std::size_t>(state)],
         [](std::uint32_t /*who*/, double /*time*/) { return true; });
  };
  draw_all_alike(State::asymptomatic);
  draw_all_alike(State::subpatent);
  draw_all_alike(State::clinical);
  if (const double fastest = people.fastest_clearance(); fastest > 0) {
    draw(State::treated, fastest, [&](std::uint32_t who, double time) {
      return time * fastest < people.clearance_rate(who);
    });
  } else {
    draw_all_alike(State::treated);
  }
  for (const std::uint32_t who : movers) people.persons[who].is_due_to_move = true;
}

struct Lists {
  Exposure exposure;
  DayList<std::uint32_t> movers;
};

/// They live for one day, so all the places of a thread share them.
[[gnu::noinline]] Lists& lists_of_thread() {
  thread_local Lists lists;
  return lists;
}

}  // namespace

void People::live_day(const Day& day) {
  auto& [exposure, movers] = lists_of_thread();
  draw_movers(*this, day.stream, movers);
  const std::span<const Infection> infections =
      exposure.expose(*this, day.place, day.agenda, day.bites, day.stream);
  for (const Infection& one : infections.first(std::min(ahead, infections.size())))
    prefetch(one.who);
  next_morning();
  for (std::size_t first = 0; first < infections.size(); first += batch)
    InfectionBatch(*this, day).infect(infections.subspan(first));
  for (std::size_t first = 0; first < movers.size(); first += batch)
    move_batch_on(*this, {&movers[first], std::min(batch, movers.size() - first)}, day.agenda.day);
}

}  // namespace fadeout::individuals::imperial
