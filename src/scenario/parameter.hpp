// The declaration of a number. Parsing, sweeps, --set, fitting and help all read these.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "scenario/capability.hpp"

namespace fadeout {

/// Stands for a number that the user did not give.
inline constexpr double unset = std::numeric_limits<double>::quiet_NaN();
inline constexpr double unbounded = std::numeric_limits<double>::infinity();

constexpr bool is_set(double value) { return value == value; }  // NOLINT(misc-redundant-expression)

/// The longest run is 1,000 years.
inline constexpr double max_days = 365'250;

enum class Kind : std::uint8_t {
  real,
  rate,     ///< a real that a season or a series may set
  whole,    ///< an integer
  day,      ///< a day number, or a date
  product,  ///< a name, such as a drug's, which is held as a position in Scenario::products
};

/// What a key means by a list.
enum class List : std::uint8_t {
  none,
  by_round,
  by_dose  ///< a value for each booster, or each age at which a dose is due
};

struct Parameter {
  std::string_view key;
  std::string_view meaning;
  std::string_view unit;
  Kind kind = Kind::real;
  double min = 0;
  double max = unbounded;
  double fallback = unset;
  List list = List::none;
  /// Whether it changes with the seasons by its nature, so that no value of it holds for long.
  bool is_weather = false;
  /// The products that it can name, if a scenario cannot add any. Its value is a position here.
  std::span<const std::string_view> choices{};

  [[nodiscard]] constexpr bool is_whole() const { return kind == Kind::whole || kind == Kind::day; }

  [[nodiscard]] constexpr bool is_share() const { return max == 1 && !is_whole() && unit.empty(); }

  /// Describes the allowed values, as in "a number from 0 to 1".
  [[nodiscard]] std::string allowed() const;

  /// Returns the bound or the whole number that `value` misses only by a rounding error, or else
  /// the value. That error is taken to be `noise`, or the last few bits of the value if that is
  /// more.
  [[nodiscard]] double without_rounding_error(double value, double noise = 0) const;

  /// Returns why `value` is not allowed, or nothing if it is.
  [[nodiscard]] std::optional<std::string> objection(double value) const;
};

using ParameterTable = std::span<const Parameter* const>;

/// Published values under a name, in the order of their table's keys. Some may be `unset`.
struct Preset {
  std::string_view name;
  std::span<const double> values;
};

/// A kind of product, such as drugs. A scenario changes a preset or adds its own in a table such as
/// [[drug]].
struct ProductKind {
  std::string_view table;
  ParameterTable parameters;
  std::span<const Preset> presets;
  Parameter key{table, table, "", Kind::product};  ///< the key that names one
};

/// A key whose value is the name of a product.
struct ProductKey {
  const ProductKind* kind = nullptr;
  std::string_view fallback;  ///< empty: the key is required
};

struct InterventionType {
  std::string_view name;
  ParameterTable parameters;
  bool takes_species = false;  ///< whether `species` may limit it to one [[vector]]
  ParameterTable by_species;   ///< the keys that each [[vector]] may have a value of its own for
  ProductKey product;
  /// Whether a table of rounds may give any key. If not, it may give those that take a list.
  bool differs_in_all = false;
  std::span<const Preset> presets{};  ///< what its key `product` gives the keys of `by_species`
};

/// Another program's name for a key.
struct Alias {
  std::string_view name;
  std::string_view key;
};

/// The keys that one model accepts, and what it can do.
struct Schema {
  std::string_view model;
  ParameterTable parameters;
  ParameterTable vector;  ///< of a [[vector]] species; empty if the model has none
  std::span<const InterventionType> interventions;
  /// The keys to which transmission is proportional. [calibrate] takes the first as 1 if none is
  /// given.
  ParameterTable transmission;
  Capabilities capabilities;
  std::span<const Lack> lacks;  ///< Why it goes without some others, where a user would ask.
  /// Species that a [[vector]] may name. A scenario without a [[vector]] has the first.
  std::span<const Preset> species;
  std::span<const ProductKind* const> products;
  ProductKey product;              ///< of [parameters]
  std::span<const Alias> aliases;  ///< those that a table of draws may use
};

/// The keys that do not depend on the model.
namespace keys {

inline constexpr Parameter population{
    "population", "people in the community", "people", Kind::whole, 1, 2e9};
inline constexpr Parameter prevalence{
    "prevalence", "share of cases on day 0 and on all earlier days", "", Kind::real, 0, 1};
inline constexpr Parameter cases{
    "cases", "cases introduced on day 0", "people", Kind::whole, 0, population.max};
inline constexpr Parameter burn_in_days{
    "burn_in_days", "days simulated before day 0", "days", Kind::whole, 0, max_days, 0};
inline constexpr Parameter season_days{"days",  "length of the season", "days", Kind::whole, 1,
                                       max_days};
inline constexpr Parameter scale{
    "scale", "factor on every value of the series", "", Kind::real, 0, unbounded, 1};

inline constexpr Parameter reporting{
    "reporting", "share of new cases that is counted", "", Kind::real, 0, 1, 1};
inline constexpr Parameter survey_overdispersion{
    "survey_overdispersion",
    "correlation between the results of two people in one survey",
    "",
    Kind::real,
    0,
    0.99,
    0};
inline constexpr Parameter drift{
    "drift", "standard deviation of the change in log transmission in 30 days",
    "",      Kind::real,
    0,       2,
    0};
inline constexpr Parameter overdispersion{
    "overdispersion", "a count's variance is mean + this * mean^2", "", Kind::real, 0, 100, 0};

inline constexpr Parameter target_prevalence{
    "prevalence", "prevalence that transmission is scaled to", "", Kind::real, 0, 1};
inline constexpr Parameter target_day{
    "on",  "day of the survey; omitted: the yearly mean without interventions",
    "day", Kind::day,
    0,     max_days};
inline constexpr Parameter target_min_age{
    "min_age", "youngest age in the survey", "years", Kind::real, 0, 200, 0};
inline constexpr Parameter target_max_age{
    "max_age", "first age beyond the survey", "years", Kind::real, 0, 200, 200};
inline constexpr Parameter tolerance{
    "tolerance",
    "standard error of the matched prevalence, if runs are needed; omitted: 0.003 with a file",
    "",
    Kind::real,
    1e-4,
    0.1};
inline constexpr Parameter district_number{"(district)"};
inline constexpr Parameter place_number{"(place)"};
inline constexpr std::array calibration_keys{&target_prevalence, &target_day, &target_min_age,
                                             &target_max_age, &tolerance};
inline constexpr Parameter transmission_factor{
    "transmission_factor",
    "factor on the number of mosquitoes, which [calibrate] can find",
    "",
    Kind::real,
    0,
    unbounded,
    1};
inline constexpr Parameter unit_cost{
    "unit_cost", "cost for each person treated, covered or examined", "", Kind::real, 0, 1e12, 0};
inline constexpr Parameter treatment_cost{"treatment_cost",
                                          "cost of treating a case, whether or not it works",
                                          "",
                                          Kind::real,
                                          0,
                                          unit_cost.max,
                                          0};
inline constexpr Parameter movement_scale{
    "scale", "factor on every share of time away from home", "", Kind::rate, 0, 1e9, 1};
inline constexpr Parameter away{
    "away", "gravity model: share of their time that people are away", "", Kind::real, 0, 1};
inline constexpr Parameter distance_exponent{
    "distance_exponent",
    "gravity model: visits fall with this power of distance",
    "",
    Kind::real,
    0,
    10,
    2};
inline constexpr std::array movement_keys{&movement_scale, &away, &distance_exponent};
inline constexpr Parameter tests_per_case{
    "tests_per_case",
    "people tested near each reported case; omitted: the tests are in rounds",
    "people",
    Kind::whole,
    0,
    1e6};
inline constexpr Parameter trigger_cases{"trigger_cases",
                                         "new cases that start a response; omitted: not reactive",
                                         "people",
                                         Kind::whole,
                                         1,
                                         population.max};

}  // namespace keys

constexpr bool is_cost(const Parameter* key) {
  return key == &keys::unit_cost || key == &keys::treatment_cost;
}
}  // namespace fadeout
