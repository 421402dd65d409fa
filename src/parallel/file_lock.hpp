// Opening a file with a lock on it, without waiting for the lock.
#pragma once

#include <cstdint>
#include <filesystem>

namespace fadeout {

enum class LockKind : std::uint8_t { flock, fcntl };

struct OpenedFile {
  int descriptor = -1;
  bool is_locked = false;  ///< false on a file system without this kind of lock
};

/// Opens `path` for reading and writing, creating it if need be. Throws InputError if that fails or
/// another process holds the lock. Errors name `output`, the file that the user asked for.
OpenedFile open_locked(const std::filesystem::path& path, LockKind kind,
                       const std::filesystem::path& output);

}  // namespace fadeout
