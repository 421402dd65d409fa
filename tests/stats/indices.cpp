#include "stats/indices.hpp"

#include <numbers>

#include "design/unit_cube.hpp"
#include "random/stream.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

using Function = std::function<double(const std::vector<double>&)>;

double ishigami(const std::vector<double>& unit) {
  const auto x = [&](std::size_t i) { return std::numbers::pi * (2 * unit[i] - 1); };
  return std::sin(x(0)) * (1 + 0.1 * std::pow(x(2), 4)) + 7 * std::pow(std::sin(x(1)), 2);
}

const std::vector<double> g_weights{0, 1, 4.5, 9, 99, 99};

double sobol_g(const std::vector<double>& unit) {
  double product = 1;
  for (std::size_t i = 0; i < g_weights.size(); ++i)
    product *= (std::abs(4 * unit[i] - 2) + g_weights[i]) / (1 + g_weights[i]);
  return product;
}

/// Each row is the mean of four replicates with normal noise.
Response respond(const Function& f, const Columns& rows, double noise) {
  Stream stream({1}, Purpose::transitions);
  Response response;
  for (const std::vector<double>& row : rows) {
    RunningMean replicates;
    for (int i = 0; i < 4; ++i) replicates.add(f(row) + noise * stream.normal());
    response.mean.push_back(replicates.mean());
    response.noise.push_back(replicates.variance() / 4);
  }
  return response;
}

Columns rows_of(const Columns& columns) {
  Columns rows(columns[0].size());
  for (const std::vector<double>& column : columns) {
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back(column[i]);
  }
  return rows;
}

Columns saltelli_rows(std::size_t keys, std::size_t blocks) {
  Columns rows;
  for (const std::vector<double>& both : rows_of(scrambled_sobol({2 * keys, blocks, 1}))) {
    const auto middle = both.begin() + static_cast<std::ptrdiff_t>(keys);
    rows.emplace_back(both.begin(), middle);
    rows.emplace_back(middle, both.end());
    for (std::size_t i = 0; i < keys; ++i)
      rows.emplace_back(both.begin(), middle)[i] = both[keys + i];
  }
  return rows;
}

}  // namespace

TEST_CASE("Sobol indices of Ishigami's function are the analytic ones, also with noise",
          "[stats]") {
  const double noise = GENERATE(0.0, 4.0);
  const Response response = respond(ishigami, saltelli_rows(4, 32768), noise);
  const std::vector<Interval> indices = sobol_indices(response, 4, {});
  const std::vector exact{0.3139, 0.4424, 0.0, 0.0, 0.5576, 0.4424, 0.2437, 0.0};
  for (std::size_t i = 0; i < exact.size(); ++i) CHECK(indices[i].value == within(0.02, exact[i]));
  for (const Interval& inert : {indices[3], indices[7]}) CHECK((inert.low <= 0 && inert.high >= 0));

  const Diagnosis diagnosis = diagnose(response, 6);
  CHECK(diagnosis.noise_share == within(0.005, noise * noise / 4 / (13.8446 + noise * noise / 4)));
  CHECK(diagnosis.verdict == (noise > 0 ? Verdict::noisy : Verdict::sound));
}

TEST_CASE("Sobol indices of the G function are the analytic ones, also with noise", "[stats]") {
  const std::vector<Interval> indices =
      sobol_indices(respond(sobol_g, saltelli_rows(6, 16384), GENERATE(0.0, 0.5)), 6, {});
  const auto part = [](double a) { return 1 / (3 * (1 + a) * (1 + a)); };
  double product = 1;
  for (const double a : g_weights) product *= 1 + part(a);
  for (std::size_t i = 0; i < 6; ++i) {
    const double own = part(g_weights[i]);
    CHECK(indices[i].value == within(0.02, own / (product - 1)));
    CHECK(indices[6 + i].value == within(0.02, own * product / (1 + own) / (product - 1)));
  }
}

TEST_CASE("adding a constant to an outcome changes no index", "[stats]") {
  const Columns trajectories = morris_trajectories({3, 50, 1});
  const Columns cube = latin_hypercube({3, 200, 1});
  const auto all_indices = [&](double shift) {
    const Function f = [=](const std::vector<double>& unit) { return ishigami(unit) + shift; };
    return std::array{sobol_indices(respond(f, saltelli_rows(3, 128), 1), 3, {}),
                      morris_indices(respond(f, rows_of(trajectories), 1), trajectories, {}),
                      rank_correlations(respond(f, rows_of(cube), 1), cube, {})};
  };
  const auto plain = all_indices(0);
  const auto shifted = all_indices(1e7);
  for (std::size_t method = 0; method < plain.size(); ++method) {
    for (std::size_t i = 0; i < plain[method].size(); ++i) {
      CHECK(shifted[method][i].value == within(1e-6, plain[method][i].value));
      CHECK(shifted[method][i].low == within(1e-6, plain[method][i].low));
    }
  }
}

TEST_CASE("a constant outcome, or one that is all noise, has no indices", "[stats]") {
  const Columns rows = saltelli_rows(2, 256);
  const Function rounding = [](const std::vector<double>& unit) {
    return (0.3 + unit[0]) - unit[0];
  };
  CHECK(diagnose(respond(rounding, rows, 0), 4).verdict == Verdict::constant);
  CHECK(diagnose(respond(rounding, rows, 1), 4).verdict == Verdict::all_noise);
  const Function tiny = [](const std::vector<double>& unit) { return 1e-20 * unit[0]; };
  CHECK(diagnose(respond(tiny, rows, 0), 4).verdict == Verdict::sound);
}

TEST_CASE("Morris's mu* is a slope's size, and sigma shows interaction", "[stats]") {
  const Columns trajectories = morris_trajectories({4, 400, 2});
  const Function f = [](const std::vector<double>& u) { return -3 * u[0] + 2 * u[1] * u[2]; };
  const std::vector<Interval> indices =
      morris_indices(respond(f, rows_of(trajectories), 0), trajectories, {});
  CHECK(indices[0].value == Approx(3));
  CHECK(indices[4].value == within(1e-9, 0));
  CHECK(indices[1].value == within(0.13, 1));
  CHECK(indices[5].value == within(0.06, 2 * std::sqrt(63.0 / 12) / 8));
  CHECK(indices[3].high == 0);
}

TEST_CASE("partial rank correlations see monotone effects, and none where there is none",
          "[stats]") {
  Columns cube = latin_hypercube({4, 1000, 3});
  std::ranges::fill(cube[3], 0.5);
  const Function f = [](const std::vector<double>& u) { return std::exp(5 * u[0] - 2 * u[1]); };
  const std::vector<Interval> indices = rank_correlations(respond(f, rows_of(cube), 0), cube, {});
  CHECK(indices[0].low > 0.98);
  CHECK(indices[1].high < -0.9);
  CHECK((indices[2].low < 0 && indices[2].high > 0));
  CHECK(std::isnan(indices[3].value));
}

}  // namespace fadeout::test
