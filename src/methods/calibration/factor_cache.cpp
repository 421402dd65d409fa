#include "methods/calibration/factor_cache.hpp"

#include "parallel/encoding.hpp"

namespace fadeout {

std::optional<Calibration> FactorCache::find(std::uint64_t key) const {
  const std::scoped_lock lock(mutex_);
  const auto found = factors_.find(key);
  return found == factors_.end() ? std::nullopt : std::optional(found->second);
}

void FactorCache::store(std::uint64_t key, Calibration found) {
  // What is forgotten is calibrated again, which takes time but changes no number.
  constexpr std::size_t max_bytes = std::size_t{1} << 28;
  const std::scoped_lock lock(mutex_);
  if (factors_.size() * (104 + 8 * (found.factors.size() + found.fit.size())) >= max_bytes)
    factors_.clear();
  factors_.emplace(key, std::move(found));
}

Calibration FactorCache::get(std::uint64_t key, const std::function<Calibration()>& calibrate) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !under_way_.contains(key); });
  if (const auto known = factors_.find(key); known != factors_.end()) return known->second;
  under_way_.insert(key);
  lock.unlock();
  const auto let_others_on = [&] {
    lock.lock();
    under_way_.erase(key);
    changed_.notify_all();
  };
  try {
    Calibration found = calibrate();
    store(key, found);
    let_others_on();
    return found;
  } catch (...) {
    let_others_on();
    throw;
  }
}

void FactorCache::write(ByteWriter& out) const {
  const std::scoped_lock lock(mutex_);
  out.put<std::uint64_t>(factors_.size());
  for (const auto& [key, factors] : factors_) {
    out.put(key);
    encode(out, factors);
  }
}

void FactorCache::read(ByteReader& in) {
  for (auto left = in.get<std::uint64_t>(); left > 0; --left) {
    const auto key = in.get<std::uint64_t>();
    store(key, decoded<Calibration>(in));
  }
}

}  // namespace fadeout
