// What a day does to those who are visited: a bite, a relapse or an import may infect them, their
// infection may move on, and a batch of hypnozoites may be lost.
#include "individuals/stretch.hpp"
#include "models/vivax/visits.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals::vivax {

namespace {

/// People are taken this many at a time. Their figures stand in columns, so that the formulas run
/// in vectors.
constexpr std::size_t visit_batch = BulkStream::longest_draw;
using Column = std::array<double, visit_batch>;

constexpr std::size_t lanes = 8;

class VisitBatch {
 public:
  VisitBatch(People& people, const Day& day)
      : people_(people),
        day_(day),
        tables_(people.tables()),
        today_(day.agenda.day),
        import_hazard_(-stable::log1p(-std::min(day.agenda.import_chance, 1 - 0x1p-53))) {
    leaving_rates_[number_of(State::subpatent)] = -1;
  }

  void visit(std::span<const Visit> visits) {
    const double* uniforms = day_.stream.uniforms(visits.size());
    for (std::size_t i = 0; i < visits.size(); ++i) read(i, visits[i], uniforms[i]);
    find_events(visits.size());
    const double* losses = day_.stream.uniforms(visits.size());
    sort_out(visits.size());
    for (std::size_t k = 0; k < visits.size() - infected_; ++k)
      move_on(others_[k], visits[others_[k]].who, losses[others_[k]]);
    for (std::size_t k = 0; k < infected_; ++k)
      note_infection(k, visits[infected_ones_[k]], losses[infected_ones_[k]]);
    find_courses();
    for (std::size_t i = 0; i < infected_; ++i) infect(i);
  }

 private:
  struct Infection {
    Visit visit;
    double cause;  // uniform from 0 to 1
    bool loses_batch;
  };

  [[nodiscard]] double relapse_hazard(const Person& person) const {
    return person.batches.all * per_relapse_days_;
  }

  [[nodiscard]] double hazard(const Person& person, const Visit& visit) const {
    return relapse_hazard(person) + import_hazard_ + visit.bites * tables_.bite_hazard;
  }

  [[nodiscard]] double maternal_left(const Person& person) const {
    return tables_.maternal[today_ - 1 - std::max(person.birth, day_.plan.first_day)];
  }

  void read(std::size_t i, const Visit& visit, double uniform) {
    const Person& person = people_.persons[visit.who];
    const std::size_t state = number_of(person.state);
    const double picked = chance_of_pick(tables_.limits[state][person.batches.all]);
    uniform_[i] =
        uniform * (visit.bites > 0 ? 1 : picked + (1 - picked) * day_.agenda.import_chance);
    infection_[i] = hazard(person, visit);
    if (const double prevented = people_.blood_protection(person, today_); prevented > 0)
      infection_[i] = -stable::log1p(stable::expm1(-infection_[i]) * (1 - prevented));
    moving_[i] = leaving_rates_[state];
    parasite_[i] =
        immunity_on(today_, person.parasite_immunity, person.parasite_boost_day, tables_.parasite) +
        person.maternal_parasite * maternal_left(person);
  }

  void find_events(std::size_t count) {
    vectorised([this, padded = in_whole_vectors(count, lanes), &human = tables_.human] {
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i) {
        const double clearing = 1 / subpatent_days(human, parasite_[i]);
        moving_[i] = moving_[i] < 0 ? clearing : moving_[i];
      }
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i)
        chance_[i] = 1 - stable::exp(-(infection_[i] + moving_[i]));
    });
  }

  [[nodiscard]] double cause_of(std::size_t i) const {
    return uniform_[i] * (infection_[i] + moving_[i]);
  }

  // An infection and a move compete. Who is infected cannot be predicted, so this has no branch.
  void sort_out(std::size_t count) {
    std::size_t infected = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      infected_ones_[infected] = others_[i - infected] = i;
      infected += static_cast<std::size_t>(cause_of(i) < chance_[i] * infection_[i]);
    }
    infected_ = infected;
  }

  // The loss of a batch is independent of both.
  [[nodiscard]] bool loses_batch(std::size_t i, const Person& person, double of_loss) const {
    const double loss = tables_.loss_chance[person.batches.all];
    const bool has_event = uniform_[i] < chance_[i];
    return (has_event & (of_loss < loss)) |
           (!has_event & (uniform_[i] < chance_[i] + (1 - chance_[i]) * loss));
  }

  void move_on(std::size_t i, std::uint32_t who, double of_loss) {
    static constexpr auto states_after = [] {
      Tables::ByState<std::array<State, 2>> table{};
      for (std::size_t from = 0; from < state_count; ++from)
        table[from] = {static_cast<State>(from), next_state(static_cast<State>(from))};
      return table;
    }();
    const Person& person = people_.persons[who];
    people_.update(who, states_after[number_of(person.state)][uniform_[i] < chance_[i]],
                   person.origin, without_one_if(loses_batch(i, person, of_loss), person.batches));
  }

  void note_infection(std::size_t k, const Visit& visit, double of_loss) {
    const std::size_t i = infected_ones_[k];
    const Person& person = people_.persons[visit.who];
    infections_[k] = {visit, cause_of(i) / (chance_[i] * infection_[i]),
                      loses_batch(i, person, of_loss)};
    parasite_immunity_[k] = parasite_[i];
    clinical_immunity_[k] = plus_half(immunity_on(today_, person.clinical_immunity,
                                                  person.clinical_boost_day, tables_.clinical)) +
                            person.maternal_clinical * maternal_left(person);
  }

  void find_courses() {
    vectorised([this, padded = in_whole_vectors(infected_, lanes), &human = tables_.human] {
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i)
        patent_[i] = patent_chance(human, parasite_immunity_[i]);
#pragma omp simd
      for (std::size_t i = 0; i < padded; ++i)
        clinical_[i] = clinical_chance(human, clinical_immunity_[i]);
    });
  }

  /// Draws one of some batches evenly, and returns where it was caught.
  [[nodiscard]] Origin origin_of_one(const Batches& batches) const {
    if (batches.imported == 0) return Origin::home;
    const std::uint64_t drawn = day_.classes.below(batches.all);
    return drawn < batches.outside    ? Origin::outside
           : drawn < batches.imported ? Origin::other_place
                                      : Origin::home;
  }

  static Batches changed(Batches batches, int by, Origin origin) {
    const Batches one{1, origin != Origin::home, origin == Origin::outside};
    return std::bit_cast<Batches>(std::bit_cast<std::uint32_t>(batches) +
                                  static_cast<std::uint32_t>(by) *
                                      std::bit_cast<std::uint32_t>(one));
  }

  [[nodiscard]] Batches without_one_if(bool is_lost, Batches batches) const {
    if (batches.imported == 0) return changed(batches, -static_cast<int>(is_lost), Origin::home);
    return is_lost ? changed(batches, -1, origin_of_one(batches)) : batches;
  }

  void boost_immunity(Person& person) const {
    boost(
        person.parasite_immunity, person.parasite_boost_day,
        immunity_on(today_, person.parasite_immunity, person.parasite_boost_day, tables_.parasite),
        tables_.human.parasite_boost_days, today_);
    boost(
        person.clinical_immunity, person.clinical_boost_day,
        immunity_on(today_, person.clinical_immunity, person.clinical_boost_day, tables_.clinical),
        tables_.human.clinical_boost_days, today_);
  }

  /// Counts an infection in its class, and returns its source and the batches that it leaves.
  [[nodiscard]] std::pair<Source, Batches> trace(const Infection& infection) const {
    const std::uint32_t who = infection.visit.who;
    const Person& person = people_.persons[who];
    const double cause = infection.cause * hazard(person, infection.visit) - relapse_hazard(person);
    const auto as_without = [&] { return without_one_if(infection.loses_batch, person.batches); };
    if (cause < 0 || infection.visit.bites + import_hazard_ == 0) {
      ++day_.totals.relapses;
      const Source source{origin_of_one(person.batches), false, CaseClass::relapsing};
      return {source, as_without()};
    }
    const Bites& bites = day_.bites;
    const bool is_brought_in = cause < import_hazard_ || infection.visit.bites == 0;
    const Source source =
        is_brought_in || bites.away + bites.introduced > 0
            ? day_.totals.classify(is_brought_in, day_.classes.uniform() * bites.total, bites)
            : Source{};
    const double prevented = people_.liver_protection(who, today_);
    if (prevented > 0 && day_.stream.uniform() < prevented) return {source, as_without()};
    return {source, person.batches.all < tables_.human.max_batches
                        ? changed(person.batches, 1, source.origin)
                        : person.batches};
  }

  void infect(std::size_t i) {
    const std::uint32_t who = infections_[i].visit.who;
    Person& person = people_.persons[who];
    ++day_.totals.infections;
    boost_immunity(person);
    const auto [source, batches] = trace(infections_[i]);
    if (person.state == State::clinical || person.state == State::treated)
      return people_.update(who, person.state, source.origin, batches);
    const double patent = std::array{patent_[i], 1.0}[person.state == State::asymptomatic];
    const double uniform = day_.stream.uniform();
    if (uniform >= patent * clinical_[i]) {
      return people_.update(who,
                            std::array{State::subpatent, State::asymptomatic}[uniform < patent],
                            source.origin, batches);
    }
    day_.count(std::array{Day::Illness{today_ - person.birth, true, 0}});
    const Drug* drug = day_.treat(source, today_ - person.birth);
    if (drug == nullptr) return people_.update(who, State::clinical, source.origin, batches);
    const bool in_blood = day_.stream.uniform() < drug->efficacy;
    const bool in_liver = people_.clears_liver(who, drug->liver, day_.stream);
    people_.update(who, in_blood ? State::treated : State::clinical, source.origin,
                   in_liver ? Batches{} : batches,
                   tables_.human.clinical_infectivity * drug->infectivity_factor);
    people_.take_drug(who, drug->id, today_, in_blood, in_liver);
  }

  People& people_;
  const Day& day_;
  const Tables& tables_;
  int today_;
  double import_hazard_;
  Tables::ByState<double> leaving_rates_ = tables_.leaving_rate;
  double per_relapse_days_ = 1 / tables_.human.relapse_days;

  // These are by visit: the two hazards, the morning's immunity to parasites, and the chance of
  // either event. A sub-patent case's hazard of moving is negative until it is worked out.
  alignas(64) Column uniform_, infection_{}, moving_{}, parasite_{}, chance_;
  // These list the visits with an infection, and the others.
  std::array<std::uint32_t, visit_batch> infected_ones_, others_;
  // These are by infection: the two immunities, and the chances that they give.
  alignas(64) Column parasite_immunity_{}, clinical_immunity_{}, patent_{}, clinical_{};
  std::array<Infection, visit_batch> infections_;
  std::size_t infected_ = 0;
};

}  // namespace

void People::live_day(const Day& day) {
  // Its lists live for one day, so all the places of a thread share them.
  thread_local Visits shared;
  const std::span<const Visit> visits = shared.draw(*this, day);
  next_morning();
  if (visits.empty()) return;
  VisitBatch batch(*this, day);
  for (std::size_t first = 0, loaded = 0; first < visits.size(); first += visit_batch) {
    for (; loaded < std::min(first + 2 * visit_batch, visits.size()); ++loaded)
      __builtin_prefetch(&persons[visits[loaded].who]);
    batch.visit(visits.subspan(first, std::min(visit_batch, visits.size() - first)));
  }
}

}  // namespace fadeout::individuals::vivax
