// How the threads of a process stop together.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <string>

#include "simulation/interrupt.hpp"

namespace fadeout {

/// Any thread may request a stop. If an error is the cause, the first one is kept for rethrow().
class StopSource {
 public:
  [[nodiscard]] const std::atomic<bool>& flag() const { return requested_; }
  [[nodiscard]] bool is_requested() const { return requested_.load(std::memory_order_relaxed); }
  void request() { requested_ = true; }

  void poll() const {
    if (is_requested()) throw Interrupted{};
  }

  /// Runs a thread's work, and requests a stop if it throws.
  template <class Work>
  void guard(const Work& work) noexcept {
    try {
      work();
    } catch (const Interrupted&) {
      request();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!error_) error_ = std::current_exception();
      request();
    }
  }

  void rethrow() const {
    const std::scoped_lock lock(mutex_);
    if (error_) std::rethrow_exception(error_);
  }

 private:
  alignas(64) std::atomic<bool> requested_ =
      false;  // Kernels read this on every simulated day, so it has a cache line to itself.
  alignas(64) mutable std::mutex mutex_;
  std::exception_ptr error_;
};

/// Returns the message to show the user for the exception that is being handled.
inline std::string current_error_text() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory; `fadeout check` estimates what a scenario needs";
  } catch (const std::exception& error) {
    return error.what();
  }
}

}  // namespace fadeout
