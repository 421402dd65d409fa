// The parts of parse_scenario(). Each reads one TOML table into a scenario that has its slots.
#pragma once

#include <filesystem>

#include "scenario/scenario.hpp"
#include "scenario/toml_reader.hpp"

namespace fadeout {

inline constexpr double max_points = 1e7;

/// The keys of a [[series]] that are not slots.
const std::vector<std::string>& series_keys();

void read_series(const Entry& entry, const std::filesystem::path& folder, const Scenario& scenario,
                 Series& series);
void read_grid(const Entry& entry, Scenario& scenario);
void read_uncertainty(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);
void read_fit(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);
void read_estimator(const Entry& entry, Scenario& scenario);
void read_output(const Entry& entry, Scenario& scenario);

DateOrder read_date_order(const Entry& table);

/// The slot that an entry of [grid] or [uncertainty] names. No key may be varied twice.
std::size_t claim_slot(const Entry& entry, Scenario& scenario);

}  // namespace fadeout
