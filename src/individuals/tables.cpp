#include "individuals/tables.hpp"

#include "random/simd.hpp"

namespace fadeout::individuals {

DecayTable::DecayTable(double life, int max_days) {
  for (std::uint32_t days = 0; days < step; ++days) fine_[days] = stable::exp(-(days / life));
  for (int days = 0; days <= max_days; days += static_cast<int>(step)) {
    // Products that underflow are slow, so what is left after 200 mean lives counts as 0.
    coarse_.push_back(days / life < 200 ? stable::exp(-days / life) : 0);
  }
}

ProphylaxisTable::ProphylaxisTable(double scale, double shape) : scale_(scale), shape_(shape) {
  if (scale == 0) return;
  vectorised([this] {
#pragma GCC ivdep
    for (int days = 0; days < std::ssize(shares_); ++days)
      shares_[static_cast<std::size_t>(days)] = share_after(days);
  });
}

double ProphylaxisTable::share_after(double days) const {
  const double share = prophylaxis(scale_, shape_, days);
  // What is smaller than this is lost when it is taken from 1.
  return share < 0x1p-54 ? 0 : share;
}

HumanTables::HumanTables(const Human& of, int days)
    : death_rate(-stable::log1p(-1 / of.life_days)), youth(of.age_biting_days, days) {
  for (std::size_t group = 0; group < group_count; ++group)
    biting[group] = relative_biting(of, group);
}

}  // namespace fadeout::individuals
