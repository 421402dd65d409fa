// A scenario as validated values. Every number that can be swept lives in one flat array, so a
// design point is a copy of that array with some entries replaced.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scenario/remarks.hpp"
#include "scenario/requests.hpp"
#include "scenario/revisions.hpp"
#include "scenario/sections.hpp"

namespace fadeout {

enum class Kernel : std::uint8_t { individual, binomial, deterministic };
inline const std::vector<std::string> kernel_names{"individual", "binomial", "deterministic"};

struct Scenario {
  // These are defined out of line, which halves the time to compile a file that copies a scenario.
  Scenario();
  Scenario(const Scenario& other);
  Scenario(Scenario&& other) noexcept;
  Scenario& operator=(const Scenario& other);
  Scenario& operator=(Scenario&& other) noexcept;
  ~Scenario();

  std::string source;
  /// Whether it was read from a result or a shard. The release that wrote the file accepted it, so
  /// it is not checked again: the checks may have grown stricter since.
  bool is_stored = false;
  std::string title;
  const Schema* schema = nullptr;
  std::span<const Schema* const> models;  ///< all that the program has, for advice
  Kernel kernel = Kernel::individual;
  int days = 0;
  std::uint64_t replicates = 0;
  std::uint64_t seed = 0;
  std::optional<StartDate> start_date;  ///< from the key of that name, or from `start_year`
  std::string site;                     ///< the site whose series apply
  /// The user chose none of several sites, as a fit allows, so the first is used.
  bool site_is_assumed = false;
  bool equilibrium = false;
  /// The results revision to reproduce. It is not part of the scenario's text.
  int revision = latest_revision;
  /// Whether its runs are to pause. That is not part of its text either.
  bool pauses = false;

  std::vector<Slot> slots;
  std::vector<double> values;
  Section top;
  Section parameters;
  Section initial;
  Section burn_in;  ///< It has no slot unless the model has a burn-in.
  std::vector<Section> vectors;
  std::vector<Product> products;
  std::vector<Season> seasons;
  std::vector<Series> series;
  std::vector<Intervention> interventions;

  Section demography;  ///< It has no slots, but may have a table.
  Burden burden;
  Section life_table;  ///< It has no slots, but may have a table.
  /// The slots that hold the numbers of a setting's district and place, for the tables by site. No
  /// user can set them.
  Section whereabouts;

  Section calibration;   ///< It has no slots without [calibrate].
  Section transmission;  ///< It holds the slot in which calibration leaves its factor.

  std::vector<Place> places;                         ///< empty: one community
  std::map<std::string, std::size_t> place_numbers;  ///< by plain name
  /// The slots before this one belong to the tables above, and every place starts from them.
  std::size_t shared_slots = 0;
  Movement movement;
  Districts districts;
  std::vector<Strategy> strategies;
  std::vector<Axis> grid;
  Uncertainty uncertainty;
  Estimator estimator;
  Output output;
  std::optional<FitRequest> fit;
  std::optional<SolveRequest> solve;

  std::vector<std::filesystem::path> tables;  ///< the files that it names
  TablesInMemory tables_in_memory;
  Remarks remarks;
  /// Checks of a table that must wait until all the scenario's values are known.
  std::vector<std::function<void(Scenario&)>> last_checks;

  /// Returns how many ordinary runs a replicate has. Under splitting a replicate is a whole repeat,
  /// and they are its first generation.
  [[nodiscard]] std::uint64_t runs_in_replicate() const {
    if (!estimator.splitting) return 1;
    return revision >= inference_revision ? estimator.particles : 0;
  }

  /// Throws InputError about input that can be read but is not allowed, unless `is_stored`.
  template <class... Args>
  void refuse(const Where& where, fmt::format_string<Args...> format, Args&&... args) const {
    if (!is_stored) reject(where, format, std::forward<Args>(args)...);
  }

  /// Returns the slot of a key. An unknown key is an InputError at `where` that suggests the
  /// nearest one.
  [[nodiscard]] std::size_t slot_named(const std::string& key, const Where& where) const;

  /// The same, but it also knows a place's key, such as `north.population`. It adds a slot for one
  /// that the place has no value for yet.
  std::size_t slot_for(const std::string& key, const Where& where);
  /// Returns the slot in which a place has its own value for a shared slot, and adds it if need be.
  std::size_t own_slot(std::size_t place, std::size_t shared, const Where& where);
  /// Returns the shared slot that a place's own one replaces, or else the slot itself.
  [[nodiscard]] std::size_t shared_slot(std::size_t slot) const {
    return slots[slot].replaces.value_or(slot);
  }
  [[nodiscard]] std::optional<std::size_t> place_named(std::string_view name) const;
  /// Splits a key such as `north.population` into its place and its shared slot. It returns nothing
  /// unless the key starts with a place's name.
  [[nodiscard]] std::optional<std::pair<std::size_t, std::size_t>> split_place_key(
      const std::string& key, const Where& where) const;

  /// Returns the slot of `season` that replaces a slot of [parameters] or of a [[vector]], if there
  /// is one.
  [[nodiscard]] std::optional<std::size_t> seasonal_slot(const Season& season,
                                                         std::size_t slot) const;

  /// Returns whether the points, a strategy, the grid, the uncertainty or the fit gives a slot its
  /// values.
  [[nodiscard]] bool is_varied(std::size_t slot) const { return !varied_by(slot).empty(); }

  /// Names what varies a slot, as in "the grid", or returns an empty text.
  [[nodiscard]] std::string_view varied_by(std::size_t slot) const;

  /// Returns whether a slot has a value from anywhere, at one point at least.
  [[nodiscard]] bool has_value(std::size_t slot) const;

  /// Returns a value as a scenario spells it, which is a name for a key such as `drug`.
  [[nodiscard]] std::string value_text(std::size_t slot, double value) const;
  [[nodiscard]] bool names_product(std::size_t slot) const {
    return slots[slot].parameter->kind == Kind::product;
  }
  /// Returns whether its value is a position in `products`.
  [[nodiscard]] bool names_own_product(std::size_t slot) const {
    return names_product(slot) && slots[slot].parameter->choices.empty();
  }

  /// Returns whether a value of a slot leaves an intervention with nothing to do.
  [[nodiscard]] bool switches_off(std::size_t slot, double value) const;
  /// Returns whether a strategy's value does so in the places with a value of their own too. A
  /// coverage of 0 does not, since it is the way to treat those places alone.
  [[nodiscard]] bool switches_off_everywhere(std::size_t slot, double value) const {
    return value == 0 && slots[slot].parameter->key == "rounds";
  }

  /// Returns whether any place has a value of its own for a shared slot.
  [[nodiscard]] bool is_set_by_a_place(std::size_t slot) const;
  [[nodiscard]] bool has_value_anywhere(std::size_t slot) const {
    return has_value(slot) || is_set_by_a_place(slot);
  }
  [[nodiscard]] bool has_movement() const { return !movement.parameters.empty(); }
  [[nodiscard]] bool is_reactive(const Intervention& one) const;
  [[nodiscard]] bool has_reactive_intervention() const;
  /// Returns whether it runs as a region. A community with a reactive intervention is a region of
  /// one place.
  [[nodiscard]] bool is_region() const { return !places.empty() || has_reactive_intervention(); }
  /// Returns whether calibration finds a factor for each place, instead of one for all.
  [[nodiscard]] bool calibrates_each_place() const {
    return calibrates() && (is_set_by_a_place(calibration.first_slot) ||
                            calibration.table.split() == Split::places);
  }
  [[nodiscard]] bool calibrates() const { return !calibration.parameters.empty(); }
  [[nodiscard]] bool has_intervention(std::string_view type) const;
  [[nodiscard]] bool has_costs() const;
  [[nodiscard]] bool has_burden() const { return !burden.parameters.empty(); }
  /// Returns whether the draws of its runs must not depend on where they pause, or on anything that
  /// comes later. A forecast can then repeat a past of the fit, under a plan with another future.
  [[nodiscard]] bool fixes_past() const { return pauses || uncertainty.posterior != nullptr; }
  [[nodiscard]] bool has_district_streams() const {
    return revision >= district_streams_revision && !districts.names.empty() &&
           !districts.are_trials;
  }

  /// Returns the sections that have a table.
  [[nodiscard]] std::vector<const Section*> sections_with_tables() const;

  [[nodiscard]] bool applies(const Series& one) const;

  /// Returns the sites that the series name, in file order.
  [[nodiscard]] std::vector<std::string> sites() const;
};

}  // namespace fadeout
