// How long work is told to stop.
#pragma once

#include <atomic>
#include <exception>

namespace fadeout {

/// Unwinds a thread once its stop flag is set. It is no error.
struct Interrupted : std::exception {};

/// `stop` may be null.
inline void throw_if_stopped(const std::atomic<bool>* stop) {
  if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Interrupted{};
}

}  // namespace fadeout
