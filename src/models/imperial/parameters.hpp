// The values of falciparum in people. The comments give the symbols of Griffin et al. (2010, 2014,
// 2016), and keys.hpp gives the meanings.
#pragma once

#include "individuals/parameters.hpp"

namespace fadeout::individuals::imperial {

struct Falciparum : Human {
  double subpatent_days;  ///< dU

  double infection_floor;          ///< b1
  double infection_half_immunity;  ///< IB0
  double infection_shape;          ///< kb
  double infection_boost_days;     ///< uB
  double infection_immunity_days;  ///< dB

  double severe_chance;          ///< theta0
  double severe_floor;           ///< theta1
  double severe_half_immunity;   ///< IV0
  double severe_shape;           ///< kv
  double severe_boost_days;      ///< uV
  double severe_immunity_days;   ///< dV
  double severe_maternal_share;  ///< PVM
  double severe_maternal_days;   ///< dVM
  double severe_at_birth;        ///< fv0
  double severe_age_days;        ///< av
  double severe_age_shape;       ///< gv

  double detection_floor;          ///< d1
  double detection_half_immunity;  ///< ID0
  double detection_shape;          ///< kd
  double detection_boost_days;     ///< uD
  double detection_immunity_days;  ///< dID
  double detection_at_birth;       ///< fd0
  double detection_age_days;       ///< ad
  double detection_age_shape;      ///< gd

  double infectivity_shape;  ///< g1

  bool operator==(const Falciparum&) const = default;
};

}  // namespace fadeout::individuals::imperial
