// Preloaded into the program, this makes one std::thread fail to start. FAILING_THREAD gives its
// number, counting from 0. The threads of OpenMP and MPI are left alone.
#include <dlfcn.h>
#include <sys/types.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <cstring>

extern "C" int pthread_create(pthread_t* thread, const pthread_attr_t* attributes,
                              void* (*start)(void*), void* argument) {
  static std::atomic<long> started = 0;
  Dl_info caller{};
  dladdr(__builtin_return_address(0), &caller);
  if (std::strstr(caller.dli_fname, "libstdc++") != nullptr &&
      started++ == std::strtol(std::getenv("FAILING_THREAD"), nullptr, 10)) {
    return EAGAIN;
  }
  const auto real = reinterpret_cast<decltype(&pthread_create)>(dlsym(RTLD_NEXT, "pthread_create"));
  return real(thread, attributes, start, argument);
}
