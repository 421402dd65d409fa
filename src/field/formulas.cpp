#include "field/formulas.hpp"

#include "simulation/entomology.hpp"
#include "stats/interval.hpp"

namespace fadeout {

const std::array<ColumnSpec, measured::count> measured::columns{{
    {{"negative", "", "", Kind::whole, 1, 2e9}, {"originally_negative", "negatives"}},
    {{"converted", "", "", Kind::whole, 0, 2e9}, {"conversions"}},
    {{"days", "", "", Kind::real, 0.01, max_days}, {"interval_days"}},
    {{"inoculation_rate", "", "per day", Kind::real, 0, 1}},
    {{"gametocyte_rate", "", "", Kind::real, 0, 1}},
    {{"recovery_rate", "", "per day", Kind::real, 1e-9, 1}},
    {{"parous", "", "", Kind::real, 0, 1}, {"proportion_parous", "parous_rate"}},
    {{"gonotrophic_days", "", "", Kind::real, 0.1, 365}},
    {{"mosquito_survival", "", "", Kind::real, 0, 1}},
    {{"man_biting_habit", "", "", Kind::real, 0, 10}},
    {{"human_blood_index", "", "", Kind::real, 0, 1}},
    {{"feeding_days", "", "", Kind::real, 0.1, 365}},
    {{"extrinsic_days", "", "", Kind::real, 0, 365}},
    {{"sporozoite_rate", "", "", Kind::real, 0, 1}},
    {{"man_biting_rate", "", "", Kind::real, 0, 1e9}, {"biting_rate", "human_biting_rate"}},
    {{"mosquito_density", "", "", Kind::real, 0, 1e9}},
    {{"infective_fraction", "", "", Kind::real, 0, 1}},
}};

const std::array<std::string, implied::count> implied::names{
    "inoculation_rate",    "inoculation_rate_low", "inoculation_rate_high", "mosquito_survival",
    "stability_index",     "capacity_per_bite",    "vectorial_capacity",    "z0_from_inoculation",
    "z0_from_sporozoites", "z0_from_biting"};

namespace {

double first_known(double one, double other) { return is_set(one) ? one : other; }

/// Returns h = -ln(1 - converted / negative) / days, with Wilson's interval on the share.
Interval conversion_rate(const Measurements& row, const Where& where) {
  const double negative = row[measured::negative];
  const double converted = row[measured::converted];
  if (converted > negative) {
    reject(where, "{} converted is more than the {} who were negative", number_text(converted),
           number_text(negative));
  }
  if (converted == negative) {
    reject(where, "all {} converted, which gives no finite rate; use a shorter interval",
           number_text(negative));
  }
  if (!is_set(converted + negative + row[measured::days])) return {row[measured::inoculation_rate]};
  const auto rate = [&](double share) { return (0 - stable::log1p(-share)) / row[measured::days]; };
  const Interval share = wilson(converted / negative, negative);
  return {rate(share.value), rate(share.low), rate(share.high)};
}

double survival(const Measurements& row, const Where& where) {
  const double parous = row[measured::parous];
  const double cycle = row[measured::gonotrophic_days];
  const double p = first_known(row[measured::mosquito_survival],
                               is_set(parous + cycle) ? stable::pow(parous, 1 / cycle) : unset);
  if (p == 1)
    reject(where, "a daily survival or a proportion parous of 1 means that no mosquito dies");
  if (p == 0 || parous == 0) {
    reject(where,
           "a daily survival or a proportion parous of 0 means that no mosquito bites twice");
  }
  return p;
}

}  // namespace

Implications implications(const Measurements& row, const Where& where) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Parameter& parameter = measured::columns[i].parameter;
    if (const auto why = is_set(row[i]) ? parameter.objection(row[i]) : std::nullopt) {
      reject(where, "{} = {}: {}", parameter.key, number_text(row[i]), *why);
    }
  }
  const Interval h = conversion_rate(row, where);
  const double p = survival(row, where);
  const double a = first_known(row[measured::man_biting_habit],
                               row[measured::human_blood_index] / row[measured::feeding_days]);
  const double n = row[measured::extrinsic_days];
  const double r = row[measured::recovery_rate];
  const double x = row[measured::gametocyte_rate];
  const double sporozoites = row[measured::sporozoite_rate];

  const double stability = is_set(p) ? stability_of(a, p) : unset;
  const double old_enough = is_set(p + n) ? stable::pow(p, n) : unset;
  const double per_bite = stability * old_enough;
  const double capacity =
      per_bite * first_known(row[measured::man_biting_rate], row[measured::mosquito_density] * a);
  if (sporozoites >= old_enough) {
    reject(where,
           "the sporozoite rate, {}, is not below p^n = {:.4g}, the share of mosquitoes that are "
           "old enough to have sporozoites",
           number_text(sporozoites), old_enough);
  }
  if (x == 0 && h.value > 0) reject(where, "there are inoculations, but a gametocyte rate of 0");
  return {h.value,
          h.low,
          h.high,
          p,
          stability,
          per_bite,
          capacity,
          h.value / r * (stability + 1 / x),
          old_enough / (old_enough - sporozoites),
          capacity * first_known(row[measured::infective_fraction], 1) / r};
}

}  // namespace fadeout
