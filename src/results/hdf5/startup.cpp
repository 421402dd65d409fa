#include "results/hdf5/startup.hpp"

#include <hdf5.h>

#include <cstdlib>
#include <string_view>

namespace fadeout {
namespace {

constexpr const char* locking_variable = "HDF5_USE_FILE_LOCKING";

}  // namespace

void turn_off_hdf5_locks() { setenv(locking_variable, "FALSE", 1); }

bool are_hdf5_locks_forced() {
  const char* text = std::getenv(locking_variable);
  const std::string_view value = text == nullptr ? "" : text;
  return value == "TRUE" || value == "1" || value == "BEST_EFFORT";
}

bool is_hdf5_thread_safe() {
#ifdef H5_HAVE_THREADSAFE
  return true;
#else
  return false;
#endif
}

void start_hdf5() {
  // HDF5's own exit handler crashes on a file that a full disk kept it from closing.
  H5dont_atexit();
  H5open();
}

}  // namespace fadeout
