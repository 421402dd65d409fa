// The settings of the HDF5 library that hold for a whole process.
#pragma once

namespace fadeout {

/// Turns HDF5's file locks off in this process and its children, whatever the environment asked
/// for. Call it before any thread starts and before HDF5 is used.
void turn_off_hdf5_locks();

/// Returns whether HDF5_USE_FILE_LOCKING makes HDF5 lock every file, which no call can override.
bool are_hdf5_locks_forced();

/// Starts the library now rather than at its first use.
void start_hdf5();

/// Returns whether this build of HDF5 lets several threads use it at once.
bool is_hdf5_thread_safe();

}  // namespace fadeout
