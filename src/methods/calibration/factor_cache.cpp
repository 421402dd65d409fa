#include "methods/calibration/factor_cache.hpp"

#include "parallel/encoding.hpp"

namespace fadeout {

std::optional<Factors> FactorCache::find(std::uint64_t key) const {
  const std::scoped_lock lock(mutex_);
  const auto found = factors_.find(key);
  return found == factors_.end() ? std::nullopt : std::optional(found->second);
}

void FactorCache::store(std::uint64_t key, Factors factors) {
  // What is forgotten is calibrated again, which takes time but changes no number.
  constexpr std::size_t max_bytes = std::size_t{1} << 28;
  const std::scoped_lock lock(mutex_);
  if (factors_.size() * (80 + 8 * factors.size()) >= max_bytes) factors_.clear();
  factors_.emplace(key, std::move(factors));
}

Factors FactorCache::get(std::uint64_t key, const std::function<Factors()>& calibrate) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !under_way_.contains(key); });
  if (const auto found = factors_.find(key); found != factors_.end()) return found->second;
  under_way_.insert(key);
  lock.unlock();
  const auto let_others_on = [&] {
    lock.lock();
    under_way_.erase(key);
    changed_.notify_all();
  };
  try {
    Factors factors = calibrate();
    store(key, factors);
    let_others_on();
    return factors;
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
    store(key, decoded<Factors>(in));
  }
}

}  // namespace fadeout
