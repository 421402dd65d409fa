// What cannot be used together. Every such refusal, and the list in the manual, comes from the
// capabilities that the models and kernels declare.
#pragma once

#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

/// Returns whether the scenario's model has a capability, on the scenario's kernel.
bool can(const Scenario& scenario, Capability wanted);

/// Throws InputError unless can(). The message gives the reason, and the kernels or models that
/// would do. It starts with `subject`, which is the input that asks, such as "mda.max_age = 10".
void require(const Scenario& scenario, Capability wanted, const Where& where,
             std::string_view subject = "");

/// Does the same for work that chooses its own kernel, so that only the model counts.
void require_of_model(const Scenario& scenario, Capability wanted, const Where& where,
                      std::string_view subject = "");

/// Refuses the key, such as "intervention.duration", if it asks for a capability that the model
/// lacks. It is for keys that the model does not know.
void require_for_key(const Scenario& scenario, std::string_view key, const Where& where);

/// Refuses a type of intervention that only other models have.
void require_intervention(const Scenario& scenario, std::string_view type, const Where& where);

/// Requires what the scenario's tables ask for, whatever the values of its settings. That leaves
/// out [fit] and [output], which not every command uses.
void require_for_tables(const Scenario& scenario);
void require_for_fit(const Scenario& scenario);
void require_for_forecast(const Scenario& scenario);
void require_for_output(const Scenario& scenario);

/// One pair that is refused.
struct Limit {
  std::string with;  ///< a model, a kernel or a capability
  std::string cannot_use;
  std::string keys;  ///< those that ask for it, with commas between them
  std::string reason;
};

std::vector<Limit> all_limits(std::span<const Schema* const> models);

/// Throws InputError if an unknown key is one that the model of another parasite has.
void refuse_key_of_other_parasite(const Scenario& scenario, std::string_view key,
                                  const Where& where);

}  // namespace fadeout
