#include "individuals/vector_products.hpp"

#include <algorithm>
#include <span>
#include <tuple>

#include "scenario/date.hpp"

namespace fadeout::individuals {
namespace {

/// Straight lines between these levels stay within 0.003 of the chances, and 1% of the life, at
/// each of the source's 101 levels.
struct NetAtResistance {
  double resistance;
  double death_chance;
  double repel_chance;
  double insecticide_years;
};

constexpr NetAtResistance pyrethroid_only[]{
    {0.00, 0.3408, 0.6371, 3.809}, {0.38, 0.3036, 0.6661, 3.470}, {0.66, 0.2598, 0.6972, 3.155},
    {0.81, 0.2182, 0.7228, 2.942}, {0.89, 0.1795, 0.7424, 2.799}, {0.94, 0.1414, 0.7567, 2.696},
    {0.97, 0.1048, 0.7629, 2.624}, {0.99, 0.0625, 0.7627, 2.554}, {1.00, 0.0000, 0.7456, 2.454}};
constexpr NetAtResistance pyrethroid_pbo[]{
    {0.00, 0.4958, 0.5001, 3.809}, {0.27, 0.4738, 0.5206, 3.467}, {0.49, 0.4446, 0.5474, 3.068},
    {0.68, 0.4031, 0.5845, 2.609}, {0.80, 0.3561, 0.6246, 2.228}, {0.87, 0.3112, 0.6603, 1.994},
    {0.91, 0.2738, 0.6877, 1.832}, {0.95, 0.2221, 0.7206, 1.674}, {0.97, 0.1870, 0.7390, 1.600},
    {0.99, 0.1386, 0.7575, 1.513}, {1.00, 0.0830, 0.7666, 1.407}};
constexpr NetAtResistance pyrethroid_pyrrole[]{
    {0.00, 0.5420, 0.4564, 3.809}, {0.45, 0.5185, 0.4787, 3.397}, {0.68, 0.4903, 0.5053, 3.131},
    {0.81, 0.4583, 0.5349, 2.942}, {0.88, 0.4255, 0.5647, 2.816}, {0.92, 0.3945, 0.5920, 2.742},
    {0.96, 0.3449, 0.6337, 2.652}, {0.98, 0.3020, 0.6673, 2.593}, {0.99, 0.2697, 0.6905, 2.554},
    {1.00, 0.1900, 0.7376, 2.454}};

constexpr std::array<std::span<const NetAtResistance>, net_products.size()> levels_of_nets{
    pyrethroid_only, pyrethroid_pbo, pyrethroid_pyrrole};

constexpr double old_repel_chance = 0.24;

constexpr auto effects_without_resistance = [] {
  std::array<std::array<double, 4>, net_products.size()> effects{};
  for (std::size_t product = 0; product < effects.size(); ++product) {
    const NetAtResistance& none = levels_of_nets[product].front();
    effects[product] = {none.death_chance, none.repel_chance, old_repel_chance,
                        days_per_year * none.insecticide_years};
  }
  return effects;
}();

constexpr std::array<std::array<double, 6>, spray_products.size()> effects_of_sprays{
    {{2.025, -0.009, -2.222, 0.008, -1.232, -0.009},
     {1.095, -0.025, -1.278, 0.02, -1.697, -0.025},
     {1.979, -0.014, -2.519, 0.012, -2.651, 0.004},
     {0.792, -0.007, -1.382, 0.009, -0.458, -0.007},
     {1.197, 0.004, -1.385, 0.004, -5.727, 0.036}}};

template <std::size_t Count>
constexpr auto presets_of(const std::array<std::string_view, Count>& names, const auto& effects) {
  std::array<Preset, Count> presets;
  for (std::size_t i = 0; i < Count; ++i) presets[i] = {names[i], effects[i]};
  return presets;
}

}  // namespace

constinit const std::array<Preset, net_products.size()> net_presets =
    presets_of(net_products, effects_without_resistance);
constinit const std::array<Preset, spray_products.size()> spray_presets =
    presets_of(spray_products, effects_of_sprays);

NetEffect effect_of_net(std::size_t product, double resistance) {
  const std::span<const NetAtResistance> levels = levels_of_nets.at(product);
  const auto above = std::ranges::lower_bound(levels.subspan(1, levels.size() - 2), resistance, {},
                                              &NetAtResistance::resistance);
  const NetAtResistance& below = *(above - 1);
  const double along = (resistance - below.resistance) / (above->resistance - below.resistance);
  const auto between = [&](double NetAtResistance::*figure) {
    return (1 - along) * (below.*figure) + along * ((*above).*figure);
  };
  return {between(&NetAtResistance::death_chance), between(&NetAtResistance::repel_chance),
          old_repel_chance, days_per_year * between(&NetAtResistance::insecticide_years)};
}

SprayEffect effect_of_spray(std::size_t product) {
  return std::apply([](auto... values) { return SprayEffect{values...}; },
                    effects_of_sprays.at(product));
}

}  // namespace fadeout::individuals
