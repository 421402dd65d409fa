#pragma once

#include <stdexcept>
#include <string>
#include <system_error>
#include <thread>

namespace fadeout {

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

}  // namespace fadeout
