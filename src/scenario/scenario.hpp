// A scenario as validated values. Every number that can be swept lives in one flat array, so a
// design point is a copy of that array with some entries replaced.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scenario/diagnostics.hpp"
#include "scenario/parameter.hpp"
#include "scenario/remarks.hpp"
#include "scenario/series.hpp"
#include "scenario/site_table.hpp"
#include "scenario/tables/table_choices.hpp"

namespace fadeout {

inline bool are_same(Values one, Values other) {
  return std::ranges::equal(
      one, other, [](double a, double b) { return a == b || (!is_set(a) && !is_set(b)); });
}

/// One number of the scenario, under the key that [grid], [uncertainty], [fit] and --set use.
struct Slot {
  std::string key;
  const Parameter* parameter;
  Where where;
  /// If this is one place's own value, the slot that it replaces in that place.
  std::optional<std::size_t> replaces;
  std::vector<std::size_t> replaced_by;  ///< the slots of the places that have a value of their own
  double highest_in_table = unset;  ///< It is set if a table of rounds or surveys gives the key.
};

/// The consecutive slots that belong to one TOML table.
struct Section {
  std::string name;
  Where where;
  std::vector<const Parameter*> parameters;
  std::size_t first_slot = 0;
  /// The keys that were given as lists, by slot. A list is used unless its slot is set.
  std::map<std::size_t, std::vector<double>> lists;
  SiteTable table{};
  /// The keys that a table of rounds gives, as its columns by slot. These too yield to the slot.
  std::map<std::size_t, std::size_t> columns{};

  [[nodiscard]] std::optional<std::size_t> slot(const Parameter& parameter) const {
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      if (parameters[i] == &parameter) return first_slot + i;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool holds(std::size_t slot) const {
    return slot >= first_slot && slot < first_slot + parameters.size();
  }

  /// Returns the list that the user gave for a key. It is empty if a single value replaces it.
  [[nodiscard]] std::span<const double> list(Values values, const Parameter& parameter) const {
    const auto index = slot(parameter);
    if (!index || is_set(values[*index]) || !lists.contains(*index)) return {};
    return lists.at(*index);
  }

  /// Returns a key's value in each round, from a column or a list. It is empty if all have one
  /// value.
  [[nodiscard]] std::span<const double> by_round(Values values, const Parameter& parameter) const {
    const auto index = slot(parameter);
    if (index && !is_set(values[*index]) && columns.contains(*index))
      return table.of(values)[columns.at(*index)];
    return parameter.list == List::by_round ? list(values, parameter) : std::span<const double>();
  }

  /// Returns what the user gave, or `unset`.
  [[nodiscard]] double given(Values values, const Parameter& parameter) const {
    const auto index = slot(parameter);
    return index ? values[*index] : unset;
  }

  /// Returns what the user gave, or the default.
  [[nodiscard]] double get(Values values, const Parameter& parameter) const {
    const double value = given(values, parameter);
    return is_set(value) ? value : parameter.fallback;
  }
};

/// A drug or a vaccine. The values of its preset count as given.
struct Product : Section {
  const ProductKind* kind = nullptr;
};

struct Season : Section {
  std::vector<Section> species;  ///< its rates for each [[vector]]
  Section movement;              ///< its `scale`, if the scenario has [movement]
};

struct Intervention : Section {
  std::string type;
  std::vector<double> on;  ///< the days of the rounds, if that key lists them

  std::optional<std::size_t> species;  ///< the only [[vector]] that it acts on, if one is named
  std::vector<std::size_t> places;     ///< those that it is limited to, rising; empty: all
  std::vector<Section> by_species;     ///< its values for each [[vector]], if its type has such

  [[nodiscard]] bool lists_days() const { return !on.empty() || table.exists(); }
  [[nodiscard]] std::span<const double> listed_days(Values values) const {
    return table.exists() ? table.of(values)[columns::day] : on;
  }

  [[nodiscard]] bool acts_in(std::size_t place) const {
    return places.empty() || std::ranges::binary_search(places, place);
  }
};

struct Series : Section {
  std::size_t target = 0;            ///< the slot that it replaces
  std::string site;                  ///< empty: every site
  Curve curve;                       ///< It has no days if the sites have rows of their own.
  std::optional<std::size_t> place;  ///< the only place that follows it, if one is named

  [[nodiscard]] Curve curve_in(Values values) const {
    if (!table.exists()) return curve;
    const SiteRows& rows = table.of(values);
    return {rows[columns::day], rows[columns::value], curve.step, curve.period};
  }
};

struct Place {
  std::string name;
  Where where;
  double latitude = unset;  ///< in degrees
  double longitude = unset;
  std::map<std::size_t, std::size_t> own_slots;  ///< by the slot that each replaces

  /// Returns the slot of the place's own value for a key, or else `shared`.
  [[nodiscard]] std::size_t slot_for(std::size_t shared) const {
    const auto own = own_slots.find(shared);
    return own == own_slots.end() ? shared : own->second;
  }
};

/// The residents of one place spend a share of their time in another.
struct Link {
  std::uint32_t from;
  std::uint32_t to;
  double share;

  auto operator<=>(const Link&) const = default;
};

/// It has no slots without [movement].
struct Movement : Section {
  std::vector<Link> links;  ///< sorted, and without the shares at home
  bool is_gravity = false;
  std::size_t nearest = 0;  ///< how many places the gravity model links each to; 0: all
};

/// It has no slots without [burden]. Its table holds the real people.
struct Burden : Section {
  int first_day = 0;  ///< of the window, which the totals are over
  int last_day = 0;
  std::string currency;
};

enum class Kernel : std::uint8_t { individual, binomial, deterministic };
inline const std::vector<std::string> kernel_names{"individual", "binomial", "deterministic"};

/// A key and the values that it takes: in turn on a grid, or one per row of a table of draws.
struct Axis {
  std::size_t slot;
  std::vector<double> values;
};

inline constexpr double max_points = 1e7;

/// A named set of values that replace the scenario's own.
struct Strategy {
  std::string name;
  Where where;
  std::map<std::size_t, double> values;  ///< by slot
};

/// The rows of [points]. Each column has one value for each name.
struct Districts {
  std::vector<std::string> names;
  std::vector<Axis> columns;
  /// Whether the rows are no districts, but settings to compare, as an optimiser's are. Those share
  /// their random streams, and nobody extends them.
  bool are_trials = false;
  bool are_chosen = false;  ///< whether `where` picked them from a larger table
};

enum class Family : std::uint8_t {
  uniform,
  loguniform,
  normal,
  lognormal,
  beta,
  gamma,
  triangular,
  choice
};

/// An uncertain key. `arguments` follow family_arguments(), and `unset` marks those left out.
struct UncertainKey {
  std::size_t slot;
  Family family = Family::choice;
  std::vector<double> arguments;
  std::vector<double> values;  ///< the choices, or the column of a table of draws
};

enum class Sampling : std::uint8_t { random, lhs, sobol, morris, table, posterior };
inline const std::vector<std::string> sampling_names{"random", "lhs",   "sobol",
                                                     "morris", "table", "posterior"};

/// Uncertain keys that count as one.
struct KeyGroup {
  std::string name;
  std::vector<std::size_t> slots;
};

struct Posterior;

struct Uncertainty {
  Sampling sampling = Sampling::lhs;
  std::size_t samples = 0;
  std::vector<UncertainKey> keys;  ///< empty: there is no uncertainty
  std::vector<KeyGroup> groups;

  // The rest is for Sampling::posterior, and scenario/posterior.hpp fills it in.
  Where where{};
  std::filesystem::path file{};  ///< It is empty if the scenario's text holds the posterior.
  std::shared_ptr<const Posterior> posterior{};
  std::vector<std::optional<std::size_t>> fitted_slots{};  ///< Those of [fit] itself have none.
  std::size_t draw_slot = 0;
  std::size_t posterior_keys = 0;  ///< how many of `keys` it gives; they come first
};

struct Estimator {
  bool splitting = false;
  double precision = 0;  ///< 0: run every replicate
  std::size_t particles = 1000;
  std::string outcome;  ///< the chance that `precision` and the headline are about; it may be empty
};

/// Ages in years, from `from` up to but not including `to`. If the two are equal, the group is the
/// cohort that reached that age on the last 1 January.
struct AgeGroup {
  double from;
  double to;

  bool operator==(const AgeGroup&) const = default;
};

struct Output {
  int every = 5;
  std::vector<double> quantiles{0.025, 0.25, 0.5, 0.75, 0.975};
  std::size_t trajectories = 10;
  bool replicates = true;
  bool covert = false;
  int compression = 0;  ///< the deflate level of the result file, or 0 for none
  std::vector<AgeGroup> age_groups;
  std::optional<int> elimination_days;

  /// Returns the days without an indigenous case that count as elimination. WHO asks for three
  /// years.
  [[nodiscard]] int days_for_elimination() const {
    return elimination_days.value_or(3 * days_per_year);
  }
};

struct FittedKey {
  std::size_t slot;
  double min = unset;  ///< The two ends are unset if the user gave a distribution.
  double max = unset;
  UncertainKey prior{};

  /// Returns whether the range is so wide that each factor of ten in it weighs the same.
  [[nodiscard]] bool is_logarithmic() const { return min > 0 && max >= 100 * min; }
};

/// A table of observations, and how to read it.
struct ObservationSource {
  std::filesystem::path path;
  TableChoices choices;
  bool is_cumulative = false;  ///< whether its counts of cases are running totals
  /// If so, a survey may be of a whole year, and any column may name the districts.
  bool is_for_calibration = false;
  /// If so, the counts may be of several sites, places, ages and classes.
  bool has_series = false;
};

struct FitRequest {
  Where where;
  std::vector<ObservationSource> sources;  ///< It is empty if there are no keys to fit.
  bool is_bayesian = false;
  std::size_t samples = 1024;
  std::size_t particles = 0;  ///< 0: a pilot chooses
  bool chi_square = false;
  /// Whether a survey on the day of a round came before it. It is empty if the user did not say.
  std::optional<bool> surveys_before_rounds;
  Section counting;  ///< `reporting`, and the other keys that say how runs are observed
  std::vector<FittedKey> keys;
};

struct SolveRequest {
  Where where;
  std::size_t slot;
  double min;
  double max;
  std::string outcome;
  double target;
  double tolerance = unset;  ///< the half-width of the interval to aim for, in the key's unit
};

/// The results revision is raised whenever a change alters the numbers of any scenario. The program
/// can still give the numbers of every earlier revision, so that a study that was begun under one
/// can be finished.
inline constexpr int latest_revision = 4;

/// The revision that added the baseline, the outcomes of a programme, and all that rests on them.
inline constexpr int programme_revision = 3;

/// The revision from which larval habitat follows the recent rain, and not each day's alone.
inline constexpr int rain_memory_revision = 4;

/// The revision from which a strategy's `rounds = 0` holds in places with rounds of their own.
inline constexpr int switching_off_revision = 4;

/// The revision from which only a case from outside is imported, for a whole region's elimination.
inline constexpr int region_elimination_revision = 4;

/// The revision from which `solve` gives a value whose interval reaches beyond a bound.
inline constexpr int open_solution_revision = 4;

/// The revision from which each district has random streams of its own.
inline constexpr int district_streams_revision = 4;

/// The revision from which calibration by simulation fits a line to all its runs.
inline constexpr int regression_revision = 4;

/// The revision from which a place's later nets and sprays are pooled.
inline constexpr int pooling_revision = 4;

/// The revision that added [burden] and groups of uncertain keys.
inline constexpr int burden_revision = 4;

/// The revision that added vivax, and reported cases.
inline constexpr int surveillance_revision = 4;

/// The revision that added Bayesian fits, forecasts from them, and series under splitting.
inline constexpr int inference_revision = 4;

/// The revision from which `solve` simulates several futures from one past.
inline constexpr int futures_revision = 4;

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
