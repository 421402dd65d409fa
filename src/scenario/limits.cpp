#include "scenario/limits.hpp"

#include <algorithm>
#include <array>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

using enum Capability;

/// A capability as users know it.
struct Feature {
  Capability capability;
  std::string_view name;
  std::array<std::string_view, 2> keys{};  ///< those that ask for it, each after its table
  std::string_view refusal{};              ///< It stands for "has no NAME".
  std::string_view reason{};               ///< It serves a model that gives none of its own.
};

constexpr std::string_view age_is_nothing =
    "age makes no difference in it, and age groups need a model in which it does";

constexpr std::array features{
    Feature{individual_kernel, "individual kernel"},
    Feature{binomial_kernel, "binomial kernel"},
    Feature{deterministic_kernel, "deterministic kernel"},
    Feature{fit, "likelihood fit", {"[fit]"}},
    Feature{bayesian_fit, "Bayesian fit", {"[fit]"}},
    Feature{drift, "drift", {"fit.drift"}},
    Feature{forecast, "forecast", {"method = \"posterior\""}},
    Feature{calibration, "calibration", {"[calibrate]"}, "cannot be calibrated"},
    Feature{splitting, "splitting"},
    Feature{districts, "districts", {"[points]"}},
    Feature{strategies, "strategies", {"[[strategy]]"}},
    Feature{places, "places"},
    Feature{given_start, "given start", {"initial.prevalence", "initial.cases"}},
    Feature{burn_in, "simulated burn-in", {"initial.burn_in_days"}},
    Feature{demography, "death rates by age", {"[demography]"}},
    Feature{unequal_exposure, "unequal exposure", {"parameters.exposure_cv"}},
    Feature{age_groups, "age groups", {"output.age_groups"}, "", age_is_nothing},
    Feature{single_ages, "single ages", {"output.age_groups"}},
    Feature{covert_infections, "covert infections", {"output.covert"}},
    Feature{reactive_interventions, "reactive interventions", {"intervention.trigger_cases"}},
    Feature{treatment_by_age, "treatment by age", {"intervention.min_age", "intervention.max_age"}},
    Feature{correlation, "correlation", {"intervention.correlation"}},
    Feature{never_treated, "share never treated", {"intervention.never_treated"}},
    Feature{protection, "protection", {"intervention.protection_days"}},
    Feature{suppression,
            "suppression",
            {"intervention.suppressed_share", "intervention.suppression_days"}},
    Feature{long_rounds, "long rounds", {"intervention.duration"}},
    Feature{overlapping_rounds, "overlapping long rounds"},
    Feature{survival_cuts, "survival cuts", {"intervention.survival_cut"}},
    Feature{follow_up, "follow-up", {"intervention.follow_up_days"}},
    Feature{importation_by_cases, "importation by cases", {"intervention.cases"}},
    Feature{surveillance,
            "reported cases",
            {"parameters.reporting", "intervention.tests_per_case"},
            "",
            "it has no clinical cases"},
    Feature{burden, "burden", {"[burden]"}},
    Feature{severe_disease,
            "deaths or DALYs",
            {"burden.value_per_daly", "burden.life_table"},
            "",
            "it has no severe disease"}};

/// The methods give these to every model.
constexpr Capabilities of_every_model{districts, strategies, forecast};

constexpr Lack whole_people{{single_ages},
                            "few people have exactly that age: give a range such as [3, 4]"};
constexpr Lack no_traits{{unequal_exposure, correlation, treatment_by_age, overlapping_rounds},
                         "it counts people and does not tell them apart"};
constexpr std::array individual_lacks{whole_people};
constexpr std::array binomial_lacks{Lack{{age_groups}, no_traits.reason}, whole_people, no_traits};
constexpr std::array deterministic_lacks{
    no_traits, Lack{{follow_up, reactive_interventions}, "it has no single cases to respond to"},
    Lack{{splitting}, "it never fades out"}};

/// By Kernel. A kernel has all other capabilities of its model.
constexpr std::array<std::span<const Lack>, 3> kernel_lacks{individual_lacks, binomial_lacks,
                                                            deterministic_lacks};

/// A capability that rules out others.
struct Conflict {
  Capability capability;
  Lack lack;
};

constexpr std::array conflicts{
    Conflict{fit,
             {{calibration, districts, strategies},
              "a fit is for one community under one campaign, and finds its own level of "
              "transmission; leave out [calibrate], [points] and [[strategy]], and add what you "
              "need to the fitted scenario. With method = \"bayesian\", the last two can stay"}},
    Conflict{
        fit,
        {{places, reactive_interventions},
         "a fit is for one community without places or reactive interventions; to match each "
         "place's prevalence, "
         "give it a calibrate.prevalence and use `fadeout run`, or give method = \"bayesian\""}},
    Conflict{bayesian_fit,
             {{calibration},
              "the fit finds its own level of transmission; leave out [calibrate], fit that key, "
              "and add the survey to the observations"}},
    Conflict{forecast,
             {{calibration, splitting, covert_infections},
              "each of its runs goes on from a past that was fitted without that; leave it out"}},
    Conflict{burden,
             {{splitting},
              "splitting is for a rare fade-out among the people simulated, and [burden] for the "
              "disease among those they stand for; leave out one of the two"}},
    Conflict{covert_infections,
             {{places, reactive_interventions},
              "covert infections are followed only in one community with planned rounds; leave it "
              "out"}}};

const Feature& feature_of(Capability capability) {
  return *std::ranges::find(features, capability, &Feature::capability);
}

const Lack* find_lack(std::span<const Lack> lacks, Capability wanted) {
  const auto found =
      std::ranges::find_if(lacks, [&](const Lack& one) { return one.lacked.has(wanted); });
  return found == lacks.end() ? nullptr : &*found;
}

bool is_kernel(Capability capability) { return capability <= deterministic_kernel; }

bool model_has(const Schema& model, Capability wanted) {
  return model.capabilities.has(wanted) || of_every_model.has(wanted);
}

bool has_type(const Schema& model, std::string_view type) {
  return std::ranges::count(model.interventions, type, &InterventionType::name) > 0;
}

std::string_view why_model_lacks(const Schema& model, const Feature& feature) {
  const Lack* lack = find_lack(model.lacks, feature.capability);
  return lack != nullptr ? lack->reason : feature.reason;
}

/// Returns advice such as `; use kernel = "individual" or "binomial"`, or nothing without choices.
std::string advice_to_use(std::string_view key, std::vector<std::string> choices) {
  for (std::string& choice : choices) choice = toml_string(choice);
  return choices.empty() ? "" : fmt::format("; use {} = {}", key, listed(choices));
}

template <class Suits>
std::vector<std::string> models_that(const Scenario& scenario, const Suits& suits) {
  std::vector<std::string> names;
  for (const Schema* model : scenario.models) {
    if (suits(*model)) names.emplace_back(model->model);
  }
  return names;
}

/// Names the model's kernels that do not lack the capability.
std::string advice_on_kernels(const Schema& model, Capability wanted) {
  std::vector<std::string> names;
  for (std::size_t kernel = 0; kernel < kernel_lacks.size(); ++kernel) {
    if (model_has(model, Capability(kernel)) && find_lack(kernel_lacks[kernel], wanted) == nullptr)
      names.push_back(kernel_names[kernel]);
  }
  return advice_to_use("kernel", std::move(names));
}

[[noreturn]] void refuse_feature(const Where& where, std::string_view subject,
                                 const std::string& owner, const Feature& feature,
                                 std::string_view reason, const std::string& advice) {
  reject(where, "{}{}the {} {}{}{}{}", subject, subject.empty() ? "" : ": ", owner,
         feature.refusal.empty() ? fmt::format("has no {}", feature.name) : feature.refusal,
         reason.empty() ? "" : ", because ", reason, advice);
}

/// Returns the capabilities that a scenario asks for by its tables.
Capabilities asked_by_tables(const Scenario& scenario) {
  Capabilities asked{Capability(scenario.kernel)};
  const auto is_given = [&](const Parameter& key) {
    return scenario.has_value_anywhere(scenario.initial.slot(key).value());
  };
  if (scenario.calibrates()) asked |= {calibration};
  if (scenario.estimator.splitting) asked |= {splitting};
  if (!scenario.districts.names.empty()) asked |= {districts};
  if (!scenario.strategies.empty()) asked |= {strategies};
  if (!scenario.places.empty()) asked |= {places};
  if (scenario.output.covert && scenario.uncertainty.sampling == Sampling::posterior)
    asked |= {covert_infections};
  if (!scenario.equilibrium || is_given(keys::prevalence) || is_given(keys::cases))
    asked |= {given_start};
  if (scenario.has_reactive_intervention()) asked |= {reactive_interventions};
  return asked;
}

void require_without_conflict(const Scenario& scenario, Capability wanted, const Where& where) {
  require_of_model(scenario, wanted, where);
  const Capabilities asked = asked_by_tables(scenario);
  for (const auto& [capability, lack] : conflicts) {
    for (const Feature& other : features) {
      if (capability != wanted || !lack.lacked.has(other.capability) ||
          !asked.has(other.capability))
        continue;
      reject(where, "{} is not available with {}, because {}", feature_of(wanted).keys[0],
             other.name, lack.reason);
    }
  }
}

/// Lists a feature's keys as a scenario has them under their tables.
std::string keys_text(const Feature& feature) {
  std::string text;
  for (std::string_view key : feature.keys) {
    if (key.starts_with("intervention.") || key.starts_with("parameters."))
      key.remove_prefix(key.find('.') + 1);
    if (!key.empty()) text += fmt::format("{}{}", text.empty() ? "" : ", ", key);
  }
  return text;
}

}  // namespace

bool can(const Scenario& scenario, Capability wanted) {
  return model_has(*scenario.schema, wanted) &&
         find_lack(kernel_lacks[static_cast<std::size_t>(scenario.kernel)], wanted) == nullptr;
}

void require_of_model(const Scenario& scenario, Capability wanted, const Where& where,
                      std::string_view subject) {
  const Schema& model = *scenario.schema;
  if (model_has(model, wanted)) return;
  const Feature& feature = feature_of(wanted);
  // A reason that has advice of its own needs no other model.
  const std::string_view reason = why_model_lacks(model, feature);
  const auto has_it = [&](const Schema& other) { return model_has(other, wanted); };
  refuse_feature(where, subject, fmt::format("{} model", model.model), feature, reason,
                 is_kernel(wanted) ? advice_on_kernels(model, wanted)
                 : reason.find(';') == std::string_view::npos
                     ? advice_to_use("model", models_that(scenario, has_it))
                     : "");
}

void require(const Scenario& scenario, Capability wanted, const Where& where,
             std::string_view subject) {
  require_of_model(scenario, wanted, where, subject);
  const auto kernel = static_cast<std::size_t>(scenario.kernel);
  if (const Lack* lack = find_lack(kernel_lacks[kernel], wanted)) {
    refuse_feature(where, subject, kernel_names[kernel] + " kernel", feature_of(wanted),
                   lack->reason, advice_on_kernels(*scenario.schema, wanted));
  }
}

void refuse_key_of_other_parasite(const Scenario& scenario, std::string_view key,
                                  const Where& where) {
  const std::string_view name = key.substr(key.rfind('.') + 1);
  const auto has_it = [&](const Schema& model) {
    const auto is_in = [&](ParameterTable table) {
      return std::ranges::count(table, name, &Parameter::key) > 0;
    };
    return model_has(model, surveillance) &&
           (is_in(model.parameters) ||
            std::ranges::any_of(model.products, is_in, &ProductKind::parameters));
  };
  if (!model_has(*scenario.schema, surveillance) || has_it(*scenario.schema)) return;
  for (const std::string& other : models_that(scenario, has_it)) {
    reject(where,
           "'{}' is a key of the {} model, which is for another parasite; the {} model has no such "
           "thing, and `fadeout keys {}` lists what it has",
           name, other, scenario.schema->model, scenario.schema->model);
  }
}

void require_for_key(const Scenario& scenario, std::string_view key, const Where& where) {
  refuse_key_of_other_parasite(scenario, key, where);
  for (const Feature& feature : features) {
    if (std::ranges::count(feature.keys, key) > 0)
      require_of_model(scenario, feature.capability, where, key.substr(key.find('.') + 1));
  }
}

void require_intervention(const Scenario& scenario, std::string_view type, const Where& where) {
  const Schema& model = *scenario.schema;
  if (model.interventions.empty()) reject(where, "the {} model has no interventions", model.model);
  const std::vector<std::string> others =
      models_that(scenario, [&](const Schema& other) { return has_type(other, type); });
  if (has_type(model, type) || others.empty()) return;
  std::vector<std::string> types;
  types.reserve(model.interventions.size());
  for (const InterventionType& own : model.interventions) types.emplace_back(own.name);
  reject(where,
         "type = \"{}\": the {} model has no {}, only {}; this type needs another model, such as "
         "\"{}\"",
         type, model.model, replaced(std::string(type), "_", " "), listed(types, "and"), others[0]);
}

void require_for_tables(const Scenario& scenario) {
  const Capabilities asked = asked_by_tables(scenario);
  for (const Feature& feature : features) {
    const Capability wanted = feature.capability;
    if (!asked.has(wanted)) continue;
    const Where where = wanted == given_start   ? scenario.initial.where
                        : wanted == calibration ? scenario.calibration.where
                                                : Where{scenario.source};
    // Only a setting shows whether an intervention reacts, and the planner then asks the kernel.
    (wanted == reactive_interventions ? require_of_model : require)(scenario, wanted, where, "");
  }
}

void require_for_fit(const Scenario& scenario) {
  if (!scenario.fit || scenario.fit->keys.empty()) {
    reject({scenario.source},
           "there is nothing to fit; add [fit] with observations, and [fit.parameters]");
  }
  const FitRequest& request = *scenario.fit;
  require_without_conflict(scenario, request.is_bayesian ? bayesian_fit : fit, request.where);
}

void require_for_forecast(const Scenario& scenario) {
  require_of_model(scenario, bayesian_fit, scenario.uncertainty.where);
  require_without_conflict(scenario, forecast, scenario.uncertainty.where);
}

void require_for_output(const Scenario& scenario) {
  const Where where{scenario.source};
  if (!scenario.output.age_groups.empty())
    require_of_model(scenario, age_groups, where, "output.age_groups");
  if (scenario.has_burden()) require_without_conflict(scenario, burden, scenario.burden.where);
  if (scenario.output.covert) require_without_conflict(scenario, covert_infections, where);
}

std::vector<Limit> all_limits(std::span<const Schema* const> models) {
  std::vector<Limit> limits;
  const auto add = [&](std::string_view with, const Feature& feature, std::string_view reason) {
    limits.push_back(
        {std::string(with), std::string(feature.name), keys_text(feature), std::string(reason)});
  };
  const auto add_lack = [&](std::string_view with, const Lack& lack) {
    for (const Feature& feature : features) {
      if (lack.lacked.has(feature.capability)) add(with, feature, lack.reason);
    }
  };
  for (const Schema* model : models) {
    for (const Feature& feature : features) {
      if (!model_has(*model, feature.capability))
        add(model->model, feature, why_model_lacks(*model, feature));
    }
    std::set<std::string_view> listed_types;
    for (const Schema* other : models) {
      for (const InterventionType& type : other->interventions) {
        if (!has_type(*model, type.name) && listed_types.insert(type.name).second)
          limits.push_back({std::string(model->model), replaced(std::string(type.name), "_", " ")});
      }
    }
  }
  for (std::size_t kernel = 0; kernel < kernel_lacks.size(); ++kernel) {
    for (const Lack& lack : kernel_lacks[kernel]) add_lack(kernel_names[kernel], lack);
  }
  for (const auto& [capability, lack] : conflicts) add_lack(feature_of(capability).name, lack);
  return limits;
}

}  // namespace fadeout
