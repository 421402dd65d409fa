// The instruction set that the tuned code runs on, chosen at run time.
#pragma once

#include <atomic>
#include <boost/align/aligned_allocator.hpp>
#include <cstdint>
#include <string>
#include <vector>

namespace fadeout {

enum class Simd : std::uint8_t { portable, avx2, avx512 };
inline const std::vector<std::string> simd_names{"portable", "avx2", "avx512"};

namespace detail {
extern std::atomic<Simd> active_target;
}

Simd best_simd();

/// Returns the target in use, which is the best one, unless use_simd() chose another.
inline Simd active_simd() { return detail::active_target.load(std::memory_order_relaxed); }

/// Chooses the target of the whole process, at most best_simd(). Results do not depend on it.
void use_simd(Simd target);

template <class T>
using AlignedVector = std::vector<T, boost::alignment::aligned_allocator<T, 64>>;

namespace detail {
template <class Loops>
[[gnu::flatten]] void on_any(const Loops& loops) {
  loops();
}
#ifdef __x86_64__
template <class Loops>
[[gnu::target("avx512f,avx512vl,avx512dq,avx512bw,bmi,bmi2"), gnu::flatten]] void on_avx512(
    const Loops& loops) {
  loops();
}
template <class Loops>
[[gnu::target("avx2,bmi,bmi2"), gnu::flatten]] void on_avx2(const Loops& loops) {
  loops();
}
#endif
}  // namespace detail

/// Runs plain loops as the compiler vectorises them for the active target. This is how a model's
/// dynamics, written once for one community, run across SIMD lanes. IEEE arithmetic rounds alike at
/// every width, so the bits are those of the scalar loop.
template <class Loops>
void vectorised(const Loops& loops) {
#ifdef __x86_64__
  const Simd target = active_simd();
  if (target == Simd::avx512) return detail::on_avx512(loops);
  if (target == Simd::avx2) return detail::on_avx2(loops);
#endif
  detail::on_any(loops);
}

}  // namespace fadeout
