// What a day does to infections: new ones boost immunity, may cause disease and may be treated, and
// others move on.
#include "models/imperial/events/exposure.hpp"

#include <algorithm>

#include "individuals/events/powers.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals::imperial {
namespace {

/// People are taken this many at a time. Their figures stand in columns, so that the formulas run
/// in vectors.
constexpr std::size_t batch = 32;
using Column = std::array<double, batch>;

/// The infections between one whose person is fetched from memory, and one that is read.
constexpr std::size_t ahead = 16;

/// Fills a column up to a whole vector, and returns that length.
template <class... Columns>
std::size_t pad(std::size_t count, Columns&... columns) {
  for (; count % 4 != 0; ++count) ((columns[count] = 0), ...);
  return count;
}

/// Returns an immunity on the morning of `day`, and boosts it if it has had no boost too recently.
double read_and_boost(double& level, std::int32_t& boost_day, const ImmunityTable& table, int day) {
  const double morning = immunity_on(day, level, boost_day, table.decay);
  boost_if(day - boost_day >= table.least_days, level, boost_day, morning, day);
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
    count_ = infections.size();
    read(left);
    work_out_chances();
    for (std::size_t i = 0; i < infections.size(); ++i) fall_ill(i, infections[i]);
    day_.count(std::span(illnesses_).first(infections.size()));
    day_.totals.infections += static_cast<double>(infections.size());
  }

 private:
  /// The immunities that an infection reads: this morning's, and the next one's against detection.
  enum Immunity : std::uint8_t { clinical, severe, detection, next_detection, immunities };

  [[nodiscard]] double* column(Immunity immunity) { return &strengths_[immunity * count_]; }

  void read(std::span<const Infection> left) {
    const Tables& tables = people_.tables();
    const int day = day_.agenda.day;
    const int first_day = day_.plan.first_day;
    const std::size_t count = count_;
    for (std::size_t i = 0; i < count; ++i) {
      if (i + ahead < left.size()) people_.prefetch(left[i + ahead].who);
      const std::int32_t birth = people_.persons[left[i].who].birth;
      Disease& own = people_.diseases[left[i].who];
      people_.prefetch_entry(left[i].who);
      const auto set = [&](Immunity immunity, const ImmunityTable& table, double level) {
        strengths_[immunity * count + i] = level * table.strength.per_half;
        shapes_[immunity * count + i] = table.strength.shape;
      };
      const int maternal_days = day - 1 - std::max(birth, first_day);
      set(clinical, tables.clinical,
          plus_half(
              read_and_boost(own.clinical_immunity, own.clinical_boost_day, tables.clinical, day)) +
              own.maternal_clinical * tables.maternal_clinical[maternal_days]);
      set(severe, tables.severe,
          plus_half(read_and_boost(own.severe_immunity, own.severe_boost_day, tables.severe, day)) +
              own.maternal_severe * tables.maternal_severe[maternal_days]);
      set(detection, tables.detection,
          read_and_boost(own.detection_immunity, own.detection_boost_day, tables.detection, day));
      set(next_detection, tables.detection,
          own.detection_immunity * tables.detection[day - own.detection_boost_day]);
      severe_weight_[i] = tables.severe_weight[static_cast<std::size_t>(day - birth)];
      detection_weight_[i] = tables.detection_weight[static_cast<std::size_t>(day - birth)];
    }
  }

  // The columns of strengths have no gaps, so the last vector of each reaches into the next.
  void work_out_chances() {
    vectorised([this, &human = people_.tables().human] {
      const std::size_t padded = pad(count_, severe_weight_, detection_weight_);
      std::fill_n(&strengths_[immunities * count_], 4, 0);
      alignas(64) std::array<double, immunities * batch> spare;
      raise(strengths_.data(), spare.data(), immunities * count_,
            [this](std::size_t i) { return shapes_[i]; });
      const double* of_clinical = column(clinical);
      const double* of_severe = column(severe);
      const double* of_detection = column(detection);
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i) {
        clinical_chance_[i] = clinical_chance_at(human, of_clinical[i]);
        infectivity_[i] = detection_chance(human, of_detection[i], detection_weight_[i]);
        severe_chance_[i] = severe_chance_at(human, of_severe[i], severe_weight_[i]);
      }
      raise(infectivity_.data(), spare.data(), padded,
            [shape = human.infectivity_shape](std::size_t) { return shape; });
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i)
        infectivity_[i] = infectivity_at(human, infectivity_[i]);
    });
  }

  [[gnu::always_inline]] void fall_ill(std::size_t i, const Infection& infection) {
    const std::uint32_t who = infection.who;
    const Source source = classify(infection);
    const Origin origin = source.origin;
    const bool is_clinical = stream_.uniform() < clinical_chance_[i];
    const int age = day_.agenda.day - people_.persons[who].birth;
    illnesses_[i] = {age, is_clinical, severe_chance_[i]};
    if (!is_clinical)
      return people_.enter(who, State::asymptomatic, infectivity_[i], origin,
                           column(next_detection)[i]);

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
  std::size_t count_ = 0;
  // This holds the bases of the powers at first.
  alignas(64) std::array<double, immunities * batch + 4> strengths_;
  alignas(64) std::array<double, immunities * batch> shapes_;
  alignas(64) Column severe_weight_, detection_weight_;
  // The last applies if the infection is asymptomatic.
  alignas(64) Column clinical_chance_, severe_chance_, infectivity_;
  std::array<Day::Illness, batch> illnesses_;
};

[[gnu::noinline]] void move_batch_on(People& people, std::span<const std::uint32_t> movers,
                                     int day) {
  const Tables& tables = people.tables();
  const Falciparum& human = tables.human;
  std::array<std::uint32_t, batch> recovering;
  alignas(64) Column immunity, age_weight;
  std::size_t count = 0;
  for (const std::uint32_t who : movers.subspan(1)) people.prefetch(who);
  for (const std::uint32_t who : movers.subspan(1)) people.prefetch_entry(who);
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
    immunity[count] =
        disease.detection_immunity * tables.detection[day - 1 - disease.detection_boost_day];
    age_weight[count++] = tables.detection_weight[static_cast<std::size_t>(day - person.birth)];
  }
  if (count == 0) return;
  alignas(64) Column hidden, infectivity;
  vectorised([&, padded = pad(count, immunity, age_weight)] {
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i) hidden[i] = concealment(human, immunity[i]);
#pragma omp simd
    for (std::size_t i = 0; i < padded; ++i)
      infectivity[i] =
          asymptomatic_infectivity(human, detection_chance(human, hidden[i], age_weight[i]));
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
    const std::span<const Case> list = people.in_state(state);
    for_each_first_event(stream, rate, 0, static_cast<std::uint32_t>(list.size()),
                         [&](std::uint32_t position, double time) {
                           if (does_move(list[position].who, time))
                             movers.push_back(list[position].who);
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
  for (std::size_t i = 1; i < std::min(ahead, infections.size()); ++i) prefetch(infections[i].who);
  next_morning();
  for (std::size_t first = 0; first < infections.size(); first += batch)
    InfectionBatch(*this, day).infect(infections.subspan(first));
  for (std::size_t first = 0; first < movers.size(); first += batch)
    move_batch_on(*this, {&movers[first], std::min(batch, movers.size() - first)}, day.agenda.day);
}

}  // namespace fadeout::individuals::imperial
