// The doses and the cost of a campaign.
#pragma once

namespace fadeout {

struct Spending {
  double doses = 0;
  double cost = 0;

  Spending& operator+=(const Spending& other) {
    doses += other.doses;
    cost += other.cost;
    return *this;
  }
};

}  // namespace fadeout
