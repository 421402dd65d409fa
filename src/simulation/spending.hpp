// The doses and the cost of a campaign.
#pragma once

namespace fadeout {

struct Spending {
  double doses = 0;
  double cost = 0;

  bool operator==(const Spending&) const = default;
  Spending operator*(double factor) const { return {doses * factor, cost * factor}; }
  Spending& operator+=(const Spending& other) {
    doses += other.doses;
    cost += other.cost;
    return *this;
  }
};

}  // namespace fadeout
