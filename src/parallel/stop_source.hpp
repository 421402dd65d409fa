// How the threads of a process stop together.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <system_error>
#include <thread>

#include "simulation/system.hpp"

namespace fadeout {

/// A flag that any thread may raise, with the first error that did.
class StopSource {
 public:
  [[nodiscard]] const std::atomic<bool>& flag() const { return requested_; }
  [[nodiscard]] bool is_requested() const { return requested_.load(std::memory_order_relaxed); }
  void request() { requested_ = true; }

  void poll() const {
    if (is_requested()) throw Interrupted{};
  }

  /// Runs a thread's work, and raises the flag if it throws.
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
      false;  // kernels read it daily, so it has its own line
  alignas(64) mutable std::mutex mutex_;
  std::exception_ptr error_;
};

/// Starts a thread, or throws an error that tells the user what to do.
template <class Work>
std::jthread start_thread(Work work) {
  try {
    return std::jthread(std::move(work));
  } catch (const std::system_error& error) {
    throw std::runtime_error(std::string("cannot start a thread: ") + error.what() +
                             "; check the limits on processes and memory with `ulimit -a`");
  }
}

/// Calls a function at intervals, on a thread of its own, for as long as the ticker lives.
class Ticker {
 public:
  Ticker(std::chrono::milliseconds interval, StopSource& stop, std::function<void()> tick)
      : thread_(start_thread([interval, &stop,
                              tick = std::move(tick)](const std::stop_token& token) {
          std::mutex mutex;
          std::condition_variable_any ended;
          std::unique_lock lock(mutex);
          while (!ended.wait_for(lock, token, interval, [&] { return token.stop_requested(); })) {
            stop.guard(tick);
          }
        })) {}

 private:
  std::jthread thread_;
};

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// What a user should read of the exception that is being handled.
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
