#include "models/vivax/vivax.hpp"

#include "individuals/events/village.hpp"
#include "individuals/schema.hpp"
#include "individuals/system.hpp"
#include "models/vivax/equilibrium.hpp"
#include "models/vivax/keys.hpp"
#include "models/vivax/people.hpp"

namespace fadeout::individuals::vivax {

namespace {

using namespace schema;

constexpr auto parameters = parameters_with(joined(keys_of(keys::human), keys_of(keys::lags)));

// The efficacies are from Nekkab et al. (2021).
constexpr auto drug_keys = joined(keys_of(keys::drug), keys_of(keys::radical_cure));
constexpr std::array cq{0.899, 0.5, 5.0, 20.0};
constexpr std::array cq_pq{0.948, 0.5, 5.0, 20.0, 0.713, 10.0, 5.5};
constexpr std::array cq_tq{1.0, 0.5, 5.0, 20.0, 0.713, 5.0, 30.0};
constexpr std::array drug_presets{
    Preset{"CQ", cq},           Preset{"CQ+PQ", cq_pq}, Preset{"CQ+TQ", cq_tq}, Preset{"AL", al},
    Preset{"DHA-PQP", dha_pqp}, Preset{"SP-AQ", sp_aq}, Preset{"SP", sp}};
constexpr ProductKind drugs{"drug", drug_keys, drug_presets};
constexpr std::array products{&drugs};

constexpr std::array interventions{
    bed_nets,    spraying,       mass_treatment(drugs), case_treatment(drugs),
    importation, larval_control, case_detection(drugs)};

class OwnParasite final : public ParasiteWith<Vivax, Tables, Equilibrium> {
 public:
  using ParasiteWith::ParasiteWith;

  [[nodiscard]] double clearance_rate() const override {
    return 1 / values.hypnozoite_days + 1 / values.life_days;
  }
  [[nodiscard]] Effort effort(double eir) const override {
    return {0.1 + 0.8 * stable::pow(eir, 0.7), 1.2e7, 105};
  }
};

// The order is part of the formats.
Quantities own_series() {
  using namespace quantities;
  return {&true_prevalence,
          &clinical_incidence,
          &relapse_incidence,
          &reported_incidence,
          &hypnozoite_prevalence,
          &hypnozoite_batches,
          &eir,
          &net_use,
          &prevalence_by_age,
          &true_prevalence_by_age,
          &clinical_incidence_by_age};
}

}  // namespace

void read_parasite(const Inputs& in, Conditions& conditions) {
  const Vivax values = read_fields(in, keys::human);
  conditions.human = static_cast<const Human&>(values);
  conditions.parasite = {std::make_shared<const OwnParasite>(values)};
  conditions.entomology = read_fields(in, keys::lags, "", conditions.entomology);
}

Model model() {
  return {.schema = {.model = "vivax",
                     .parameters = parameters,
                     .vector = species_keys,
                     .interventions = interventions,
                     .transmission = transmission,
                     .capabilities = capabilities_with({Capability::relapses}),
                     .lacks = lacks,
                     .species = species,
                     .products = products,
                     .product = {&drugs, "CQ"}},
          .outcomes = {&quantities::clinical_cases, &quantities::starting_prevalence},
          .series = own_series(),
          .prevalence_steps = 1,
          .make_system = IndividualSystem<EventVillage<People>, read_parasite>::make,
          .since = surveillance_revision,
          .draws_spending = true};
}

}  // namespace fadeout::individuals::vivax
