// A list that is filled anew on every day, up to a length that is known beforehand. Unlike a vector
// it neither tests for room nor clears what it adds, so the pages that it never fills stay unused.
#pragma once

#include <cassert>
#include <cstddef>
#include <memory>

namespace fadeout::individuals {

template <class T>
class DayList {
 public:
  /// Empties it, and makes room for `most` entries.
  void reset(std::size_t most) {
    if (most > room_) [[unlikely]]
      grow(most);
    end_ = begin();
  }

  void push_back(const T& entry) { push_back_if(true, entry); }

  /// It has no branch, and needs room for the entry in either case.
  void push_back_if(bool is_kept, const T& entry) {
    assert(size() < room_);
    *end_ = entry;
    end_ += static_cast<std::size_t>(is_kept);
  }

  [[nodiscard]] T* begin() const { return entries_.get(); }
  [[nodiscard]] T* end() const { return end_; }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(end_ - begin()); }
  [[nodiscard]] bool empty() const { return end_ == begin(); }
  T& operator[](std::size_t position) const { return begin()[position]; }

 private:
  [[gnu::noinline]] void grow(std::size_t most) {
    room_ = most + most / 4;
    entries_.reset(new T[room_]);
  }

  std::unique_ptr<T[]> entries_;  // NOLINT(modernize-avoid-c-arrays)
  T* end_ = nullptr;
  std::size_t room_ = 0;
};

}  // namespace fadeout::individuals
