// Include this before any Highway header. On x86 it limits the build to the three targets of
// simd.hpp.
#pragma once

#if defined(__x86_64__) && !defined(HWY_DISABLED_TARGETS)
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_EMU128 | HWY_SCALAR))
#endif
