// The parts of parse_scenario(). Each reads one TOML table into a scenario that has its slots.
#pragma once

#include <algorithm>
#include <filesystem>

#include "scenario/scenario.hpp"
#include "scenario/toml_reader.hpp"

namespace fadeout {

/// The top-level keys and the tables that hold for the whole study, and so cannot be swept.
inline const std::vector<std::string> setting_keys{
    "model",      "kernel",     "days", "replicates", "seed",
    "start_date", "start_year", "site", "confirm",    "title"};
inline const std::vector<std::string> setting_tables{"output", "estimator", "uncertainty", "fit"};

inline const std::vector<std::string> solve_keys{"key",     "min",    "max",
                                                 "outcome", "target", "tolerance"};
inline const std::vector<std::string> table_file_keys{"file", "columns", "where", "sheet",
                                                      "date_order"};

/// A table that may be split by site is in a file, or in `rows`, as a result stores it.
inline const std::vector<std::string> site_table_keys{"file",  "columns",    "where",
                                                      "sheet", "date_order", "rows"};

inline constexpr Parameter any_number{"", "", "", Kind::real, -unbounded};

inline bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

/// Reads every table whose numbers can be swept, and gives each of those numbers a slot. It adds
/// `presets` to the products that those tables name.
void read_sections(const Entry& root, const std::filesystem::path& folder,
                   std::span<const Preset* const> presets, Scenario& scenario);

/// Makes the checks that involve several tables, once all tables and overrides have been read, and
/// fills in the values that follow from them. A stored scenario has these values already.
void check_whole(Scenario& scenario);

/// Reads a table such as { distribution = "beta", alpha = 6, beta = 4 }, for a slot's key.
UncertainKey read_distribution(const Entry& entry, std::size_t slot, const Scenario& scenario);

/// Reads what posterior_text() wrote.
Posterior read_stored_posterior(const Entry& entry);

/// Gives each place a slot for the factor that calibration finds, if each is calibrated.
void add_factors_of_places(Scenario& scenario);

/// The part of that which concerns places. It includes their populations and starts.
void check_places(Scenario& scenario);

/// The part that concerns [burden].
void check_burden(Scenario& scenario);
/// Returns whether the seasons or a series overrule a slot on every day.
bool is_set_on_every_day(const Scenario& scenario, std::size_t slot);

/// Reads [[place]] or [places]. All shared slots must exist, with those of [calibrate] last; it
/// drops these unless the scenario or a place asks for calibration.
void read_places(const Entry& root, const std::filesystem::path& folder, Scenario& scenario);
/// Returns the number of a place. An unknown name is an InputError.
std::size_t known_place(const Scenario& scenario, std::string_view name, const Where& where);
/// Returns the places that an entry names, rising.
std::vector<std::size_t> read_place_list(const Entry& entry, const Scenario& scenario);
/// Returns the keys of [movement] that are not slots.
const std::vector<std::string>& movement_settings();
void read_movement(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);

/// Returns the keys of a [[series]] that are not slots.
const std::vector<std::string>& series_keys();

/// These read tables that may be split by site, so they must come after [points].
void read_all_series(const Entry& root, const std::filesystem::path& folder, Scenario& scenario);
void read_rounds(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario,
                 Intervention& intervention);
void read_demography(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);
void read_burden(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);
void read_targets(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);

void read_grid(const Entry& entry, Scenario& scenario);
void read_districts(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);
/// Reads [[strategy]]. It must come after every other table that varies a key.
void read_strategies(const Entry& entry, Scenario& scenario);
void read_solve(const Entry& entry, Scenario& scenario);
void read_uncertainty(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);
void read_draws(const std::filesystem::path& path, const TableChoices& choices, Scenario& scenario);
void read_fit(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario);
void read_estimator(const Entry& entry, Scenario& scenario);
void read_output(const Entry& entry, Scenario& scenario);

/// Returns why a text cannot serve as a name, or nothing if it can.
std::optional<std::string> objection_to_name(const std::string& name);

/// Returns the name that an entry gives, after checking it.
std::string name_in(const Entry& entry);

/// Reads `columns`, `where`, `sheet` and `date_order` from a table that names a file.
TableChoices read_table_choices(const Entry& table, const Scenario& scenario);

/// Warns if the days that an entry gives for `key` are all bare numbers that are years of the run.
void warn_of_year_as_day(const Entry& entry, const std::string& key, Scenario& scenario);

/// Warns if `days` is a bare number that could be the run's last year.
void warn_of_year_as_length(const Entry& entry, Scenario& scenario);

/// These read what an entry gives for a slot: numbers, dates, or the names of products.
double value_for(std::size_t slot, const Entry& entry, const Scenario& scenario);
std::vector<double> values_for(std::size_t slot, const Entry& entry, const Scenario& scenario);

/// Returns the slot that an entry of [grid], [uncertainty] or [fit] names. No key may be varied
/// twice.
std::size_t claim_slot(const Entry& entry, Scenario& scenario);

}  // namespace fadeout
