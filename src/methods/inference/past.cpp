#include "methods/inference/past.hpp"

#include <bit>
#include <cmath>

#include "methods/fingerprints.hpp"
#include "scenario/places.hpp"
#include "simulation/keys.hpp"
#include "simulation/rounds.hpp"

namespace fadeout {
namespace {

/// A part with several values has a checksum from this number up.
constexpr double least_checksum = 0x1p51;

class PastCollector {
 public:
  PastCollector(const Scenario& scenario, Values values, int day)
      : scenario_(scenario), values_(values), day_(day) {}

  Past collect() && {
    add_choice("model", scenario_.schema->model);
    add_choice("kernel", kernel_names[static_cast<std::size_t>(scenario_.kernel)]);
    if (!scenario_.sites().empty()) add_choice("site", scenario_.site);
    if (scenario_.equilibrium) add_choice("initial.equilibrium", "true");
    if (const std::optional<StartDate>& start = scenario_.start_date) {
      start->has_leap_days() ? add_choice("start_date", iso_text(start->date()))
                             : add_choice("start_year", std::to_string(start->year()));
    }
    add_keys();
    add_movement();
    PlaceValues by_place(scenario_, values_);
    for (std::size_t place = 0; place < std::max<std::size_t>(scenario_.places.size(), 1); ++place)
      add_place(place, by_place.of(place));
    Past past;
    for (const auto& [name, values] : parts_) past[name] = as_one_number(values);
    return past;
  }

 private:
  static double as_one_number(const std::vector<double>& values) {
    if (std::ranges::count(values, values[0]) == std::ssize(values) && std::isfinite(values[0]))
      return values[0];
    std::uint64_t sum = 0;
    for (const double value : values) sum = mixed(sum, std::bit_cast<std::uint64_t>(value));
    return least_checksum + static_cast<double>(sum >> 13);
  }

  void add(const std::string& name, double value) { parts_[name].push_back(value); }
  void add_choice(std::string_view key, std::string_view value) {
    add(fmt::format("{} = {}", key, value), 1);
  }

  /// A product counts through the keys that name it.
  void add_value(std::size_t slot, double value) {
    const Slot& key = scenario_.slots[slot];
    if (!is_set(value) || is_cost(key.parameter)) return;
    if (!scenario_.names_own_product(slot)) return add(key.key, value);
    const Product& product = scenario_.products[static_cast<std::size_t>(value)];
    add_choice(key.key, product.name);
    if (!products_.insert(&product).second) return;
    for (std::size_t own = product.first_slot; product.holds(own); ++own) {
      add_value(own, values_[own]);
      for (const std::size_t of_place : scenario_.slots[own].replaced_by)
        add_value(of_place, values_[of_place]);
    }
  }

  void add_keys() {
    std::vector<const Section*> apart{&scenario_.burden, &scenario_.whereabouts};
    if (scenario_.fit) apart.push_back(&scenario_.fit->counting);
    for (const Product& product : scenario_.products) apart.push_back(&product);
    for (const Intervention& one : scenario_.interventions) {
      apart.push_back(&one);
      for (const Section& species : one.by_species) apart.push_back(&species);
    }
    std::vector<bool> is_apart(scenario_.slots.size());
    for (const Section* section : apart) {
      for (std::size_t slot = section->first_slot; section->holds(slot); ++slot)
        is_apart[slot] = true;
    }
    for (std::size_t slot = 0; slot < values_.size(); ++slot) {
      const Slot& key = scenario_.slots[slot];
      if (is_apart[scenario_.shared_slot(slot)] || is_posterior_mark(key.parameter)) continue;
      add_value(slot, is_set(values_[slot]) || key.replaces ? values_[slot] : unset);
      if (!key.replaces && values_[slot] == key.parameter->fallback) parts_.erase(key.key);
    }
  }

  void add_movement() {
    const Movement& movement = scenario_.movement;
    for (const Place& place : scenario_.places) {
      add("the order of the places", static_cast<double>(fingerprint_of(place.name)));
      if (!movement.is_gravity) continue;
      for (const double value :
           {place.latitude, place.longitude, static_cast<double>(movement.nearest)})
        add("the gravity model", value);
    }
    for (const auto& [from, to, share] : movement.links) {
      for (const double value : {1.0 * from, 1.0 * to, share}) add("the table of movement", value);
    }
  }

  void add_place(std::size_t place, Values values) {
    for (const Intervention& one : scenario_.interventions) {
      if (one.acts_in(place)) add_intervention(one, place, values);
    }
    for (const Series& one : scenario_.series) {
      if (!scenario_.applies(one) || one.place.value_or(place) != place) continue;
      const Curve curve = one.curve_in(values);
      if (curve.days.empty()) continue;
      std::ranges::copy(
          daily_values(curve, Calendar(scenario_.start_date), day_ + 1, true),
          std::back_inserter(parts_["the series of " + scenario_.slots[one.target].key]));
    }
    if (!scenario_.demography.table.exists()) return;
    for (const std::vector<double>& column : scenario_.demography.table.of(values))
      std::ranges::copy(column, std::back_inserter(parts_["the table of death rates"]));
  }

  void add_intervention(const Intervention& one, std::size_t place, Values values) {
    const Inputs in(scenario_, one, values);
    const bool reacts = in.has(keys::trigger_cases);
    const std::vector<std::pair<int, int>> spans = active_spans(scenario_, one, values);
    if (reacts ? in[keys::start] > day_ || in[keys::rounds] == 0 || in[keys::coverage] == 0
               : spans.empty() || spans[0].first > day_)
      return;
    const std::string timing = fmt::format("the timing of '{}'", one.name);
    add_choice(one.name + ".type", one.type);
    if (one.species) add_choice(one.name + ".species", scenario_.vectors[*one.species].name);
    add(timing, least_checksum + static_cast<double>(place));
    add(timing, last_day(in, day_));
    const std::vector<int> days = reacts ? std::vector{in.whole(keys::start)} : days_of(in, one);
    for (std::size_t round = 0; round < days.size() && days[round] <= day_; ++round) {
      add(timing, days[round]);
      add_round(in.in_round(round), reacts);
      for (const Section& species : one.by_species)
        add_round(in.in_round(round).of(species), reacts);
    }
  }

  void add_round(const Inputs& in, bool reacts) {
    for (std::size_t slot = in.section().first_slot; in.section().holds(slot); ++slot) {
      const Parameter* key = scenario_.slots[slot].parameter;
      const bool sets_days = key == &keys::start || key == &keys::end ||
                             (!reacts && (key == &keys::every || key == &keys::rounds));
      if (sets_days) continue;
      add_value(slot, in.has(*key) || !in.gives(*key) ? in[*key] : unset);
      for (const double value : in.by_round(*key).empty() ? in.list(*key) : Values())
        add_value(slot, value);
    }
  }

  const Scenario& scenario_;
  Values values_;
  int day_;
  std::map<std::string, std::vector<double>> parts_;
  std::set<const Product*> products_;  // those that have been added
};

}  // namespace

Past past_of(const Scenario& scenario, Values values, int day) {
  return PastCollector(scenario, values, day).collect();
}

std::string difference_between(const Past& own, const Past& fitted) {
  std::set<std::string> names;
  for (const Past* past : {&own, &fitted}) {
    for (const auto& [name, value] : *past) names.insert(name);
  }
  // An intervention that only one of them has is named once, and not by all its keys.
  const auto is_in_one = [&](const std::string& name) {
    return names.contains(name) && own.contains(name) != fitted.contains(name);
  };
  std::vector<std::string> clauses;
  for (const std::string& name : names) {
    const bool is_own = own.contains(name);
    if (!is_in_one(name) && own.at(name) == fitted.at(name)) continue;
    if (is_in_one(fmt::format("the timing of '{}'", name.substr(0, name.find('.'))))) continue;
    if (is_in_one(name) && name.starts_with("the timing of ")) {
      clauses.push_back(
          fmt::format("{} has acted by then {}", name.substr(name.find('\'')),
                      is_own ? "here, but not in the fit" : "in the fit, but not here"));
    } else if (is_in_one(name)) {
      clauses.push_back(fmt::format("only {} has {}", is_own ? "this scenario" : "the fit", name));
    } else if (std::max(own.at(name), fitted.at(name)) >= least_checksum) {
      clauses.push_back(name + " differs");
    } else {
      clauses.push_back(fmt::format("{} is {} here, and {} in the fit", name,
                                    number_text(own.at(name)), number_text(fitted.at(name))));
    }
  }
  constexpr std::size_t most = 4;
  std::string text;
  for (std::size_t i = 0; i < std::min(clauses.size(), most); ++i)
    text += (i > 0 ? "; " : "") + clauses[i];
  return clauses.size() > most ? text + fmt::format("; and {} more", clauses.size() - most) : text;
}

}  // namespace fadeout
