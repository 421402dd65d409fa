// One run of a region, or of one community: its people, its mosquitoes and its rounds.
#pragma once

#include <algorithm>
#include <vector>

#include "individuals/surveillance.hpp"
#include "individuals/transmission.hpp"
#include "simulation/interrupt.hpp"
#include "simulation/outcome_table.hpp"

namespace fadeout::individuals {

/// A run has faded out once nobody is infected and fewer infectious bites than this are to come.
inline constexpr double negligible_bites = 1e-9;

template <Village V>
class Simulation {
 public:
  /// Draws the people and runs the burn-in. That leaves the run on day 0, before that day's rounds.
  /// The plan must outlive the run, and `stop` may be null.
  void start(const Plan& plan, const StreamKey& key, const std::atomic<bool>* stop) {
    plan_ = &plan;
    day_ = plan.first_day;
    clear_since_ = fadeout_day_ = no_day;
    is_free_ = false;
    villages_.resize(plan.places.size());
    hosts_.resize(villages_.size());
    cursors_.assign(villages_.size(), {});
    surveillance_.assign(plan.can_respond ? villages_.size() : 0, {});
    reseed_surveillance(key);
    for (std::size_t place = 0; place < villages_.size(); ++place) {
      throw_if_stopped(stop);
      hosts_[place] = &villages_[place].start(plan, plan.places[place], key_in(place, key), stop);
    }
    transmission_.start(plan, hosts_);
    bites_ = 0;
    in_place_ = {};
    for (std::size_t place = 0; place < villages_.size(); ++place) find_bites(place);
    look_for_fadeout(infections() > 0);
    while (day_ < 0) {
      throw_if_stopped(stop);
      live_day(true);
    }
    for (V& village : villages_) village.totals = {};
  }

  /// Goes on under a plan that agrees with the present one on all days so far.
  void follow(const Plan& plan) {
    plan_ = &plan;
    for (std::size_t place = 0; place < villages_.size(); ++place)
      villages_[place].follow(plan, plan.places[place]);
    for (RoundCursor& cursor : cursors_) cursor.look_again();
  }

  void reseed(const StreamKey& key) {
    for (std::size_t place = 0; place < villages_.size(); ++place)
      villages_[place].reseed(key_in(place, key));
    reseed_surveillance(key);
  }

  void scale_transmission(const double* factor) { transmission_.scale_by(*factor); }

  void hold_first_rounds() {
    for (std::size_t place = 0; place < villages_.size(); ++place)
      villages_[place].hold_rounds(open_agenda(place, false));
    look_for_fadeout(infections() > 0);
  }

  void next_day() { live_day(false); }

  /// If nobody is infected on the last day, this goes on until the mosquitoes have infected someone
  /// or are free of infection too. Only fadeout_day() and is_free() have a meaning afterwards.
  void await_mosquitoes() {
    while (clear_since_ != no_day && !is_free() && day_ < plan_->last_day + max_days_after_end)
      live_day(false);
  }

  /// Returns the days that can go by without the mosquitoes catching up by themselves.
  [[nodiscard]] int slack() const { return transmission_.slack(); }
  void catch_up(CatchUp& together) { transmission_.catch_up(*plan_, together); }

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] int day() const { return day_; }
  [[nodiscard]] std::span<V> villages() { return villages_; }
  [[nodiscard]] std::span<const V> villages() const { return villages_; }

  /// Returns the latest day's infectious bites on an adult, times the number of people.
  [[nodiscard]] double bites() const { return bites_; }

  /// Returns the share of a place's clinical cases that were treated on the latest day.
  [[nodiscard]] double treated_share(std::size_t place) const {
    double share = 0;
    for (const Agenda::Treatment& one : cursors_[place].latest().treatments) share += one.coverage;
    return std::min(share, 1.0);
  }

  /// Returns the infections in people's blood, and the batches of hypnozoites in their livers.
  [[nodiscard]] double infections() const {
    double sum = 0;
    for (const V& village : villages_) sum += infections_in(village);
    return sum;
  }

  /// Returns whether a species of mosquito has died out anywhere, although it has a habitat.
  bool has_lost_mosquitoes() {
    transmission_.catch_up(*plan_);
    return transmission_.has_lost_species(*plan_);
  }

  /// Returns whether no infection is left, in people or in mosquitoes.
  [[nodiscard]] bool is_free() const { return is_free_; }

  /// Returns whether nobody is infected, and no mosquito goes on to infect anyone. A copy finds
  /// that out, without further rounds or importation.
  [[nodiscard]] bool has_had_last_infection() const {
    if (is_free() || clear_since_ == no_day) return is_free();
    Simulation later = *this;
    for (RoundCursor& cursor : later.cursors_) cursor = {};
    later.surveillance_.clear();
    while (later.clear_since_ != no_day && !later.is_free() &&
           later.day_ < plan_->last_day + max_days_after_end)
      later.live_day(true);
    return later.is_free();
  }

  /// Returns whether is_free() holds for each place, which its neighbours may still infect.
  std::vector<bool> free_places() {
    transmission_.catch_up(*plan_);
    std::vector<bool> are_free;
    are_free.reserve(villages_.size());
    for (const V& village : villages_) {
      are_free.push_back(infections_in(village) == 0 &&
                         transmission_.bites_to_come(*plan_, are_free.size()) < negligible_bites);
    }
    return are_free;
  }

  /// Returns the first day without a case, of the first such spell that left the region free.
  [[nodiscard]] std::int32_t fadeout_day() const {
    return fadeout_day_ == no_day ? never : std::max(fadeout_day_, 0);
  }

 private:
  [[nodiscard]] StreamKey key_in(std::size_t place, StreamKey key) const {
    key.place = plan_->places[place].stream;
    return key;
  }

  static double infections_in(const V& village) {
    return village.infected() + village.hypnozoites().batches;
  }

  void reseed_surveillance(const StreamKey& key) {
    for (std::size_t place = 0; place < surveillance_.size(); ++place)
      surveillance_[place].reseed(key_in(place, key));
  }

  [[gnu::noinline]] Agenda& open_agenda(std::size_t place, bool is_burn_in) {
    Agenda& today = cursors_[place].open(*plan_, plan_->places[place], day_, is_burn_in,
                                         surveillance_.empty() ? std::span<const std::uint32_t>()
                                                               : surveillance_[place].responses());
    // The mosquitoes have lived this day, so a change of habitat first acts on the next.
    if (!today.habitat_left.empty()) {
      transmission_.set_habitat(*plan_, place, today.habitat_left);
      pay_for_larval_control(place, today);
    }
    return today;
  }

  void pay_for_larval_control(std::size_t place, const Agenda& today) {
    const Books books{villages_[place].totals, villages_[place].today};
    for (const Payment& payment : today.larval_costs) books.pay(payment.item, payment.amount);
  }

  [[gnu::noinline]] void respond(std::size_t place, Agenda& today) {
    V& village = villages_[place];
    surveillance_[place].respond(plan_->places[place], cursors_[place].in_force(),
                                 village.totals.reported, today);
    pay_for_larval_control(place, today);
    if (!today.rounds.empty() || !today.searches.empty()) village.hold_rounds(today);
  }

  void find_bites(std::size_t place) {
    transmission_.find_bites(*plan_, place, in_place_);
    bites_ += in_place_.total * plan_->links.residents[place];
  }

  void live_day(bool is_burn_in) {
    ++day_;
    // Without infection, mosquitoes matter only if some may be imported.
    if (!is_free() || plan_->can_import) {
      for (const Hosts** hosts = hosts_.data(); V & village : villages_)
        *hosts++ = &village.hosts();
      transmission_.live_day(*plan_, day_, hosts_);
    }
    bites_ = 0;
    bool is_infected = false;
    for (std::size_t place = 0; V & village : villages_) {
      if (!is_free()) find_bites(place);
      RoundCursor& cursor = cursors_[place];
      if (!cursor.repeat(plan_->places[place], day_)) open_agenda(place, is_burn_in);
      village.live_day(cursor.latest(), in_place_);
      if (!surveillance_.empty() && !is_burn_in) respond(place, cursor.latest());
      is_infected |= infections_in(village) > 0;
      ++place;
    }
    look_for_fadeout(is_infected);
  }

  void look_for_fadeout(bool is_infected) {
    if (is_infected) {
      clear_since_ = no_day;
      is_free_ = false;
      return;
    }
    clear_since_ = std::min(clear_since_, day_);
    if (is_free() || !transmission_.is_spent(*plan_, negligible_bites)) return;
    transmission_.clear();
    in_place_ = {};
    is_free_ = true;
    fadeout_day_ = std::min(fadeout_day_, clear_since_);
  }

  const Plan* plan_ = nullptr;
  int day_ = 0;
  std::vector<V> villages_;
  std::vector<const Hosts*> hosts_;  // They are set anew on each day.
  std::vector<RoundCursor> cursors_;
  std::vector<Surveillance> surveillance_;  // It is empty unless the plan can respond.
  Transmission transmission_;
  Bites in_place_;  // the place whose turn it is
  double bites_ = 0;
  int clear_since_ = no_day;  // the first day of the present spell without a case
  bool is_free_ = false;
  int fadeout_day_ = no_day;
};

}  // namespace fadeout::individuals
