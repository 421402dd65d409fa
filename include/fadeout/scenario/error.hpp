#pragma once

#include <stdexcept>

namespace fadeout {

/// The user's input is at fault. The message names the place, the cause and what is allowed.
class [[gnu::visibility("default")]] InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace fadeout
