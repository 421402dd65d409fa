#include "methods/fingerprints.hpp"

#include <bit>

#include "methods/calibration/by_simulation.hpp"
#include "parallel/records.hpp"
#include "scenario/load.hpp"
#include "scenario/targets.hpp"
#include "simulation/keys.hpp"
#include "simulation/rounds.hpp"

namespace fadeout {
namespace {

std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xBF58'476D'1CE4'E5B9ULL;
  bits = (bits ^ bits >> 27) * 0x94D0'49BB'1331'11EBULL;
  return bits ^ bits >> 31;
}

bool names_products_by_round(const Scenario& scenario) {
  for (std::size_t slot = 0; slot < scenario.shared_slots; ++slot) {
    if (scenario.names_own_product(slot) && is_set(scenario.slots[slot].highest_in_table))
      return true;
  }
  return false;
}

/// Returns a checksum of each district's own rows, and perhaps of all its rows of [burden].
std::vector<std::uint64_t> district_fingerprints(const Scenario& scenario, bool with_burden) {
  std::vector<std::uint64_t> sums(std::max<std::size_t>(scenario.districts.names.size(), 1));
  for (const Section* section : scenario.sections_with_tables()) {
    const SiteTable& table = section->table;
    const bool is_split = table.split() == Split::districts;
    const bool is_of_burden = section == &scenario.burden || section == &scenario.life_table;
    if (is_of_burden ? !with_burden : !is_split) continue;
    for (std::size_t district = 0; district < sums.size(); ++district) {
      for (const std::vector<double>& column : table.sites()[is_split ? district : 0])
        sums[district] =
            mixed(sums[district], checksum(std::as_bytes(std::span(column)), column.size()));
    }
  }
  return sums;
}

/// Whatever the scenario's text says is covered, unless it is taken out here. So a new key is
/// covered without further work.
std::uint64_t model_fingerprint(const Scenario& scenario) {
  Scenario bare = scenario;
  std::ranges::fill(bare.values, unset);
  bare.title.clear();
  bare.replicates = 0;
  if (!names_products_by_round(scenario)) bare.products.clear();
  bare.districts = {};
  bare.strategies.clear();
  bare.grid.clear();
  bare.uncertainty = {};
  bare.estimator = {};
  bare.output = {};
  bare.burden = {};
  bare.life_table = {};
  bare.movement.links.clear();
  std::uint64_t sum = checksum(std::as_bytes(std::span(scenario.movement.links)),
                               fingerprint_of(resolved_text(bare)));
  // These follow from the values of any one point, and choose the kernel for all.
  sum = mixed(sum, scenario.calibrates_each_place() ? 1 : 0);
  // It sets the length of every district's fit.
  sum += most_targets(scenario);
  for (const Intervention& one : scenario.interventions)
    sum = mixed(sum, scenario.is_reactive(one) ? 1 : 0);
  return sum;
}

void leave_out(const Section& section, std::vector<std::uint8_t>& is_left_out) {
  std::ranges::fill(std::span(is_left_out).subspan(section.first_slot, section.parameters.size()),
                    1);
}

}  // namespace

std::uint64_t mixed(std::uint64_t first, std::uint64_t second) {
  return scrambled(scrambled(first + 0x9E37'79B9'7F4A'7C15ULL) ^ second);
}

std::uint64_t fingerprint_of(std::string_view text) {
  return checksum(std::as_bytes(std::span(text)), 0);
}

Fingerprints::Fingerprints(const Scenario& scenario)
    : scenario_(scenario),
      model_(model_fingerprint(scenario)),
      districts_(district_fingerprints(scenario, true)),
      districts_to_calibrate_(scenario.has_burden() ? district_fingerprints(scenario, false)
                                                    : districts_),
      left_out_of_setting_(scenario.slots.size()) {
  for (const Slot& slot : scenario.slots) keys_.push_back(fingerprint_of(slot.key));
  // A product counts through the keys that name it.
  if (!names_products_by_round(scenario)) {
    for (const Product& product : scenario.products) leave_out(product, left_out_of_setting_);
  }
  leave_out(scenario.whereabouts, left_out_of_setting_);
  if (scenario.fit) leave_out(scenario.fit->counting, left_out_of_setting_);
  // A district counts through the checksum of its posterior, and not by its position.
  if (scenario.uncertainty.posterior) left_out_of_setting_[scenario.uncertainty.draw_slot + 1] = 1;
  left_out_of_calibration_ = left_out_of_setting_;
  leave_out(scenario.burden, left_out_of_calibration_);
  for (std::size_t slot = 0; slot < scenario.shared_slots; ++slot) {
    if (is_cost(scenario.slots[slot].parameter)) left_out_of_calibration_[slot] = 1;
  }
}

std::uint64_t Fingerprints::of_value(std::size_t slot, double value) const {
  return is_set(value) ? scrambled(keys_[slot] ^ scrambled(std::bit_cast<std::uint64_t>(value)))
                       : 0;
}

std::uint64_t Fingerprints::sum_of(Values values, const std::vector<std::uint8_t>& is_left_out,
                                   std::span<const std::uint64_t> districts) const {
  std::uint64_t sum = 0;
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    if (!is_set(values[slot]) || is_left_out[scenario_.shared_slot(slot)] != 0) continue;
    if (!scenario_.names_own_product(slot)) {
      sum += of_value(slot, values[slot]);
      continue;
    }
    const Product& product = scenario_.products[static_cast<std::size_t>(values[slot])];
    std::uint64_t own = fingerprint_of(product.name);
    for (std::size_t key = product.first_slot; product.holds(key); ++key) {
      own += of_value(key, values[key]);
      for (const std::size_t of_place : scenario_.slots[key].replaced_by)
        own += of_value(of_place, values[of_place]);
    }
    sum += mixed(keys_[slot], own);
  }
  const auto slot = scenario_.whereabouts.slot(keys::district_number);
  sum += districts[slot ? static_cast<std::size_t>(values[*slot]) : 0];
  return mixed(model_, sum);
}

std::uint64_t Fingerprints::of_setting(Values values) const {
  return sum_of(values, left_out_of_setting_, districts_);
}

std::uint64_t Fingerprints::of_calibration(Values values) const {
  const double day = last_target_day(scenario_, values);
  const bool is_simulated = calibrates_by_simulation(scenario_);
  std::vector<std::uint8_t> is_left_out = left_out_of_calibration_;
  // The equilibrium is that of a large community without interventions. In a region, and in a
  // simulation, the number of people matters.
  if (!is_set(day)) leave_out(scenario_.initial, is_left_out);
  if (!is_set(day) && scenario_.places.empty() && !is_simulated)
    leave_out(scenario_.top, is_left_out);
  for (const Intervention& one : scenario_.interventions) {
    const auto is_later = [&] {
      return !scenario_.is_set_by_a_place(one.slot(keys::start).value()) &&
             one.table.split() != Split::places && first_day({scenario_, one, values}, one) > day;
    };
    if (is_set(day) && (!is_simulated || !is_later())) continue;
    leave_out(one, is_left_out);
    for (const Section& species : one.by_species) leave_out(species, is_left_out);
  }
  return sum_of(values, is_left_out, districts_to_calibrate_);
}

}  // namespace fadeout
