// Helper threads and clocks.
#pragma once

#include <pthread.h>

#include <chrono>
#include <condition_variable>
#include <functional>
#include <thread>

#include "parallel/stop_source.hpp"
#include "simulation/start_thread.hpp"

namespace fadeout {

/// Names the calling thread, as `top -H` and profilers show it.
inline void name_thread(const char* name) { pthread_setname_np(pthread_self(), name); }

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

}  // namespace fadeout
