#include "study/output.hpp"

#include "methods/ensemble/point_data_sets.hpp"
#include "results/hdf5/reader.hpp"
#include "scenario/text.hpp"

namespace fadeout {

std::string shard_label(const Shard& shard) {
  return shard.count == 0 ? "" : fmt::format("{}/{}", shard.index, shard.count);
}

bool is_finished(const std::filesystem::path& output, const std::string& resolved_text, Shard shard,
                 int revision) {
  std::error_code ignored;
  // An empty file, as mktemp leaves, holds nothing to lose.
  if (!is_regular_file(output, ignored) || is_empty(output, ignored)) return false;
  constexpr std::string_view remedy = "choose another output, or replace it with --force";
  std::string holds;
  std::string_view other_remedy;
  try {
    const Hdf5Reader file(output);
    const std::string label = file.find_attribute("shard").value_or("");
    if (file.attribute("scenario") != resolved_text) {
      holds = "the results of another scenario";
      if (shard.count == 0 && file.has(kept_data_set))
        other_remedy =
            "\n  `fadeout run --extend` keeps what still holds of it, and runs only what is new";
    } else if (label != shard_label(shard)) {
      holds = label.empty() ? "the whole study" : "shard " + label;
    } else if (parse_number(file.attribute("results_revision")).value_or(unbounded) > revision) {
      holds = fmt::format(
          "this scenario as run by fadeout {} with results revision {}, whose results differ",
          file.attribute("fadeout_version"), file.attribute("results_revision"));
    }
  } catch (const Hdf5LockError&) {
    throw;  // The file may be whole, so the user must not be advised to replace it.
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}\n  it exists and is left as it is; {}", error.what(), remedy));
  }
  if (!holds.empty())
    reject({output.string()}, "this file exists and holds {}; {}{}", holds, remedy, other_remedy);
  return true;
}

void refuse_same_file(const std::filesystem::path& output, const std::filesystem::path& input) {
  std::error_code ignored;
  if (equivalent(output, input, ignored)) {
    reject({output.string()}, "this is an input of the command; choose another output");
  }
}

void refuse_overwriting_inputs(const std::filesystem::path& output, const Scenario& scenario) {
  refuse_same_file(output, scenario.source);
  for (const std::filesystem::path& table : scenario.tables) refuse_same_file(output, table);
}

}  // namespace fadeout
