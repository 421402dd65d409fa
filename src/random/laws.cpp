#include "random/laws.hpp"

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/distributions/triangular.hpp>

namespace fadeout {
namespace {

namespace math = boost::math;

template <template <class, class> class Family, class... Arguments>
Law law_of(Arguments... arguments) {
  const Family<long double, math::policies::policy<>> law(arguments...);
  return {[law](double x) -> long double {
            if (x <= support(law).first) return 0;
            return x >= support(law).second ? 1 : cdf(law, x);
          },
          [law](long double share) { return quantile(law, share); }};
}

}  // namespace

Law beta_law(double alpha, double beta) { return law_of<math::beta_distribution>(alpha, beta); }

Law gamma_law(double shape, double scale) { return law_of<math::gamma_distribution>(shape, scale); }

Law lognormal_law(double meanlog, double sdlog) {
  return law_of<math::lognormal_distribution>(meanlog, sdlog);
}

Law normal_law(double mean, double sd) { return law_of<math::normal_distribution>(mean, sd); }

Law triangular_law(double min, double mode, double max) {
  return law_of<math::triangular_distribution>(min, mode, max);
}

double normal_quantile(double share) { return quantile(math::normal(), share); }

double student_quantile(double degrees, double share) {
  return quantile(math::students_t(degrees), share);
}

double chi_square_quantile(double degrees, double share) {
  return quantile(math::chi_squared(degrees), share);
}

double gamma_share_above(double shape, double x) { return math::gamma_q(shape, x); }

double gamma_edge_of_top(double shape, double share) { return math::gamma_q_inv(shape, share); }

}  // namespace fadeout
