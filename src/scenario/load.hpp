// Converts TOML to a Scenario and back.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "scenario/scenario.hpp"

namespace fadeout {

/// Reads a scenario for one of `models` and applies `overrides`, each KEY=VALUE. `path` names the
/// text in errors, and its folder is where tables are looked for. Each value is checked against its
/// own range; the model checks whether the values make sense together.
Scenario parse_scenario(std::string_view text, const std::filesystem::path& path,
                        std::span<const Schema* const> models,
                        std::span<const std::string> overrides = {}, TablesInMemory tables = {});

/// Reads the resolved text that a result or a shard stores, without checking it again.
Scenario parse_stored_scenario(std::string_view text, const std::string& source,
                               std::span<const Schema* const> models);

/// Returns the scenario in one canonical spelling, with its overrides and tables written in and
/// without its [fit] and [solve]. Parsing the text gives the same study, and equal studies give
/// equal texts.
std::string resolved_text(const Scenario& scenario);

/// Returns the [fit] table to append to the resolved text, without the name of its observations.
std::string fit_text(const Scenario& scenario);

/// Returns a [fit] table that says only how runs are observed, or nothing without a [fit].
std::string counting_text(const Scenario& scenario);

/// Returns the [solve] table to append to the resolved text.
std::string solve_text(const Scenario& scenario);

/// Returns the resolved text that the scenario would have with `output.compression = 0`. Journals
/// and shards are identified by it, since the level changes none of their numbers.
std::string without_compression(std::string resolved);

/// Returns the line that confirms keys, to put before the resolved text. It is kept apart so that
/// confirming a key does not turn a study into another.
std::string confirm_text(const Scenario& scenario);

}  // namespace fadeout
