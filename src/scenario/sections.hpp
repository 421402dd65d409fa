// The tables of a scenario that say what is simulated, as slots in its array of values.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scenario/diagnostics.hpp"
#include "scenario/parameter.hpp"
#include "scenario/series.hpp"
#include "scenario/site_table.hpp"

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

}  // namespace fadeout
