// Checks that keep a command from overwriting a file that it should not.
#pragma once

#include <filesystem>
#include <string>

#include "parallel/block.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

/// Returns "K/N", or an empty string for a whole study.
std::string shard_label(const Shard& shard);

/// Returns whether `output` already holds this result, from results revision `revision` or an
/// earlier one. Throws InputError if it holds something else.
bool is_finished(const std::filesystem::path& output, const std::string& resolved_text, Shard shard,
                 int revision);

/// Throws InputError if writing `output` would destroy `input`.
void refuse_same_file(const std::filesystem::path& output, const std::filesystem::path& input);

/// Throws InputError if writing `output` would destroy the scenario's file or a table that it
/// names.
void refuse_overwriting_inputs(const std::filesystem::path& output, const Scenario& scenario);

}  // namespace fadeout
