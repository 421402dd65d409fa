#include "individuals/planning/vector_control.hpp"

#include <cmath>

#include "individuals/keys.hpp"
#include "random/stable_math.hpp"
#include "scenario/tables/row_times.hpp"

namespace fadeout::individuals {
namespace {

/// Returns the effect on each species. A species' own value comes first, then the intervention's,
/// and then that of the product.
template <class Effect, std::size_t N>
std::vector<Effect> effects_of(const Inputs& in, const Intervention& source,
                               const Field<Effect> (&fields)[N],
                               const std::optional<Effect>& product) {
  Effect common{};
  for (const auto& [member, key] : fields)
    common.*member = product && !in.has(key) ? (*product).*member : in[key];
  std::vector<Effect> all(source.by_species.size(), common);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Inputs own = in.of(source.by_species[i]);
    for (const auto& [member, key] : fields) {
      if (own.has(key)) all[i].*member = own[key];
    }
  }
  return all;
}

Retention read_retention(const Inputs& in) {
  if (!in.has(keys::retention_half_life)) {
    if (in.has(keys::retention_shape))
      in.fail(keys::retention_shape, "this has no effect without retention_half_life");
    return {in[keys::retention_days], 0};
  }
  if (in.has(keys::retention_days))
    in.fail(keys::retention_days, "retention_half_life says how long nets are kept too; keep one");
  return {in[keys::retention_half_life], in[keys::retention_shape]};
}

void refuse_unless_confirmed(const Inputs& in, const ReadRound& own, const UseRange& range) {
  const Scenario& scenario = in.scenario();
  const Intervention& source = scenario.interventions[own.round.source];
  const std::string key = source.name + ".use";
  if (scenario.is_stored || scenario.remarks.is_confirmed(key)) return;
  const bool is_low = own.use < range.least;
  reject(scenario.slots[source.slot(keys::use).value()].where,
         "{0} = {1}: no distribution on {2} gives this, since {3} {4}; {5}. To come as near "
         "as a distribution can, put confirm = [\"{0}\"] at the top of the scenario",
         key, number_text(own.use), TimeFrame{scenario.start_date}.day_text(own.round.day),
         is_low ? "the nets from earlier rounds alone give" : "a net for everyone gives",
         rounded_text(is_low ? range.least : range.most),
         is_low ? "raise it, or give 0 for no round" : "lower it, or check how long nets are kept");
}

/// A place's first rounds of each kind stand alone, since so few cost little.
constexpr int rounds_that_stand_alone = 25;

bool can_be_pooled(const Nets& nets) {
  return std::ranges::count(nets.effects, nets.effects[0].insecticide_days,
                            &NetEffect::insecticide_days) == std::ssize(nets.effects);
}

/// Puts nets into the first of the open pools that suits them, or opens another.
void join_pool(std::span<Round> rounds, std::size_t own, std::vector<std::size_t>& pools) {
  // Beyond this many lives of the insecticide, the strength of new nets would overflow.
  constexpr double longest_pool = 200;
  Nets& nets = std::get<Nets>(rounds[own].what);
  const auto lives_since = [&](std::size_t first) {
    return (rounds[own].day - rounds[first].day) / nets.effects[0].insecticide_days;
  };
  auto pool = std::ranges::find_if(pools, [&](std::size_t first) {
    return std::get<Nets>(rounds[first].what).effects == nets.effects &&
           lives_since(first) < longest_pool;
  });
  if (pool == pools.end()) pool = pools.insert(pool, own);
  nets.pool = static_cast<std::int32_t>(*pool);
  nets.strength = stable::exp(lives_since(*pool));
}

/// Returns the days until a spray neither deters nor hinders any species, or 0 if it never stops.
int days_to_fade(const Spraying& spraying) {
  constexpr double negligible_logit = 21;
  double days = 1;
  for (const SprayEffect& one : spraying.effects) {
    if (one.feeding_slope <= 0 || one.deterrence_slope >= 0) return 0;
    days = std::max({days, (negligible_logit - one.feeding_logit) / one.feeding_slope,
                     (negligible_logit + one.deterrence_logit) / -one.deterrence_slope});
  }
  return days < max_days ? static_cast<int>(std::ceil(days)) : 0;
}

}  // namespace

Nets read_nets(const Inputs& in, const Intervention& source, int day) {
  std::optional<NetEffect> product;
  if (in.has(keys::net_product)) {
    product = effect_of_net(in.product(), in[keys::resistance]);
  } else if (in.has(keys::resistance)) {
    in.fail(keys::resistance, "this has no effect without `product`, such as \"pyrethroid_only\"");
  }
  Nets nets{effects_of(in, source, keys::net, product), read_retention(in)};
  for (std::size_t i = 0; const NetEffect& net : nets.effects) {
    const auto refuse = [&, species = i++](const std::string& why) {
      reject(source.where, "{}: {} (in the round of day {}, for {})", source.name, why, day,
             in.scenario().vectors[species].name);
    };
    if (net.death_chance + net.repel_chance > 1 + 1e-12) {
      refuse(fmt::format(
          "death_chance = {} and repel_chance = {} sum to {:.6g}; a net cannot kill and "
          "repel more than all mosquitoes",
          number_text(net.death_chance), number_text(net.repel_chance),
          net.death_chance + net.repel_chance));
    }
    if (net.old_repel_chance > net.repel_chance) {
      refuse(fmt::format(
          "old_repel_chance = {} is above repel_chance = {}, so nets would improve with age",
          number_text(net.old_repel_chance), number_text(net.repel_chance)));
    }
  }
  return nets;
}

Spraying read_spraying(const Inputs& in, const Intervention& source) {
  std::optional<SprayEffect> product;
  if (in.has(keys::spray_product)) product = effect_of_spray(in.product());
  return {effects_of(in, source, keys::spray, product),
          in.has(keys::effect_days) ? in.whole(keys::effect_days) : 0};
}

LarvalControl read_larval_control(const Inputs& in, const Intervention& source) {
  const auto has_own = [&](const Section& species) {
    return in.of(species).has(keys::habitat_cut);
  };
  const bool is_by_species = std::ranges::any_of(source.by_species, has_own);
  const double common =
      is_by_species && !in.has(keys::habitat_cut) ? 0 : in.need(keys::habitat_cut);
  LarvalControl control;
  for (std::size_t i = 0; const Section& species : source.by_species) {
    const bool is_spared = source.species.value_or(i) != i;
    ++i;
    if (is_spared && has_own(species))
      in.of(species).fail(keys::habitat_cut, "`species` leaves this one out; keep one of the two");
    control.habitat_left.push_back(
        is_spared ? 1 : 1 - (has_own(species) ? in.of(species)[keys::habitat_cut] : common));
  }
  return control;
}

void meet_net_use(const Inputs& in, std::span<ReadRound> rounds) {
  // A use is given to two or three digits.
  constexpr double rounding = 1e-3;
  if (std::ranges::none_of(rounds, is_set, &ReadRound::use)) return;
  std::vector<ReadRound*> of_nets;
  std::vector<NetRound> all;
  for (ReadRound& one : rounds) {
    const auto* nets = std::get_if<Nets>(&one.round.what);
    if (nets == nullptr || one.round.trigger) continue;
    of_nets.push_back(&one);
    all.push_back({one.round.day, one.round.uptake.coverage, nets->retention});
  }
  const Round* correlated = nullptr;
  for (std::size_t i = 0; i < all.size(); ++i) {
    ReadRound& own = *of_nets[i];
    if (own.round.uptake.spread > 0) correlated = &own.round;
    if (!is_set(own.use)) continue;
    if (correlated != nullptr)
      in.of(in.scenario().interventions[correlated->source])
          .fail(keys::correlation, use_needs_independence);
    const UseRange range = range_of_use(all, i, all[i].day);
    if (own.use < range.least - rounding || own.use > range.most + rounding)
      refuse_unless_confirmed(in, own, range);
    own.round.uptake.coverage = all[i].coverage = std::clamp(range.coverage_for(own.use), 0.0, 1.0);
  }
}

void pool_later_rounds(const Scenario& scenario, PlacePlan& plan) {
  const bool may_pool = scenario.revision >= pooling_revision;
  std::vector<std::size_t> pools;
  int net_rounds = 0;
  int spray_rounds = 0;
  for (std::size_t i = 0; i < plan.rounds.size(); ++i) {
    if (plan.rounds[i].trigger) continue;
    if (const auto* nets = std::get_if<Nets>(&plan.rounds[i].what)) {
      if (++net_rounds <= rounds_that_stand_alone || !can_be_pooled(*nets)) continue;
      plan.pools_rounds = true;
      if (may_pool) join_pool(plan.rounds, i, pools);
    } else if (auto* spraying = std::get_if<Spraying>(&plan.rounds[i].what)) {
      if (++spray_rounds <= rounds_that_stand_alone || spraying->effect_days > 0) continue;
      plan.pools_rounds = true;
      if (may_pool) spraying->effect_days = days_to_fade(*spraying);
    }
  }
}

}  // namespace fadeout::individuals
