// Falciparum's steps for one person on one day, to the letter.
#include "individuals/plain_village.hpp"
#include "models/imperial/equilibrium.hpp"
#include "models/imperial/imperial.hpp"
#include "models/imperial/tables.hpp"

namespace fadeout::individuals::imperial {

namespace {

/// Returns the share of infections that a vaccine prevents, some days after a dose.
double vaccine_efficacy(const Antibodies& dose, double days, const std::array<double, 4>& normals) {
  const auto [log_titre, logit_short_share, log_short_days, log_long_days] =
      response_to(dose, normals);
  return efficacy_at(
      dose.max_efficacy, dose.shape, log_titre,
      antibodies_left(logit_short_share, log_short_days, log_long_days, days) / dose.half_titre);
}

class PlainCourse {
 public:
  struct Person : PlainPerson {
    Immunity infection, clinical, severe, detection;
    double maternal_clinical = 0;
    double maternal_severe = 0;
    double clearance_rate = 0;  // at which a treated case recovers
  };

  PlainCourse() = default;
  explicit PlainCourse(const PlacePlan& place)
      : place_(&place), human_(&static_cast<const Tables&>(*place.start->tables).human) {
    const Falciparum& h = *human_;
    for (std::size_t i = 0;
         const double days :
         {h.infection_immunity_days, h.clinical_immunity_days, h.severe_immunity_days,
          h.detection_immunity_days, h.clinical_maternal_days, h.severe_maternal_days})
      decay_[i++] = stable::exp(-1 / days);
  }

  static int batches(const Person& /*person*/) { return 0; }

  void start(Person& person, const SteadyState& equilibrium, int day, Stream& stream) const {
    const Equilibrium::Class& own =
        static_cast<const Equilibrium&>(equilibrium).at(person.home.group, day - person.birth);
    person.infection.level = own.infection_immunity;
    person.clinical.level = own.clinical_immunity;
    person.severe.level = own.severe_immunity;
    person.detection.level = own.detection_immunity;
    person.maternal_clinical = own.maternal_clinical;
    person.maternal_severe = own.maternal_severe;
    person.clearance_rate = 1 / human_->treated_days;
    enter(person, person, own.state_at(stream.uniform()), day);
  }

  [[nodiscard]] Person child_of(const Person& mother) const {
    Person child;
    child.maternal_clinical = human_->clinical_maternal_share * mother.clinical.level;
    child.maternal_severe = human_->severe_maternal_share * mother.severe.level;
    return child;
  }

  void live_day(Person& person, const Person& morning, int bites_today,
                const PlainDay& today) const {
    const auto& [plan, place, agenda, bites, totals, book, bands, stream] = today;
    const bool is_bitten = bites_today > 0;
    for (std::size_t i = 0; double* level : {&person.infection.level, &person.clinical.level,
                                             &person.severe.level, &person.detection.level,
                                             &person.maternal_clinical, &person.maternal_severe})
      *level *= decay_[i++];
    const int day = agenda.day;
    if (is_bitten && day - morning.infection.boost_day >= human_->infection_boost_days)
      person.infection = {morning.infection.level + 1, day};
    double from_bites = 0;
    double from_abroad = 0;
    if (can_be_infected(morning.state) && (is_bitten || agenda.import_chance > 0)) {
      const double unprotected = unprotected_share(morning, day, stream);
      if (is_bitten)
        from_bites = -stable::log1p(-infection_chance(*human_, plus_half(morning.infection.level)) *
                                    unprotected);
      from_abroad = -stable::log1p(-agenda.import_chance * unprotected);
    }
    const double hazard = from_bites + from_abroad +
                          (morning.state == State::treated ? morning.clearance_rate
                                                           : leaving_rate(*human_, morning.state));
    if (hazard == 0 || !stream.chance(-stable::expm1(-hazard))) return;

    const double cause = stream.uniform() * hazard;
    if (cause >= from_bites + from_abroad)
      return enter(person, morning, next_state(morning.state), day);
    const Source source =
        totals.classify(cause >= from_bites, stream.uniform() * bites.total, bites);
    person.origin = source.origin;
    infect(person, morning, source, today);
  }

  /// The dose is on `day`, and `morning` is as they were on the morning of `read_on`.
  void give_drug(Person& person, const Person& morning, const Drug& drug, int day, int read_on,
                 Stream& stream) const {
    if (!is_cleared(person, drug, day, stream)) return;
    const bool is_patent =
        morning.state == State::clinical ||
        (morning.state == State::asymptomatic && stream.chance(detection(morning, read_on)));
    person.state = is_patent ? State::treated : State::susceptible;
    person.infectivity = is_patent ? morning.infectivity * drug.infectivity_factor : 0;
    person.origin = morning.origin;
    person.drug = drug.id;
    person.drug_day = day;
  }

  [[nodiscard]] double chance_of_positive(const Person& person, int day) const {
    if (person.state == State::asymptomatic) return detection(person, day);
    return can_be_infected(person.state) ? 0 : 1;
  }

 private:
  [[nodiscard]] double detection(const Person& person, int day) const {
    return detection_chance(*human_, concealment(*human_, person.detection.level),
                            detection_age_weight(*human_, day - person.birth));
  }

  void enter(Person& person, const Person& morning, State state, int day) const {
    person.infectivity = state == State::asymptomatic
                             ? asymptomatic_infectivity(*human_, detection(morning, day))
                         : state == State::subpatent ? human_->subpatent_infectivity
                         : state == State::clinical  ? human_->clinical_infectivity
                                                     : 0;
    person.state = state;
  }

  double unprotected_share(const Person& person, int day, Stream& stream) const {
    double share = 1;
    if (person.drug != no_product)
      share *= 1 - prevented_by(place_->drugs[person.drug], day - person.drug_day);
    if (person.vaccine == no_product) return share;
    const Vaccine& vaccine = place_->vaccines[person.vaccine];
    return share *
           (1 - vaccine_efficacy(
                    person.is_boosted ? vaccine.booster : vaccine.primary, day - person.vaccine_day,
                    {stream.normal(), stream.normal(), stream.normal(), stream.normal()}));
  }

  void infect(Person& person, const Person& morning, const Source& source,
              const PlainDay& today) const {
    Stream& stream = today.stream;
    const int day = today.agenda.day;
    const auto boost = [&](Immunity Person::*immunity, double boost_days) {
      if (day - (morning.*immunity).boost_day >= boost_days)
        person.*immunity = {(morning.*immunity).level + 1, day};
    };
    boost(&Person::clinical, human_->clinical_boost_days);
    boost(&Person::severe, human_->severe_boost_days);
    boost(&Person::detection, human_->detection_boost_days);

    const int age = day - morning.birth;
    const double severe =
        severe_chance(*human_, plus_half(morning.severe.level) + morning.maternal_severe,
                      severe_age_weight(*human_, age));
    const bool is_clinical = stream.chance(
        clinical_chance(*human_, plus_half(morning.clinical.level) + morning.maternal_clinical));
    today.count_infection(morning, is_clinical, severe);
    enter(person, morning, is_clinical ? State::clinical : State::asymptomatic, day);
    const Drug* drug = is_clinical ? today.treat(source.is_indigenous) : nullptr;
    if (drug == nullptr || !is_cleared(person, *drug, day, stream)) return;
    person.state = State::treated;
    person.infectivity = human_->clinical_infectivity * drug->infectivity_factor;
    person.drug = drug->id;
    person.drug_day = day;
  }

  /// Draws whether a drug works, and how fast.
  bool is_cleared(Person& person, const Drug& drug, int day, Stream& stream) const {
    const Resistance& resistance = drug.resistance;
    if (!stream.chance(drug.efficacy)) return false;
    if (resistance.is_present && stream.chance(resistance.fails_early[day])) return false;
    const bool is_slow = resistance.is_present && stream.chance(resistance.clears_slowly[day]);
    person.clearance_rate = 1 / (is_slow ? resistance.slow_days : human_->treated_days);
    return true;
  }

  const PlacePlan* place_ = nullptr;
  const Falciparum* human_ = nullptr;
  std::array<double, 6> decay_{};
};

}  // namespace

std::unique_ptr<System> make_plain_system(const Scenario& scenario, const OutputSpec& outputs) {
  return IndividualSystem<PlainVillage<PlainCourse>, read_parasite>::make(scenario, outputs);
}

}  // namespace fadeout::individuals::imperial
