#include "methods/ensemble/record_name.hpp"

#include <bit>

#include "parallel/records.hpp"

namespace fadeout {
namespace {

// All but the key and the patch share one word. From its lowest bit, that holds the draws, the held
// replicates, the flags, the content, and a 1 that no position of a point has.
constexpr int held_shift = 36;
constexpr int flags_shift = 56;
constexpr int content_shift = 60;
constexpr std::uint64_t by_content = std::uint64_t{1} << 63;
constexpr std::array name_flags{&RecordName::has_tally, &RecordName::holds_all,
                                &RecordName::is_precise};

constexpr std::uint64_t bits_between(std::uint64_t word, int low, int high) {
  return word >> low & ((std::uint64_t{1} << (high - low)) - 1);
}

}  // namespace

RecordName RecordName::of(Content content, const Experiment& experiment, std::uint64_t key,
                          const Patch& patch) {
  return {content, key, patch,
          bits_between(experiment.fingerprint_of_draws(patch.samples), 0, held_shift)};
}

std::optional<RecordName> RecordName::unpacked(const Block& block) {
  const std::uint64_t word = block.points.first;
  if (word < by_content) return std::nullopt;
  RecordName name{static_cast<Content>(bits_between(word, content_shift, 63)),
                  block.points.count,
                  {block.samples, block.replicates},
                  bits_between(word, 0, held_shift),
                  bits_between(word, held_shift, flags_shift)};
  for (int bit = flags_shift; const auto flag : name_flags) name.*flag = (word >> bit++ & 1) != 0;
  return name;
}

Block RecordName::packed() const {
  std::uint64_t word = by_content |
                       std::uint64_t{static_cast<std::uint8_t>(content)} << content_shift |
                       held_replicates << held_shift | draws;
  for (int bit = flags_shift; const auto flag : name_flags)
    word |= std::uint64_t{this->*flag ? 1U : 0U} << bit++;
  return {{word, key}, patch.samples, patch.replicates};
}

std::uint64_t key_of_point(const Experiment& experiment, std::size_t point) {
  const std::uint64_t own = experiment.fingerprint_of_point(point);
  if (!experiment.is_sequential()) return own;
  return mixed(mixed(own, experiment.fingerprint_of_draws(experiment.all_runs().samples)),
               std::bit_cast<std::uint64_t>(experiment.scenario.estimator.precision));
}

Block name_of_indices(const Experiment& experiment, std::size_t point, std::uint64_t key,
                      std::uint64_t replicates, std::size_t outcome) {
  // A gain depends on the first strategy too.
  if (outcome >= experiment.outputs.outcomes.size())
    key = mixed(mixed(key, key_of_point(experiment, experiment.design.layout().under(0, point))),
                experiment.waves().back());
  return RecordName::of(Content::indices, experiment,
                        mixed(mixed(key, experiment.scenario.seed), outcome),
                        {experiment.all_runs().samples, {0, replicates}})
      .packed();
}

Block name_of_calibration_run(std::uint64_t key, const FactorTrial& trial, std::uint64_t run) {
  if (is_set(trial.people)) key = mixed(key, static_cast<std::uint64_t>(trial.people));
  return RecordName{Content::calibration_run,
                    checksum(std::as_bytes(std::span(trial.factors)), key),
                    {{}, {run, 1}}}
      .packed();
}

}  // namespace fadeout
