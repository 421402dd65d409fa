// The effects of the usual nets and sprays. The figures are those of the R package site 1.0.13,
// after Sherrard-Smith et al. (2018, Nat Commun 9, 4982; 2022, Lancet Planet Health 6, e100).
#pragma once

#include <string_view>

#include "individuals/parameters.hpp"
#include "scenario/parameter.hpp"

namespace fadeout::individuals {

inline constexpr std::array<std::string_view, 3> net_products{"pyrethroid_only", "pyrethroid_pbo",
                                                              "pyrethroid_pyrrole"};
inline constexpr std::array<std::string_view, 5> spray_products{"actellic", "bendiocarb", "ddt",
                                                                "sumishield", "vectron"};

/// The nets' effects here are those without resistance.
extern const std::array<Preset, net_products.size()> net_presets;
extern const std::array<Preset, spray_products.size()> spray_presets;

/// `resistance` is the share of mosquitoes that survive a pyrethroid bioassay.
NetEffect effect_of_net(std::size_t product, double resistance);
SprayEffect effect_of_spray(std::size_t product);

}  // namespace fadeout::individuals
