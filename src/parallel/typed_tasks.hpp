// Lets a method that runs in stages state its tasks as structs, which encoding.hpp turns into
// bytes. A task has `run(context)`, which returns its result.
#pragma once

#include <variant>

#include "parallel/encoding.hpp"
#include "parallel/stages.hpp"

namespace fadeout {

/// Runs any of `Tasks` on one thread's `Context`, which holds what is costly to set up.
template <class Context, class... Tasks>
class TypedWorker final : public Worker {
 public:
  template <class... Arguments>
  explicit TypedWorker(const Arguments&... arguments) : context_(arguments...) {}

  /// Runs the tasks as one stage, and returns their results in the same order.
  template <class One>
  static auto map(Stages& stages, const std::vector<One>& tasks, double share_after) {
    const std::size_t kind =
        std::variant<std::type_identity<Tasks>...>(std::type_identity<One>{}).index();
    std::vector<Bytes> inputs(tasks.size());
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      ByteWriter out(inputs[i]);
      out.put(kind);
      encode(out, tasks[i]);
    }
    std::vector<decltype(tasks[0].run(std::declval<Context&>()))> results;
    for (const Bytes& bytes : stages.map(inputs, share_after)) {
      ByteReader in(bytes);
      decode(in, results.emplace_back());
    }
    return results;
  }

  void run(ByteReader input, RecordWriter& out) override {
    constexpr std::array runners{&TypedWorker::run_as<Tasks>...};
    const auto name = input.get<Block>();
    const auto runner = runners.at(input.get<std::size_t>());
    out.add(name, [&](ByteWriter& result) { (this->*runner)(input, result); });
  }

 private:
  template <class One>
  void run_as(ByteReader& in, ByteWriter& out) {
    encode(out, decoded<One>(in).run(context_));
  }

  Context context_;
};

}  // namespace fadeout
