// Tuned code: the binomial quantile across SIMD lanes.
//
// Nothing here defines a draw. Each method computes the quantile approximately, with a bound on its
// error, and answers only if every value within that bound gives the same integer. The other lanes,
// a few in 10,000, go to binomial_quantile(). So these methods are free to use single precision and
// fused multiply-adds, and every target still returns the exact quantile.
#include <algorithm>
#include <array>
#include <cmath>

#include "random/binomial.hpp"
#include "random/highway_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/binomial_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace fadeout::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, lane_group>;
using Ints = hn::RebindToSigned<Floats>;
using Words = hn::RebindToUnsigned<Floats>;
using Doubles = hn::CappedTag<double, lane_group / 2>;

/// Means below this are searched term by term; the others take the expansion.
constexpr float search_limit = 10;
constexpr std::size_t max_terms = 48;

struct Batch {
  const std::int32_t* n;
  const double* p;
  const std::uint32_t* words;
  std::int32_t* out;
  std::size_t count;
};

template <class D, class T, std::size_t N>
HWY_INLINE hn::Vec<D> horner(D d, hn::Vec<D> x, const std::array<T, N>& c) {
  auto sum = hn::Set(d, c[N - 1]);
#pragma GCC unroll 20
  for (std::size_t i = 2; i <= N; ++i) sum = hn::MulAdd(sum, x, hn::Set(d, c[N - i]));
  return sum;
}

/// Returns 2^y for -60 <= y <= 0, with a relative error of at most 3e-7.
HWY_INLINE hn::Vec<Floats> power_of_two(hn::Vec<Floats> y) {
  const Floats d;
  constexpr std::array taylor{1.F,           0.6931471806F, 0.2402265070F, 0.0555041087F,
                              0.0096181291F, 0.0013333558F, 0.0001540353F};
  const auto rounder = hn::Set(d, 0x1.8p23F);
  const auto shifted = hn::Add(y, rounder);
  const auto mantissa = horner(d, hn::Sub(y, hn::Sub(shifted, rounder)), taylor);
  const auto exponent = hn::ShiftLeft<23>(hn::BitCast(Words(), shifted));
  return hn::BitCast(d, hn::Add(hn::BitCast(Words(), mantissa), exponent));
}

/// Computes log2(1 - p) and p / (1 - p). `Plain` promises that p < 1/64, which saves both
/// divisions.
template <bool Plain>
HWY_INLINE void logarithm_and_odds(hn::Vec<Floats> p, hn::Vec<Floats>& log2_q,
                                   hn::Vec<Floats>& odds) {
  const Floats d;
  constexpr float c = -1.4426950409F;
  if constexpr (Plain) {
    log2_q = hn::Mul(p, horner(d, p, std::array{c, c / 2, c / 3, c / 4}));
    odds = hn::Mul(p, horner(d, p, std::array{1.F, 1.F, 1.F, 1.F}));
  } else {
    constexpr std::array atanh{2 * c,     2 * c / 3,  2 * c / 5, 2 * c / 7,
                               2 * c / 9, 2 * c / 11, 2 * c / 13};
    const auto s = hn::Div(p, hn::Sub(hn::Set(d, 2.F), p));
    log2_q = hn::Mul(s, horner(d, hn::Mul(s, s), atanh));
    odds = hn::Div(p, hn::Sub(hn::Set(d, 1.F), p));
  }
}

/// Finds the quantiles for small means: it subtracts P(0), P(1), ... from the uniform and counts
/// the terms until it is negative. `folded` is min(p, 1 - p), with its sign bit set where it is 1 -
/// p. `Plain` promises that no lane is folded, none has p >= 1/64 and none is over the limit.
template <bool Plain>
bool search(const Batch& batch, const float* folded, std::size_t usual_terms) {
  // P(0) is off by at most 4e-6 of itself and each further term by 3e-7 more, so no partial sum is
  // off by more than 1e-5.
  constexpr float margin = 0x1p-15F;
  static constexpr auto reciprocal = [] {
    std::array<float, max_terms> table{};
    for (std::size_t k = 1; k < max_terms; ++k) table[k] = 1 / static_cast<float>(k);
    return table;
  }();
  const Floats d;
  const Ints di;
  const auto band = hn::Set(d, 2 * margin);
  // Two short loops instead of one long one let the processor overlap their iterations.
  HWY_ALIGN std::array<float, max_lanes> first_terms;
  HWY_ALIGN std::array<float, max_lanes> all_odds;
  HWY_ALIGN std::array<float, max_lanes> tops;
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    auto n = hn::ConvertTo(d, hn::Load(di, batch.n + i));
    auto p = hn::Load(d, folded + i);
    if constexpr (!Plain) {
      p = hn::Abs(p);
      n = hn::IfThenElseZero(hn::Lt(hn::Mul(n, p), hn::Set(d, search_limit)), n);
    }
    hn::Vec<Floats> log2_q;
    hn::Vec<Floats> odds;
    logarithm_and_odds<Plain>(p, log2_q, odds);
    hn::Store(power_of_two(hn::Mul(n, log2_q)), d, &first_terms[i]);
    hn::Store(odds, d, &all_odds[i]);
    hn::Store(hn::MulAdd(n, odds, odds), d, &tops[i]);
  }

  auto doubts = hn::Zero(di);
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    auto word = hn::Load(Words(), batch.words + i);
    const auto flip = hn::BroadcastSignBit(hn::BitCast(di, hn::Load(d, folded + i)));
    if constexpr (!Plain) word = hn::Xor(word, hn::BitCast(Words(), flip));
    const auto odds = hn::Load(d, &all_odds[i]);
    const auto top = hn::Load(d, &tops[i]);
    auto term = hn::Load(d, &first_terms[i]);
    const auto uniform = hn::ConvertTo(d, hn::BitCast(di, hn::ShiftRight<1>(word)));
    auto left = hn::Sub(hn::MulAdd(uniform, hn::Set(d, 0x1p-31F), hn::Set(d, margin)), term);

    // Read as unsigned integers, negative floats are the largest, so `nearest` tracks the least
    // `left` that is not negative.
    auto nearest = hn::BitCast(Words(), left);
    auto negatives = hn::BroadcastSignBit(hn::BitCast(di, left));
    std::size_t k = 1;
    const auto subtract_next_term = [&]() HWY_ATTR {
      // The addend keeps vanishing terms out of the slow subnormal range.
      term = hn::MulAdd(term, hn::MulSub(top, hn::Set(d, reciprocal[k]), odds), hn::Set(d, 1e-20F));
      left = hn::Sub(left, term);
      nearest = hn::Min(nearest, hn::BitCast(Words(), left));
      negatives = hn::Add(negatives, hn::BroadcastSignBit(hn::BitCast(di, left)));
    };
    // A fixed number of terms nearly always suffices, which keeps both branches predictable.
    for (; k < usual_terms; ++k) subtract_next_term();
    for (; k < max_terms && !hn::AllTrue(d, hn::Lt(left, band)); ++k) subtract_next_term();

    auto count = hn::Add(hn::Set(di, static_cast<std::int32_t>(k)), negatives);
    if constexpr (!Plain) {
      count =
          hn::IfThenElse(hn::MaskFromVec(flip), hn::Sub(hn::Load(di, batch.n + i), count), count);
    }
    const auto doubt =
        hn::VecFromMask(di, hn::RebindMask(di, hn::Lt(nearest, hn::BitCast(Words(), band))));
    hn::Store(hn::Or(count, doubt), di, batch.out + i);
    doubts = hn::Or(doubts, doubt);
  }
  return !hn::AllTrue(di, hn::Eq(doubts, hn::Zero(di)));
}

/// Returns the normal quantile of a tail probability v <= 1/2, as a positive number, to within
/// 2e-10. It is infinite below v = 1.5e-6. The polynomial is the Chebyshev interpolant of z / (1 -
/// 2v) in w = -log(4 v (1 - v)) on [0, 12].
HWY_INLINE hn::Vec<Doubles> normal_deviate(hn::Vec<Doubles> v) {
  constexpr std::array even{3.233492416763228,       -0.33840165231326341,   0.025939630924128571,
                            0.046999927386753626,    -0.0011268471316299147, -0.0088138143415278595,
                            -0.00037445927932822022, 0.0029767608038127938,  -0.0012258851435035466,
                            0.00016757361445343121};
  constexpr std::array odd{1.6947595229483301,     0.078094135776130558,    -0.057664750539514927,
                           -0.020683077608894963,  0.010225822135593889,    0.0039447121065052226,
                           -0.0020548945844211636, -0.00094504927510570265, 0.00080192871428153001,
                           -0.00015883570740697904};
  const Doubles d;
  const auto one = hn::Set(d, 1.0);
  const auto log = hn::Log(d, hn::Mul(v, hn::NegMulAdd(v, hn::Set(d, 4.0), hn::Set(d, 4.0))));
  const auto t = hn::MulSub(log, hn::Set(d, -1.0 / 6), one);
  const auto square = hn::Mul(t, t);
  const auto ratio = hn::MulAdd(horner(d, square, odd), t, horner(d, square, even));
  const auto z = hn::Mul(ratio, hn::NegMulAdd(v, hn::Set(d, 2.0), one));
  return hn::IfThenElse(hn::Le(t, one), z, hn::Set(d, HUGE_VAL));
}

/// Finds the quantiles for large means. There the quantile is the floor of a smooth function of the
/// normal deviate z, whose expansion in 1 / sd is known (Giles and Beentjes 2024). After the terms
/// used here, what is left stays below 0.015 (1 + |z|^5 / 4) / sd^3 for means from 8 up; twice that
/// is allowed for.
bool expand(const Batch& batch) {
  const Doubles d;
  const hn::Rebind<std::int32_t, Doubles> di;
  const auto c = [&](double value) HWY_ATTR { return hn::Set(d, value); };
  const auto* words = reinterpret_cast<const std::int32_t*>(batch.words);

  // As in search(), two short loops let the processor overlap their iterations.
  HWY_ALIGN std::array<double, max_lanes> tails;
  HWY_ALIGN std::array<double, max_lanes> deviates;
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    const auto word = hn::Load(di, words + i);
    const auto from_end = hn::PromoteTo(d, hn::Xor(word, hn::BroadcastSignBit(word)));
    const auto v = hn::MulAdd(from_end, c(0x1p-32), c(0x1p-33));
    const auto z = normal_deviate(v);
    hn::Store(v, d, &tails[i]);
    hn::Store(hn::IfThenElse(hn::Lt(hn::PromoteTo(d, word), c(0)), z, hn::Neg(z)), d, &deviates[i]);
  }

  bool doubts = false;
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    const auto n = hn::PromoteTo(d, hn::Load(di, batch.n + i));
    const auto p = hn::Load(d, batch.p + i);
    const auto q = hn::Sub(c(1), p);
    // The cut-off is a little under the limit, so that despite rounding every lane is handled by at
    // least one method.
    const auto large = hn::Gt(hn::Mul(n, hn::Min(p, q)), c(search_limit - 0.01));
    const auto v = hn::Load(d, &tails[i]);
    const auto z = hn::Load(d, &deviates[i]);
    const auto z2 = hn::Mul(z, z);
    const auto pq = hn::Mul(p, q);
    const auto skew = hn::Sub(q, p);
    const auto sd = hn::Sqrt(hn::Max(hn::Mul(n, pq), c(1)));
    const auto inverse = hn::Div(c(1), hn::Mul(sd, v));
    const auto small = hn::Mul(inverse, v);  // 1 / sd

    const auto first = hn::MulAdd(hn::MulAdd(skew, z2, hn::MulAdd(p, c(2), c(2))), c(1.0 / 6),
                                  hn::MulAdd(sd, z, hn::Mul(n, p)));
    const auto second = hn::Mul(z, hn::MulAdd(hn::MulAdd(pq, c(-2.0 / 72), c(-1.0 / 72)), z2,
                                              hn::MulAdd(pq, c(14.0 / 72), c(-2.0 / 72))));
    const auto third = hn::Mul(hn::Mul(skew, hn::Add(pq, c(2))),
                               horner(d, z2, std::array{-16.0 / 1620, 7.0 / 1620, 3.0 / 1620}));
    const auto smooth = hn::MulAdd(hn::MulAdd(third, small, second), small, first);

    const auto truncation =
        hn::Mul(hn::MulAdd(hn::Mul(z2, z2), hn::Mul(hn::Abs(z), c(0.0075)), c(0.03)),
                hn::Mul(small, hn::Mul(small, small)));
    // Add the error of z itself, which comes from its polynomial and from the 32 bits of the
    // uniform that are not yet drawn.
    const auto error =
        hn::MulAdd(sd, hn::MulAdd(hn::Mul(inverse, sd), c(0x1p-32), c(1e-9)), truncation);
    const auto count = hn::Floor(hn::Add(smooth, error));
    const auto sure = hn::And(hn::Lt(count, hn::Sub(smooth, error)),
                              hn::And(hn::Gt(count, c(1)), hn::Lt(count, hn::Sub(n, c(1)))));
    const auto searched = hn::PromoteTo(d, hn::Load(di, batch.out + i));
    const auto answer = hn::IfThenElse(large, hn::IfThenElse(sure, count, c(in_doubt)), searched);
    hn::Store(hn::DemoteTo(di, answer), di, batch.out + i);
    doubts |= !hn::AllFalse(d, hn::AndNot(sure, large));
  }
  return doubts;
}

/// A summary of a batch's lanes, which decides the methods that have to run.
struct Survey {
  float searched_mean;  ///< the largest mean that is searched, or negative if none is
  bool any_large;
  bool any_above_half;
  bool plain;
};

HWY_INLINE Survey survey(const Batch& batch, const float* folded) {
  const Floats d;
  auto widest = hn::Zero(Words());  // a folded lane's sign bit makes it the largest of all
  auto most = hn::Zero(d);
  const auto means = [&](std::size_t i) HWY_ATTR {
    return hn::Mul(hn::ConvertTo(d, hn::Load(Ints(), batch.n + i)),
                   hn::Abs(hn::Load(d, folded + i)));
  };
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    widest = hn::Max(widest, hn::BitCast(Words(), hn::Load(d, folded + i)));
    most = hn::Max(most, means(i));
  }
  const auto limit = hn::Set(d, search_limit);
  const bool any_large = !hn::AllTrue(d, hn::Lt(most, limit));
  if (any_large) {
    most = hn::Set(d, -1.F);
    for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
      most = hn::IfThenElse(hn::Lt(means(i), limit), hn::Max(most, means(i)), most);
    }
  }
  const auto all_below = [&](float p) HWY_ATTR {
    return hn::AllTrue(Words(), hn::Lt(widest, hn::BitCast(Words(), hn::Set(d, p))));
  };

  return {hn::GetLane(hn::MaxOfLanes(d, most)), any_large, !all_below(0.5F),
          !any_large && all_below(0x1p-6F)};
}

bool quantiles(const Batch& batch) {
  HWY_ALIGN std::array<float, max_lanes> folded;
  const Doubles wide;
  const hn::Rebind<float, Doubles> narrow;
  const auto narrowed = [&](std::size_t i)
                            HWY_ATTR { return hn::DemoteTo(narrow, hn::Load(wide, batch.p + i)); };
  const Floats d;
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
#if HWY_TARGET == HWY_SCALAR
    hn::Store(narrowed(i), d, &folded[i]);
#else  // whole vectors, since a load stalls on two half stores
    hn::Store(hn::Combine(d, narrowed(i + hn::Lanes(wide)), narrowed(i)), d, &folded[i]);
#endif
  }
  Survey lanes = survey(batch, folded.data());
  if (lanes.any_above_half) {
    for (std::size_t i = 0; i < batch.count; i += hn::Lanes(wide)) {
      const auto p = hn::Load(wide, batch.p + i);
      const auto q = hn::ZeroIfNegative(hn::Sub(hn::Set(wide, 1.0), p));
      hn::Store(hn::DemoteTo(narrow, hn::IfThenElse(hn::Lt(q, p), hn::Neg(q), p)), narrow,
                &folded[i]);
    }
    lanes = survey(batch, folded.data());
  }
  const auto [mean, any_large, any_above_half, plain] = lanes;

  bool doubts = false;
  if (mean >= 0) {
    const auto terms = static_cast<std::size_t>(mean + 3 * std::sqrt(mean) + 1.8F);
    doubts = plain ? search<true>(batch, folded.data(), terms)
                   : search<false>(batch, folded.data(), terms);
  }
  return (any_large && expand(batch)) || doubts;
}

bool quick_quantiles(const std::int32_t* n, const double* p, const std::uint32_t* words,
                     std::int32_t* out, std::size_t count) {
  return quantiles({n, p, words, out, count});
}

}  // namespace
}  // namespace fadeout::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fadeout {

HWY_EXPORT(quick_quantiles);

bool quick_binomial_quantiles(const std::int32_t* n, const double* p, const std::uint32_t* words,
                              std::int32_t* out, std::size_t padded_count) {
  return HWY_DYNAMIC_DISPATCH(quick_quantiles)(n, p, words, out, padded_count);
}

}  // namespace fadeout
#endif
