#include "models/imperial/imperial.hpp"

#include "individuals/events/village.hpp"
#include "individuals/schema.hpp"
#include "individuals/system.hpp"
#include "models/imperial/events/people.hpp"
#include "models/imperial/keys.hpp"
#include "simulation/model.hpp"

namespace fadeout::individuals::imperial {
namespace {

using namespace schema;
namespace own = imperial::keys;

constexpr auto parameters = parameters_with(joined(keys_of(own::human), keys_of(own::lags)));

constexpr auto drug_keys =
    joined(keys_of(own::drug), std::array{&own::resistant_share, &own::early_failure,
                                          &own::slow_clearance, &own::slow_clearance_days});
constexpr std::array drug_presets{Preset{"AL", al}, Preset{"DHA-PQP", dha_pqp},
                                  Preset{"SP-AQ", sp_aq}, Preset{"SP", sp}};
constexpr ProductKind drugs{"drug", drug_keys, drug_presets};

constexpr auto vaccine_keys = joined(keys_of(own::vaccine), keys_of(own::booster));
// clang-format off
constexpr std::array rtss{
    0.93, 0.74, 99.4, 6.37008, 0.35, 2.37832, 1.00813, 3.74502, 0.341185, 6.30365, 0.396515,
    5.56277, 0.35, 1.03431, 1.02735};
constexpr std::array r21{
    0.87, 0.91, 471.0, 9.3199677, 0.8387902, 0.8071676, 0.6010363, 3.7996007, 0.1618982, 6.2820200, 0.4549185,
    9.2372858, 0.7188541, 0.07140337, 0.54175154};
// clang-format on
constexpr std::array vaccine_presets{Preset{"RTSS", rtss}, Preset{"R21", r21}};
constexpr ProductKind vaccines{"vaccine", vaccine_keys, vaccine_presets};
constexpr std::array products{&drugs, &vaccines};

constexpr std::array interventions{bed_nets,
                                   spraying,
                                   mass_treatment(drugs),
                                   type_of("vaccine", vaccination_keys, {}, {&vaccines}),
                                   case_treatment(drugs),
                                   importation,
                                   larval_control,
                                   case_detection(drugs)};

/// The names that malariasimulation gives the values of its posterior draws.
constexpr Alias aliases[]{{"ad", "detection_age_days"},       {"av", "severe_age_days"},
                          {"b0", "infection_chance"},         {"cd", "clinical_infectivity"},
                          {"cu", "subpatent_infectivity"},    {"d1", "detection_floor"},
                          {"du", "subpatent_days"},           {"fd0", "detection_at_birth"},
                          {"fv0", "severe_at_birth"},         {"gamma1", "infectivity_shape"},
                          {"gammad", "detection_age_shape"},  {"gammav", "severe_age_shape"},
                          {"ib0", "infection_half_immunity"}, {"ic0", "clinical_half_immunity"},
                          {"id0", "detection_half_immunity"}, {"iv0", "severe_half_immunity"},
                          {"kb", "infection_shape"},          {"kc", "clinical_shape"},
                          {"kd", "detection_shape"},          {"kv", "severe_shape"},
                          {"pcm", "clinical_maternal_share"}, {"phi0", "clinical_chance"},
                          {"phi1", "clinical_floor"},         {"pvm", "severe_maternal_share"},
                          {"rm", "clinical_maternal_days"},   {"rvm", "severe_maternal_days"},
                          {"theta0", "severe_chance"},        {"theta1", "severe_floor"},
                          {"ub", "infection_boost_days"},     {"uc", "clinical_boost_days"},
                          {"ud", "detection_boost_days"},     {"uv", "severe_boost_days"}};

// The order of both lists is part of the formats.

Quantities own_outcomes() {
  using namespace quantities;
  return {&clinical_cases, &severe_cases, &vaccine_doses, &quantities::starting_prevalence};
}

Quantities own_series() {
  using namespace quantities;
  return {&true_prevalence,
          &clinical_incidence,
          &severe_incidence,
          &eir,
          &net_use,
          &prevalence_by_age,
          &true_prevalence_by_age,
          &clinical_incidence_by_age,
          &severe_incidence_by_age,
          &reported_incidence};
}

class OwnParasite final : public ParasiteWith<Falciparum, Tables, Equilibrium> {
 public:
  using ParasiteWith::ParasiteWith;

  [[nodiscard]] double clearance_rate() const override {
    return 1 / (values.asymptomatic_days + values.subpatent_days);
  }
  [[nodiscard]] Effort effort(double eir) const override {
    return {0.05 + 0.3 * std::sqrt(eir), 1e6, 115};
  }
};

}  // namespace

void read_parasite(const Inputs& in, Conditions& conditions) {
  const Falciparum values = read_fields(in, own::human);
  conditions.human = static_cast<const Human&>(values);
  conditions.parasite = {std::make_shared<const OwnParasite>(values)};
  conditions.entomology = read_fields(in, own::lags, "", conditions.entomology);
}

Model model() {
  return {.schema = {.model = "imperial",
                     .parameters = parameters,
                     .vector = species_keys,
                     .interventions = interventions,
                     .transmission = transmission,
                     .capabilities = capabilities_with({Capability::severe_disease}),
                     .lacks = lacks,
                     .species = species,
                     .products = products,
                     .product = {&drugs, "AL"},
                     .aliases = aliases},
          .outcomes = own_outcomes(),
          .series = own_series(),
          .prevalence_steps = 10,
          .make_system = IndividualSystem<EventVillage<People>, read_parasite>::make,
          .since = programme_revision,
          .draws_spending = true};
}

}  // namespace fadeout::individuals::imperial
