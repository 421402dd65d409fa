// Interventions in the event kernel. They act in the order of their days, and each advances only
// the people whom it reaches, so one that reaches few costs little and does not end a window.
#pragma once

#include "model/events/transitions.hpp"

namespace fadeout {

template <Law L>
class InterventionApplier {
 public:
  void start(const Plan<L>& plan) {
    plan_ = &plan;
    next_action_ = 0;
    programmes_.assign(plan.campaign.programmes.size(), {});
    for (Round& round : rounds_) round.end = 0;
    most_detection_ = std::ranges::max(plan.detection);
    finds_all_alike_ = std::ranges::all_of(
        plan.detection, [&](double chance) { return chance == 0 || chance == most_detection_; });
  }

  /// Takes a new stream, and forgets the gaps that were drawn ahead.
  void reseed(const StreamKey& key) {
    victims_ = Stream(key, Purpose::victims);
    for (Progress& progress : programmes_) progress.chance = 0;
  }

  /// Carries out the actions up to `last_day`, which the open window must reach.
  void act_through(int last_day, Population<L>& population, Transitions<L>& transitions,
                   BulkStream& stream) {
    population_ = &population;
    transitions_ = &transitions;
    stream_ = &stream;
    const std::span<const Action> actions = plan_->campaign.actions;
    while (next_action_ < actions.size() && actions[next_action_].day <= last_day) {
      const Action& action = actions[next_action_++];
      switch (action.act) {
        case Act::treat: treat(action); break;
        case Act::enrol: enrol(action); break;
        case Act::dose: dose(action, last_day); break;
        case Act::detect: detect(action, last_day); break;
        case Act::import_daily: import_daily(action); break;
        case Act::import_cases: import_cases(action); break;
      }
    }
  }

 private:
  /// What one programme carries from day to day.
  struct Progress {
    int alert_until = -1;
    // The trials of its actions form one long row, whose candidates are found by geometric gaps.
    double chance = 0;
    double spacing = 0;
    std::uint64_t gap = 0;
  };

  /// A round of treatment that is spread over days.
  struct Round {
    std::size_t programme = 0;
    int start = 0;
    int end = 0;                          // the day after its last
    std::vector<std::uint16_t> dose_day;  // by person, counted from `start`
  };
  static constexpr std::uint16_t no_dose = 0xFFFF;

  // Rough costs in nanoseconds, for choosing between ways that all give the same law.
  static constexpr double visit_cost = 4;
  static constexpr double listing_cost = 0.5;
  static constexpr double draw_cost = 0.4;  // of one person in draw_dose_days()

  [[nodiscard]] const Programme& programme_of(const Action& action) const {
    return plan_->campaign.programmes[action.programme];
  }

  /// The cost of advancing everyone and looking at each.
  [[nodiscard]] double look_cost() const { return 60 + 0.05 * plan_->population; }

  /// How many people were infected when the window opened.
  [[nodiscard]] double infected() const {
    return infected_people<L>(population_->counts.people_on(population_->counts.today()));
  }

  /// Calls visit(trial) for each of `count` trials with probability `chance`.
  template <class Visit>
  void for_some(const Action& action, double chance, std::uint64_t count, const Visit& visit) {
    Progress& progress = programmes_[action.programme];
    BulkStream& stream = *stream_;
    const auto gap = [&stream](double spacing) {
      // The cap is far beyond all the trials of a run.
      const double trials = stream.exponential() * spacing;
      return static_cast<std::uint64_t>(
          static_cast<std::int64_t>(trials < 0x1p62 ? trials : 0x1p62));
    };
    if (progress.chance != chance) [[unlikely]] {
      progress.chance = chance;
      progress.spacing = Bound::exactly(chance).spacing;
      progress.gap = gap(progress.spacing);
    }
    std::uint64_t trial = progress.gap;
    for (const double spacing = progress.spacing; trial < count; trial += 1 + gap(spacing)) {
      visit(trial);
    }
    progress.gap = trial - count;
  }

  /// Calls visit(person, day) with probability `chance` for everyone on each of `days` days from
  /// the action's. Each person is advanced to the day before their visit.
  template <class Visit>
  void visit_some(const Action& action, double chance, const Visit& visit, std::uint64_t days = 1) {
    const std::uint64_t size = population_->size();
    struct Visits {
      std::array<Person, BulkStream::longest_draw> person;
      std::array<int, BulkStream::longest_draw> day;
      std::array<double, BulkStream::longest_draw> u;
    };
    Visits due;
    const auto pay_visits = [&](std::size_t count) {
      std::copy_n(stream_->uniforms(count), count, due.u.begin());
      const auto advance = transitions_->advancer();
      const Visit own = visit;
      for (std::size_t i = 0; i < count; ++i) {
        advance(due.person[i], due.day[i], due.u[i]);
        own(due.person[i], due.day[i]);
      }
    };
    std::size_t count = 0;
    for_some(action, chance, days * size, [&, first = action.day](std::uint64_t trial) {
      due.person[count] = static_cast<Person>(trial % size);
      due.day[count] = first + static_cast<int>(trial / size);
      if (++count == due.person.size()) pay_visits(std::exchange(count, 0));
    });
    if (count > 0) pay_visits(count);
  }

  /// Whether listing the infected would cost more than it saves in visits to the others.
  [[nodiscard]] bool is_listing_wasted(double chance) const {
    const double blind = chance * visit_cost * plan_->population;
    return blind < look_cost() ||
           blind < look_cost() + infected() * (listing_cost + chance * visit_cost);
  }

  /// The same for an action that can change only the infected. If they are few, it lists them
  /// first.
  template <class Visit>
  void visit_some_infected(const Action& action, double chance, const Visit& visit) {
    if (is_listing_wasted(chance)) return visit_some(action, chance, visit);
    transitions_->advance_everyone(action.day);
    transitions_->selector().select(
        population_->size(),
        [states = population_->people.state.data()](std::size_t person) {
          return !is_negative<L>(states[person]);
        },
        [&](std::span<const Person> listed) {
          for_some(action, chance, listed.size(),
                   [&](std::uint64_t i) { visit(listed[i], action.day); });
        });
  }

  void detect(const Action& action, int last_day) {
    const Programme& programme = programme_of(action);
    int& alert_until = programmes_[action.programme].alert_until;
    const double chance = programme.detection(action, action.day <= alert_until) * most_detection_;
    if (chance == 0) return;
    bool any = false;
    const auto search = [&, cure_if_found = population_->searcher(), is_sure = finds_all_alike_](
                            Person person, int day) {
      any |= cure_if_found(person, day, is_sure ? 0 : stream_->uniform() * most_detection_);
    };
    if (programme.follow_up_days == 0 && is_listing_wasted(chance)) {
      return visit_some(action, chance, search, 1 + take_repeats(action, last_day));
    }
    visit_some_infected(action, chance, search);
    alert_until = any ? action.day + programme.follow_up_days : alert_until;
  }

  /// Takes the same action on the following days up to `last_day`, for as long as nothing else
  /// happens between, and returns how many those are.
  std::uint64_t take_repeats(const Action& action, int last_day) {
    int day = action.day;
    for (const Action& next : std::span(plan_->campaign.actions).subspan(next_action_)) {
      if (next.day > last_day) break;
      if (next.programme == action.programme && next.day == day + 1 &&
          next.chance == action.chance) {
        ++day;
      } else if (next.act != Act::import_daily || !pass_if_nobody_travels(next)) {
        break;
      }
      ++next_action_;
    }
    return static_cast<std::uint64_t>(day - action.day);
  }

  /// Does a day's importation if the gap that was drawn ahead shows that it reaches nobody.
  bool pass_if_nobody_travels(const Action& action) {
    Progress& progress = programmes_[action.programme];
    const auto size = static_cast<std::uint64_t>(plan_->population);
    if (progress.chance != action.chance || progress.gap < size) return action.chance == 0;
    progress.gap -= size;
    return true;
  }

  void import_daily(const Action& action) {
    if (pass_if_nobody_travels(action)) return;
    visit_some(action, action.chance, [&](Person person, int day) { import_case(person, day); });
  }

  /// Returns whether the person could be infected.
  bool import_case(Person person, int day) {
    if (!population_->is_susceptible(person, day)) return false;
    population_->move(person, day, population_->people.state[person], infectious_state<L>);
    return true;
  }

  /// Tries people at random. If that takes too long, it lists all who can be infected and takes
  /// each in turn with the chance wanted / left.
  void import_cases(const Action& action) {
    const Person size = population_->size();
    auto wanted = static_cast<std::uint64_t>(action.count);
    for (Person tries = size / 32 + 8; tries > 0 && wanted > 0; --tries) {
      const auto person = static_cast<Person>(victims_.below(size));
      transitions_->advancer()(person, action.day, stream_->uniform());
      wanted -= import_case(person, action.day) ? 1U : 0U;
    }
    if (wanted == 0) return;
    transitions_->advance_everyone(action.day);
    const auto is_negative_now = [states = population_->people.state.data()](std::size_t person) {
      return is_negative<L>(states[person]);
    };
    const auto for_each_susceptible = [&](const auto& f) {
      transitions_->selector().select(size, is_negative_now, [&](std::span<const Person> listed) {
        for (const Person person : listed) {
          if (!population_->waits(person, action.day)) f(person);
        }
      });
    };
    std::uint64_t left = 0;
    for_each_susceptible([&](Person) { ++left; });
    for_each_susceptible([&](Person person) {
      if (victims_.below(left--) < wanted && import_case(person, action.day)) --wanted;
    });
  }

  /// For `count` people from `first`, the chance that they take part in a round and the drug works.
  /// A person follows their habit with the square root of `correlation`, so two rounds both do with
  /// the chance `correlation`.
  void find_uptake(const Action& action, std::size_t first, std::size_t count, double* out) const {
    const Programme& programme = programme_of(action);
    const Community<L>& people = population_->people;
    const double coverage = action.chance;
    const double by_habit = programme.cure * std::sqrt(programme.correlation);
    const double by_chance = (programme.cure - by_habit) * coverage;
    std::fill_n(out, count, by_chance);
    if (programme.correlation > 0) {
      const double* habit = &people.habit[first];
      for (std::size_t i = 0; i < count; ++i) out[i] += habit[i] < coverage ? by_habit : 0;
    }
    if (const double least = programme.never_treated; least > 0) {
      const double* willingness = &people.willingness[first];
      for (std::size_t i = 0; i < count; ++i) out[i] = willingness[i] < least ? 0 : out[i];
    }
    if (programme.selects_by_age()) {
      const std::int32_t* born = &people.born[first];
      const int youngest = (is_mortal<L> ? action.day : 0) - programme.from_age;
      const auto ages = static_cast<std::uint32_t>(programme.to_age - programme.from_age);
      for (std::size_t i = 0; i < count; ++i) {
        out[i] = static_cast<std::uint32_t>(youngest - born[i]) < ages ? out[i] : 0;
      }
    }
  }

  /// Draws whether a round of `days` days treats each of `count` people from `first`, and when.
  void draw_dose_days(const Action& action, int days, std::size_t first, std::size_t count,
                      std::uint16_t* out) {
    constexpr std::size_t piece = 256;
    alignas(64) std::array<std::uint64_t, piece> words;
    alignas(64) std::array<double, piece> uptake;
    for (std::size_t done = 0; done < count; done += piece) {
      const std::size_t size = std::min(piece, count - done);
      stream_->words(words.data(), size);
      vectorised([&, size, days, own = out + done] {
        find_uptake(action, first + done, size, uptake.data());
        if (days == 1) {
          for (std::size_t i = 0; i < size; ++i) {
            own[i] = unit_interval(words[i]) < uptake[i] ? 0 : no_dose;
          }
          return;
        }
        // Given that a uniform is below the uptake, its share of the uptake is uniform again.
        for (std::size_t i = 0; i < size; ++i) {
          const double share = unit_interval(words[i]) / uptake[i];
          const double day = share < 1 ? share * days : no_dose;
          own[i] = static_cast<std::uint16_t>(static_cast<std::int32_t>(day));
        }
      });
    }
  }

  /// Treats people who have been advanced to day_of(person).
  template <class DayOf>
  void give_drug(const Programme& programme, std::span<const Person> listed, const DayOf& day_of) {
    vectorised([&] { population_->cure(listed, day_of); });
    if (programme.protection == unprotected) return;
    const Bound loss = Bound::exactly(
        plan_->campaign.protection_loss[static_cast<std::size_t>(programme.protection)]);
    for (std::size_t first = 0; first < listed.size(); first += BulkStream::longest_draw) {
      const std::size_t count = std::min(BulkStream::longest_draw, listed.size() - first);
      population_->protect(listed.subspan(first, count), day_of,
                           [loss, e = stream_->exponentials(count)](std::size_t i) {
                             return 1 + static_cast<int>(loss.gap(e[i]));
                           });
    }
  }

  void treat(const Action& action) {
    const Programme& programme = programme_of(action);
    const bool protects = programme.protection != unprotected;
    const double by_habit = std::sqrt(programme.correlation);
    const double most = programme.cure * (by_habit + (1 - by_habit) * action.chance);
    if (most == 0) return;
    const auto today = [day = action.day](Person) { return day; };
    const double size = plan_->population;
    if ((protects ? size : infected()) * most * visit_cost < size * draw_cost) {
      const auto visit = [&](Person person, int) {
        double uptake = 0;
        find_uptake(action, person, 1, &uptake);
        if (stream_->uniform() * most < uptake) give_drug(programme, {&person, 1}, today);
      };
      return protects ? visit_some(action, most, visit) : visit_some_infected(action, most, visit);
    }
    transitions_->advance_everyone(action.day);
    Selector& selector = transitions_->selector();
    selector.for_each_part(population_->size(), [&](std::size_t first, std::size_t count) {
      alignas(64) std::array<std::uint16_t, most_flags> dose_day;
      draw_dose_days(action, 1, first, count, dose_day.data());
      const auto matters = [=, days = dose_day.data(),
                            states = population_->people.state.data()](std::size_t person) {
        return static_cast<bool>((days[person - first] == 0) &
                                 (protects | !is_negative<L>(states[person])));
      };
      give_drug(programme, selector.list(first, count, matters), today);
    });
  }

  void enrol(const Action& action) {
    // A death changes a person's age.
    if (is_mortal<L> && programme_of(action).selects_by_age()) {
      transitions_->advance_everyone(action.day);
    }
    auto round =
        std::ranges::find_if(rounds_, [&](const Round& one) { return one.end <= action.day; });
    if (round == rounds_.end()) round = rounds_.emplace(round);
    round->programme = action.programme;
    round->start = action.day;
    round->end = action.day + action.count;
    round->dose_day.resize(population_->size());
    transitions_->selector().for_each_part(
        population_->size(), [&](std::size_t first, std::size_t count) {
          draw_dose_days(action, action.count, first, count, &round->dose_day[first]);
        });
  }

  /// Gives this day's doses of a round, and those of the following days up to `last_day` for as
  /// long as no other action comes between.
  void dose(const Action& action, int last_day) {
    const auto is_of_round = [&](const Round& round) {
      return round.programme == action.programme && round.end == action.day + action.count;
    };
    const Round& round = *std::ranges::find_if(rounds_, is_of_round);
    std::uint16_t days = 1;
    for (const Action& next : std::span(plan_->campaign.actions).subspan(next_action_)) {
      if (next.act != Act::dose || next.programme != round.programme ||
          next.day + next.count != round.end || next.day > last_day) {
        break;
      }
      ++days;
      ++next_action_;
    }
    const std::uint16_t* dose_day = round.dose_day.data();
    const auto day_of = [=, start = round.start](Person person) {
      return start + dose_day[person];
    };
    transitions_->selector().select(
        population_->size(),
        [=, first = static_cast<std::uint16_t>(action.day - round.start)](std::size_t person) {
          return static_cast<std::uint16_t>(dose_day[person] - first) < days;
        },
        [&](std::span<const Person> listed) {
          transitions_->advance(listed, day_of, action.day + days - 1);
          give_drug(programme_of(action), listed, day_of);
        });
  }

  const Plan<L>* plan_ = nullptr;
  Population<L>* population_ = nullptr;
  Transitions<L>* transitions_ = nullptr;
  BulkStream* stream_ = nullptr;
  double most_detection_ = 1;
  bool finds_all_alike_ = true;
  Stream victims_;
  std::size_t next_action_ = 0;
  std::vector<Progress> programmes_;
  std::vector<Round> rounds_;  // one that has ended is used again
};

}  // namespace fadeout
