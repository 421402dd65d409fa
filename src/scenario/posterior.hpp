// What a forecast needs of a Bayesian fit: draws of the keys, and a past for each.
#pragma once

#include "scenario/scenario.hpp"

namespace fadeout {

/// All that decides a setting's runs up to some day, by the names that users know. Stored forecasts
/// hold these, so a release must not rename a part or work it out in another way.
using Past = std::map<std::string, double>;

struct DistrictPosterior {
  std::string name;        ///< It is empty without districts.
  std::uint64_t id = 0;    ///< a checksum of the whole fit, below 2^52
  std::uint64_t seed = 0;  ///< of its filters
  std::vector<int> days;   ///< those that have an observation
  Past past;               ///< with the first draw's values

  std::vector<std::vector<double>> values;  ///< by key, and then by draw
  // These are by draw. Each has one run of its filter, drawn by the last weights.
  std::vector<std::uint64_t> filters;  ///< the `sample` of the filter's keys
  /// The positions in the filter that the run's ancestors had, up to each of the days.
  std::vector<std::vector<std::uint32_t>> lineages;
  std::vector<double> checks;  ///< the run's cases and prevalence on the last of the days, added up
};

struct Posterior {
  std::vector<std::string> keys;
  std::map<std::string, double> fixed;  ///< the keys of [fit] that were given and not fitted
  std::vector<DistrictPosterior> districts;

  [[nodiscard]] std::size_t draws() const { return districts[0].filters.size(); }
};

/// Makes a scenario with method = "posterior" draw from this one. The scenario keeps the districts
/// that it has, in their order, and the draws that it asks for. Throws InputError if the two do not
/// go together.
void adopt_posterior(Scenario& scenario, const Posterior& posterior);

/// Puts a draw's values into the slots of a scenario that has adopted a posterior.
void apply_draw(const Scenario& scenario, std::size_t district, std::size_t draw,
                std::span<double> values);

struct PosteriorDraw {
  std::size_t district;
  std::size_t draw;
};

/// Returns the draw that was applied to the values.
PosteriorDraw draw_in(const Scenario& scenario, Values values);

/// Returns that draw's value for a key of [fit], such as `reporting`.
double fit_value_in(const Scenario& scenario, Values values, const Parameter& key);

/// Returns whether a key only says which draw a setting has.
bool is_posterior_mark(const Parameter* key);

/// Returns the table [uncertainty.posterior], in which a resolved text holds it.
std::string posterior_text(const Posterior& posterior);

}  // namespace fadeout
