// What may be done to a file that is already under the output's name.
#pragma once

#include <filesystem>
#include <string>

#include "parallel/block.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

/// "K/N", or empty for a whole study.
std::string shard_label(const Shard& shard);

/// Whether `output` already holds this very result, of results revision `revision` or an earlier
/// one. If something else is there, an InputError.
bool is_finished(const std::filesystem::path& output, const std::string& resolved_text, Shard shard,
                 int revision);

/// Throws InputError if writing `output` would destroy `input`.
void refuse_same_file(const std::filesystem::path& output, const std::filesystem::path& input);

/// Does the same for the scenario's own file and for every table that it names.
void refuse_overwriting_inputs(const std::filesystem::path& output, const Scenario& scenario);

}  // namespace fadeout
