#include "field/subgroup_rates.hpp"

namespace fadeout {
namespace {

/// Returns the factor on d0 in Ta1, which is d = (p0 + pf df / d0 + pb db / d0) d0 + pi di.
double weight_of_never(const AgeBand& band, const OverallRate& known) {
  return band.share.never + band.share.fever * known.fever_ratio +
         band.share.infected * known.infection_ratio;
}

/// Returns d0 by Ta1 alone, or `unset` if that equation has di as a second unknown.
double solved_never(const AgeBand& band, const OverallRate& known) {
  const double past_deaths = band.share.past > 0 ? band.share.past * band.death_rate.past : 0;
  const double weight = weight_of_never(band, known);
  return weight > 0 ? (known.death_rate - past_deaths) / weight : unset;
}

/// Returns d0 / d of the youngest group in which Ta1 determines it, or `unset` if there is none.
double youngest_ratio(std::span<const AgeBand> bands, std::span<const OverallRate> known) {
  double ratio = unset;
  double youngest = unbounded;
  for (std::size_t i = 0; i < bands.size(); ++i) {
    const double never_infected = solved_never(bands[i], known[i]);
    if (!is_set(never_infected) || known[i].death_rate == 0 || bands[i].from >= youngest) continue;
    youngest = bands[i].from;
    ratio = never_infected / known[i].death_rate;
  }
  return ratio;
}

}  // namespace

void derive_subgroup_rates(std::span<AgeBand> bands, std::span<const OverallRate> known) {
  const double ratio = youngest_ratio(bands, known);
  for (std::size_t i = 0; i < bands.size(); ++i) {
    AgeBand& band = bands[i];
    const OverallRate& own = known[i];
    auto& [never_infected, fever, infected, past] = band.death_rate;
    never_infected = solved_never(band, own);
    if (!is_set(never_infected)) never_infected = ratio * own.death_rate;  // Ta4
    if (!is_set(never_infected)) {
      reject(own.where,
             "d does not determine the death rates of age group '{}'; add a group with pi = 0 and "
             "d above 0, such as the under-fives, or give di, or give all of d0, df, db and di",
             band.name);
    }
    fever = own.fever_ratio * never_infected;         // Ta2
    infected = own.infection_ratio * never_infected;  // Ta3
    if (!is_set(past) && band.share.past > 0) {
      past = (own.death_rate - weight_of_never(band, own) * never_infected) / band.share.past;
    }
    for (const auto& [name, rate] :
         {std::pair{"d0", never_infected}, {"df", fever}, {"db", infected}, {"di", past}}) {
      if (rate < 0 || rate > 1) {
        reject(own.where,
               "Cohen's assumptions give age group '{}' the death rate {} = {:.3g}; expected 0 to "
               "1. Check its shares and ratios, or give all of d0, df, db and di",
               band.name, name, rate);
      }
    }
  }
}

void write_derived_rates(TableWriter& out, std::span<const AgeBand> bands) {
  out.begin({"derived_rates",
             {"age_group", "d0", "df", "db", "di"},
             "Death rates derived from d, before F"});
  for (const AgeBand& band : bands) {
    const auto [never_infected, fever, infected, past] = band.death_rate;
    out.row({band.name, never_infected, fever, infected, past});
  }
}

}  // namespace fadeout
