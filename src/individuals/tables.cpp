#include "individuals/tables.hpp"

namespace fadeout::individuals {

DecayTable::DecayTable(double life, int max_days) {
  for (std::uint32_t days = 0; days < step; ++days) fine_[days] = stable::exp(-(days / life));
  for (int days = 0; days <= max_days; days += static_cast<int>(step)) {
    // Products that underflow are slow, so what is left after 200 mean lives counts as 0.
    coarse_.push_back(days / life < 200 ? stable::exp(-days / life) : 0);
  }
}

HumanTables::HumanTables(const Human& of, int days)
    : death_rate(-stable::log1p(-1 / of.life_days)), youth(of.age_biting_days, days) {
  for (std::size_t group = 0; group < group_count; ++group)
    biting[group] = relative_biting(of, group);
}

}  // namespace fadeout::individuals
