// A flag that tells long-running work to stop.
#pragma once

#include <atomic>
#include <exception>

namespace fadeout {

/// This is thrown to unwind a thread once its stop flag is set. It does not signal an error.
struct Interrupted : std::exception {};

/// Throws Interrupted if the flag is set. `stop` may be null.
inline void throw_if_stopped(const std::atomic<bool>* stop) {
  if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Interrupted{};
}

}  // namespace fadeout
