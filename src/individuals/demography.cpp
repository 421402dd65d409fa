#include "individuals/demography.hpp"

#include <cmath>
#include <span>
#include <utility>

#include "random/stable_math.hpp"
#include "scenario/date.hpp"

namespace fadeout::individuals {
namespace {

const DeathRates& rates_on(std::span<const DeathRates> periods, int day) {
  return *(std::ranges::upper_bound(periods.subspan(1), day, {}, &DeathRates::first_day) - 1);
}

/// These are the ages of a population that leaves each band at a constant rate, as in
/// malariasimulation. Narrow bands bring them close to the ages that the runs settle at.
std::vector<double> starting_shares_of(const DeathRates& rates) {
  std::vector<double> shares;
  double inflow = 1;
  double sum = 0;
  for (int age = 0; const DeathRates::Band& band : rates.bands) {
    const int days = band.last_age - std::exchange(age, band.last_age);
    const double ageing = &band == &rates.bands.back() ? 0 : 1.0 / std::max(days, 1);
    const double weight = inflow / (ageing + band.chance);
    shares.push_back(sum += weight);
    inflow = weight * ageing;
  }
  for (double& share : shares) share /= sum;
  return shares;
}

}  // namespace

Demography::Demography(const SiteRows& rows) : source_(&rows) {
  Tables tables;
  std::vector<DeathRates>& periods = tables.by_period;
  for (std::size_t row = 0; row < rows[columns::day].size(); ++row) {
    const double day = rows[columns::day][row];
    if (row == 0 || day != rows[columns::day][row - 1])
      periods.push_back({static_cast<int>(std::ceil(day))});
    const double chance = rows[columns::death_rate][row] / days_per_year;
    periods.back().bands.push_back(
        {static_cast<int>(std::lround(rows[columns::last_age][row] * days_per_year)), chance,
         -stable::log1p(-chance)});
  }
  for (DeathRates& rates : periods) {
    std::ranges::stable_sort(rates.bands, {}, &DeathRates::Band::last_age);
    rates.highest_hazard = std::ranges::max(rates.bands, {}, &DeathRates::Band::share).share;
    for (DeathRates::Band& band : rates.bands) band.share /= rates.highest_hazard;
  }
  tables.starting_shares = starting_shares_of(rates_on(periods, 0));
  tables_ = std::make_shared<const Tables>(std::move(tables));
}

// A burn-in has the rates of day 0.
const DeathRates& Demography::on(int day) const {
  return rates_on(tables_->by_period, std::max(day, 0));
}

int Demography::starting_age(double of_band, double within_band) const {
  const std::vector<double>& shares = tables_->starting_shares;
  const auto index = static_cast<std::size_t>(
      std::upper_bound(shares.begin(), shares.end() - 1, of_band) - shares.begin());
  const std::vector<DeathRates::Band>& bands = on(0).bands;
  const int first = index == 0 ? 0 : bands[index - 1].last_age;
  const double rate = bands[index].chance;
  const double dying = -stable::expm1(-rate * (bands[index].last_age - first));
  return first + static_cast<int>(-stable::log1p(-within_band * dying) / rate);
}

}  // namespace fadeout::individuals
