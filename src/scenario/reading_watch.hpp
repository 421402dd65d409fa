// Lets a command stop while it reads a large table.
#pragma once

#include <functional>
#include <utility>

namespace fadeout {

/// While this lives, the readers of files on its thread call `check` from time to time. That may
/// throw.
class ReadingWatch {
 public:
  explicit ReadingWatch(std::function<void()> check)
      : check_(std::move(check)), outer_(std::exchange(current, this)) {}
  ReadingWatch(const ReadingWatch&) = delete;
  ReadingWatch& operator=(const ReadingWatch&) = delete;
  ~ReadingWatch() { current = outer_; }

  /// Counts a small step, such as a row or a cell.
  static void step() {
    if (current != nullptr && ++current->steps_ % 4096 == 0) current->check_();
  }

 private:
  static inline thread_local ReadingWatch* current = nullptr;

  std::function<void()> check_;
  ReadingWatch* outer_;
  unsigned steps_ = 0;
};

}  // namespace fadeout
