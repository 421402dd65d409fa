// Preloaded into the program, this imitates the locks of the file system that FILE_SYSTEM names.
// With "gpfs" every flock succeeds, as it does on a node where no other process holds it. With
// "none" every lock fails, and with "smb" statfs reports an SMB mount.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/vfs.h>

#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <cstring>

static bool imitates(const char* name) {
  return std::strcmp(std::getenv("FILE_SYSTEM"), name) == 0;
}

static int unsupported() {
  errno = ENOSYS;
  return -1;
}

extern "C" int flock(int descriptor, int operation) noexcept {
  if (imitates("gpfs")) return 0;
  if (imitates("none")) return unsupported();
  return reinterpret_cast<int (*)(int, int)>(dlsym(RTLD_NEXT, "flock"))(descriptor, operation);
}

extern "C" int fcntl(int descriptor, int command, ...) {
  va_list arguments;
  va_start(arguments, command);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  if (imitates("none") && (command == F_OFD_SETLK || command == F_SETLK)) return unsupported();
  return reinterpret_cast<decltype(&fcntl)>(dlsym(RTLD_NEXT, "fcntl"))(descriptor, command,
                                                                       argument);
}

extern "C" int statfs(const char* path, struct statfs* status) noexcept {
  const int result = reinterpret_cast<int (*)(const char*, struct statfs*)>(
      dlsym(RTLD_NEXT, "statfs"))(path, status);
  if (imitates("smb")) status->f_type = 0xFE534D42;
  return result;
}
