// A vector for arrays that are read at random, and may be much larger than the caches.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <new>
#include <vector>

namespace fadeout::individuals {

/// Asks for huge pages for a large array, which spares most look-ups in the page tables.
template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class Other>
  explicit HugePageAllocator(const HugePageAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes =
        is_large(count) ? (count * sizeof(T) + page - 1) / page * page : count * sizeof(T);
    void* memory = ::operator new(bytes, alignment_for(count));
#ifdef MADV_HUGEPAGE
    // This is only advice, so a refusal does no harm.
    if (is_large(count)) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return static_cast<T*>(memory);
  }

  void deallocate(T* memory, std::size_t count) { ::operator delete(memory, alignment_for(count)); }

  bool operator==(const HugePageAllocator&) const = default;

 private:
  static constexpr std::size_t page = std::size_t{2} << 20;

  static bool is_large(std::size_t count) { return count * sizeof(T) >= page; }
  static std::align_val_t alignment_for(std::size_t count) {
    return std::align_val_t{is_large(count) ? page : 64};
  }
};

template <class T>
using LargeVector = std::vector<T, HugePageAllocator<T>>;

/// Empties a list, and leaves it room for so many entries.
template <class List>
void make_room(List& list, std::size_t entries) {
  list.clear();
  list.reserve(entries);
}

}  // namespace fadeout::individuals
