// Where the results of blocks wait until they are used.
#pragma once

#include <map>
#include <mutex>

#include "parallel/records.hpp"

namespace fadeout {

/// Any thread may call these functions.
class BlockStore {
 public:
  virtual ~BlockStore() = default;

  /// Returns the records that an earlier attempt has left.
  [[nodiscard]] virtual std::span<const Record> found() const = 0;

  virtual Record append(const Block& block, std::span<const std::byte> result) = 0;
  virtual void fetch(const Record& record, Bytes& result) const = 0;

  /// Tells the store that this process will not fetch the record again.
  virtual void release(const Record& /*record*/) {}
};

/// Keeps the results in memory only, so a stopped run cannot resume from it.
class MemoryStore final : public BlockStore {
 public:
  [[nodiscard]] std::span<const Record> found() const override { return {}; }

  Record append(const Block& block, std::span<const std::byte> result) override {
    Bytes copy(result.begin(), result.end());
    const std::scoped_lock lock(mutex_);
    results_[block] = std::move(copy);
    return {{.block = block, .size = result.size()}};
  }

  void fetch(const Record& record, Bytes& result) const override {
    const std::scoped_lock lock(mutex_);
    result = results_.at(record.head.block);
  }

  void release(const Record& record) override {
    const std::scoped_lock lock(mutex_);
    results_.erase(record.head.block);
  }

 private:
  mutable std::mutex mutex_;
  std::map<Block, Bytes> results_;
};

}  // namespace fadeout
