#include "compartments/exposure.hpp"

#include <boost/math/special_functions/gamma.hpp>
#include <limits>

namespace fadeout {

std::vector<ExposureClass> exposure_classes(double cv) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  if (cv == 0) return {{1, 1, endless}};
  // The classes narrow towards the top, where few people take many of the bites. Boost computes in
  // long double, so libm's last bits do not reach these doubles.
  constexpr int count = 24;
  const double shape = 1 / (cv * cv);
  std::vector<ExposureClass> classes;
  double people_above = 1;
  double bites_above = 1;
  for (int k = count - 1; k >= 0; --k) {
    const double people = static_cast<double>(k * k) / (count * count);
    const double edge = k == 0 ? endless : boost::math::gamma_q_inv(shape, people);
    const double bites = k == 0 ? 0 : boost::math::gamma_q(shape + 1, edge);
    classes.push_back(
        {people_above - people, (bites_above - bites) / (people_above - people), edge / shape});
    people_above = people;
    bites_above = bites;
  }
  return classes;
}

}  // namespace fadeout
