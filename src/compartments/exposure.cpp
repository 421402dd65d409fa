#include "compartments/exposure.hpp"

#include <limits>

#include "random/laws.hpp"

namespace fadeout {

std::vector<ExposureClass> exposure_classes(double cv) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  if (cv == 0) return {{1, 1, endless}};
  // The classes narrow towards the top, where few people take many of the bites.
  constexpr int count = 24;
  const double shape = 1 / (cv * cv);
  std::vector<ExposureClass> classes;
  double people_above = 1;
  double bites_above = 1;
  for (int k = count - 1; k >= 0; --k) {
    const double people = static_cast<double>(k * k) / (count * count);
    const double edge = k == 0 ? endless : gamma_edge_of_top(shape, people);
    const double bites = k == 0 ? 0 : gamma_share_above(shape + 1, edge);
    classes.push_back(
        {people_above - people, (bites_above - bites) / (people_above - people), edge / shape});
    people_above = people;
    bites_above = bites;
  }
  return classes;
}

}  // namespace fadeout
