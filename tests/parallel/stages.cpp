#include "parallel/journal.hpp"
#include "parallel/typed_tasks.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

struct Counter {
  explicit Counter(std::atomic<int>* all) : calls(all) {}
  std::atomic<int>* calls;
};

struct Square {
  std::int64_t number;

  static auto fields(auto& self) { return std::tie(self.number); }
  [[nodiscard]] std::int64_t run(Counter& counter) const {
    if (number < 0) throw InputError("a negative number");
    ++*counter.calls;
    return number * number;
  }
};

using SquareWorker = TypedWorker<Counter, Square>;

struct SquareJob final : Job {
  [[nodiscard]] std::string_view method() const override { return "square"; }
  void write(ByteWriter& /*out*/) const override {}
  [[nodiscard]] std::unique_ptr<Worker> make_worker(const StopSource& /*stop*/) const override {
    return std::make_unique<SquareWorker>(&calls);
  }

  mutable std::atomic<int> calls = 0;
};

/// Squares three numbers, and then their sum. It can stop between the two stages.
std::optional<std::int64_t> square_twice(const SquareJob& job, const Scratch& folder,
                                         std::int64_t first, bool stops) {
  Executor executor({.threads = 2});
  Journal journal(folder / "out", {.source = "test"}, executor.stop());
  std::int64_t result = 0;
  const bool ended = Stages::run(executor, job, &journal, [&](Stages& stages) {
    const auto squares = SquareWorker::map(stages, std::vector<Square>{{first}, {2}, {3}}, 0.5);
    if (stops) executor.stop().request();
    result = SquareWorker::map(stages, std::vector<Square>{{squares[0] + squares[1] + squares[2]}},
                               1)[0];
  });
  return ended ? std::optional(result) : std::nullopt;
}

}  // namespace

TEST_CASE("a method in stages resumes without computing a result twice", "[parallel]") {
  const Scratch folder;
  const SquareJob job;
  CHECK_FALSE(square_twice(job, folder, 1, true).has_value());
  CHECK(job.calls == 3);
  CHECK(square_twice(job, folder, 1, false).value() == 196);
  CHECK(job.calls == 4);
}

TEST_CASE("a stored result is not taken for that of another input", "[parallel]") {
  const Scratch folder;
  const SquareJob job;
  CHECK(square_twice(job, folder, 1, false).value() == 196);
  CHECK(square_twice(job, folder, 4, false).value() == 841);
  CHECK(job.calls == 6);
}

TEST_CASE("an error in a task reaches the caller of the method", "[parallel]") {
  const Scratch folder;
  check_refusal([&] { square_twice(SquareJob(), folder, -1, false); }, {"a negative number"});
}

}  // namespace fadeout::test
