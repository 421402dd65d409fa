// Vivax's steps for one person on one day, to the letter.
#include "individuals/plain_village.hpp"
#include "models/vivax/equilibrium.hpp"
#include "models/vivax/tables.hpp"
#include "models/vivax/vivax.hpp"

namespace fadeout::individuals::vivax {

namespace {

class PlainCourse {
 public:
  struct Person : PlainPerson {
    Immunity parasite, clinical;
    double maternal_parasite = 0;
    double maternal_clinical = 0;
    std::size_t batch_count = 0;
    std::array<Origin, most_batches> batches{};
    ProductId liver_drug = no_product;
    int liver_day = 0;
    double ineligibility = unset;  // It is drawn on their first day.
  };

  PlainCourse() = default;
  explicit PlainCourse(const PlacePlan& place)
      : place_(&place),
        human_(&static_cast<const Tables&>(*place.start->tables).human),
        decay_{stable::exp(-1 / human_->parasite_immunity_days),
               stable::exp(-1 / human_->clinical_immunity_days),
               stable::exp(-1 / human_->clinical_maternal_days)} {}

  static int batches(const Person& person) { return static_cast<int>(person.batch_count); }

  static double chance_of_positive(const Person& person, int /*day*/) {
    return person.state == State::clinical || person.state == State::treated ||
                   person.state == State::asymptomatic
               ? 1
               : 0;
  }

  void start(Person& person, const SteadyState& equilibrium, int day, Stream& stream) const {
    const Equilibrium::Draw own =
        static_cast<const Equilibrium&>(equilibrium)
            .draw(person.home.group, day - person.birth, stream.uniform());
    person.parasite.level = own.parasite_immunity;
    person.clinical.level = own.clinical_immunity;
    person.maternal_parasite = own.maternal_parasite;
    person.maternal_clinical = own.maternal_clinical;
    person.batch_count = own.batches;
    person.ineligibility = stream.uniform();
    enter(person, own.state);
  }

  [[nodiscard]] Person child_of(const Person& mother) const {
    Person child;
    child.maternal_parasite = human_->clinical_maternal_share * mother.parasite.level;
    child.maternal_clinical = human_->clinical_maternal_share * mother.clinical.level;
    return child;
  }

  void live_day(Person& person, const Person& morning, int bites, const PlainDay& today) const {
    Stream& stream = today.stream;
    const int day = today.agenda.day;
    if (!is_set(person.ineligibility)) person.ineligibility = stream.uniform();
    person.parasite.level *= decay_[0];
    person.clinical.level *= decay_[1];
    person.maternal_parasite *= decay_[2];
    person.maternal_clinical *= decay_[2];
    const double count = batches(morning);
    if (count > 0 && stream.chance(1 - std::exp(-count / human_->hypnozoite_days))) {
      const std::size_t lost = stream.below(person.batch_count);
      person.batches[lost] = person.batches[--person.batch_count];
    }

    const double from_bites = -bites * std::log(1 - human_->infection_chance);
    const double from_relapse = count / human_->relapse_days;
    const double from_abroad = -std::log(1 - today.agenda.import_chance);
    const double unchecked = from_bites + from_relapse + from_abroad;
    const double prevented = morning.drug == no_product ? 0
                                                        : prevented_by(place_->drugs[morning.drug],
                                                                       day - morning.drug_day);
    const double infection =
        unchecked == 0 ? 0 : -std::log(1 - (1 - std::exp(-unchecked)) * (1 - prevented));
    const double hazard = infection + leaving_rate(morning);
    if (hazard == 0 || !stream.chance(1 - std::exp(-hazard))) return;
    if (!stream.chance(infection / hazard)) return enter(person, next_state(morning.state));

    if (day - morning.parasite.boost_day >= human_->parasite_boost_days)
      person.parasite = {morning.parasite.level + 1, day};
    if (day - morning.clinical.boost_day >= human_->clinical_boost_days)
      person.clinical = {morning.clinical.level + 1, day};
    Source source;
    if (stream.chance(from_relapse / unchecked)) {
      ++today.totals.relapses;
      source = {morning.batches[stream.below(morning.batch_count)], false};
    } else {
      const bool is_brought_in = stream.chance(from_abroad / (from_abroad + from_bites));
      source =
          today.totals.classify(is_brought_in, stream.uniform() * today.bites.total, today.bites);
      form_batch(person, morning, source.origin, day, stream);
    }
    person.origin = source.origin;
    fall_ill(person, morning, source, today);
  }

  void give_drug(Person& person, const Person& morning, const Drug& drug, int day, int /*read_on*/,
                 Stream& stream) const {
    if (!take(person, drug, day, stream)) return;
    enter(person, morning.state == State::clinical || morning.state == State::asymptomatic
                      ? State::treated
                      : State::susceptible);
    if (person.state == State::treated)
      person.infectivity = morning.infectivity * drug.infectivity_factor;
    person.origin = morning.origin;
  }

 private:
  [[nodiscard]] double leaving_rate(const Person& person) const {
    switch (person.state) {
      case State::subpatent:
        return 1 / subpatent_days(*human_, person.parasite.level + person.maternal_parasite);
      case State::asymptomatic: return 1 / human_->asymptomatic_days;
      case State::clinical: return 1 / human_->clinical_days;
      case State::treated: return 1 / human_->treated_days;
      case State::susceptible: break;
    }
    return 0;
  }

  void enter(Person& person, State state) const {
    person.state = state;
    person.infectivity = state == State::asymptomatic ? human_->asymptomatic_infectivity
                         : state == State::subpatent  ? human_->subpatent_infectivity
                         : state == State::clinical   ? human_->clinical_infectivity
                                                      : 0;
  }

  void form_batch(Person& person, const Person& morning, Origin origin, int day,
                  Stream& stream) const {
    if (morning.liver_drug != no_product) {
      const RadicalCure& cure = place_->drugs[morning.liver_drug].liver;
      if (stream.chance(std::exp(-std::pow((day - morning.liver_day) / cure.prophylaxis_days,
                                           cure.prophylaxis_shape))))
        return;
    }
    person.batches = morning.batches;
    person.batch_count = morning.batch_count;
    if (batches(person) < human_->max_batches) person.batches[person.batch_count++] = origin;
  }

  void fall_ill(Person& person, const Person& morning, const Source& source,
                const PlainDay& today) const {
    Stream& stream = today.stream;
    if (morning.state == State::clinical || morning.state == State::treated)
      return today.count_infection(morning, false, 0);
    const bool is_seen =
        morning.state == State::asymptomatic ||
        stream.chance(patent_chance(*human_, morning.parasite.level + morning.maternal_parasite));
    const bool is_clinical =
        is_seen && stream.chance(clinical_chance(
                       *human_, plus_half(morning.clinical.level) + morning.maternal_clinical));
    today.count_infection(morning, is_clinical, 0);
    enter(person, is_clinical ? State::clinical : is_seen ? State::asymptomatic : State::subpatent);
    const Drug* drug = is_clinical ? today.treat(source.is_indigenous) : nullptr;
    if (drug == nullptr || !take(person, *drug, today.agenda.day, stream)) return;
    person.state = State::treated;
    person.infectivity = human_->clinical_infectivity * drug->infectivity_factor;
  }

  /// Makes a drug's two draws, and returns whether it clears the blood.
  static bool take(Person& person, const Drug& drug, int day, Stream& stream) {
    if (!is_set(person.ineligibility)) person.ineligibility = stream.uniform();
    if (person.ineligibility < drug.liver.eligible && stream.chance(drug.liver.efficacy)) {
      person.batch_count = 0;
      person.liver_drug = drug.id;
      person.liver_day = day;
    }
    if (!stream.chance(drug.efficacy)) return false;
    person.drug = drug.id;
    person.drug_day = day;
    return true;
  }

  const PlacePlan* place_ = nullptr;
  const Vivax* human_ = nullptr;
  std::array<double, 3> decay_{};
};

}  // namespace

std::unique_ptr<System> make_plain_system(const Scenario& scenario, const OutputSpec& outputs) {
  return IndividualSystem<PlainVillage<PlainCourse>, read_parasite>::make(scenario, outputs);
}

}  // namespace fadeout::individuals::vivax
