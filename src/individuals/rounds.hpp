// A place's interventions, as a list of rounds. A round holds every value that it acts by, so two
// lists that begin alike give the same runs until they part.
#pragma once

#include <variant>
#include <vector>

#include "individuals/parameters.hpp"
#include "simulation/net_use.hpp"
#include "simulation/trigger.hpp"

namespace fadeout::individuals {

/// The kinds of intervention for which people have a lasting willingness.
enum class Measure : std::uint8_t {
  nets,
  spraying,
  mass_treatment,
  chemoprevention,
  vaccine,
  perennial
};
inline constexpr std::size_t measure_count = 6;

/// Who takes part. With a `spread`, it is those for whom that times their willingness, plus a fresh
/// standard normal variate, is below the `threshold`.
struct Uptake {
  double coverage = 0;
  Measure measure = Measure::nets;
  double spread = 0;
  double threshold = 0;

  bool operator==(const Uptake&) const = default;
};

struct Nets {
  std::vector<NetEffect> effects;  ///< by species
  Retention retention;
  /// The event kernel keeps one sum for all nets of a pool, which differ only in age. This is the
  /// position of the pool's first round, or negative if these nets stand alone.
  std::int32_t pool = -1;
  double strength = 0;  ///< their insecticide, over that which the pool's first nets have left

  bool operator==(const Nets&) const = default;
};

struct Spraying {
  std::vector<SprayEffect> effects;  ///< by species
  int effect_days = 0;               ///< 0: it lasts until the next spray

  bool operator==(const Spraying&) const = default;
};

struct LarvalControl {
  std::vector<double> habitat_left;  ///< by species

  bool operator==(const LarvalControl&) const = default;
};

struct MassTreatment {
  Drug drug;
  AgeBand ages;  ///< Perennial chemoprevention has a round for each day of age.

  bool operator==(const MassTreatment&) const = default;
};

/// Testing people, and treating those who are found.
struct CaseDetection {
  /// The tests near each reported case. The round's coverage is the chance that they are made.
  struct Search {
    int tests;
    double targeting_ratio;
    int delay_days;

    bool operator==(const Search&) const = default;
  };

  Drug drug;
  AgeBand ages;
  bool is_by_pcr;
  double sensitivity;
  double treatment_cost;
  std::optional<Search> search;  ///< Without it, the tests are in rounds.

  bool operator==(const CaseDetection&) const = default;
};

struct Vaccination {
  struct Booster {
    int days;         ///< since the dose before
    double coverage;  ///< A booster takes that of its programme's latest round.

    bool operator==(const Booster&) const = default;
  };

  Vaccine vaccine;
  AgeBand ages;  ///< A routine programme has one day of age.
  int second_dose_days;
  int third_dose_days;
  int min_wait_days;
  std::vector<Booster> boosters;
  /// If the first booster is seasonal, its day of the year. Otherwise it is negative.
  int booster_day_of_year = -1;

  bool operator==(const Vaccination&) const = default;
};

/// The treatment of clinical cases, which the round's coverage is a share of.
struct CaseTreatment {
  Drug drug;

  bool operator==(const CaseTreatment&) const = default;
};

/// The round's coverage is each person's daily chance of being exposed elsewhere.
struct Importation {
  bool operator==(const Importation&) const = default;
};

struct Round {
  int day;
  /// Whatever is given at an age, the treatment of cases, larval control, searches and importation
  /// are continuous: they act on every day up to this one. A reactive round waits until then. For
  /// the others it is negative.
  int last_day = -1;
  bool is_continuous = false;
  /// A reactive round is held whenever this says so. A continuous one acts while the response
  /// lasts.
  std::optional<Trigger> trigger{};
  std::size_t source = 0;  ///< its position in Scenario::interventions
  Uptake uptake;
  double unit_cost = 0;
  std::variant<Nets, Spraying, MassTreatment, Vaccination, CaseTreatment, Importation,
               LarvalControl, CaseDetection>
      what;

  /// Returns the rule of a search near reported cases, or null for any other round.
  [[nodiscard]] const CaseDetection::Search* search() const {
    const auto* detection = std::get_if<CaseDetection>(&what);
    return detection != nullptr && detection->search ? &*detection->search : nullptr;
  }

  bool operator==(const Round&) const = default;
};

}  // namespace fadeout::individuals
