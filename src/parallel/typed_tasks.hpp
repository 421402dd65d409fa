// Lets a method state its tasks as structs, and does their encoding as bytes.
//
// A task has `run(context)`, which returns its result. A task, a result or a member of one must be
// trivially copyable, a string, a vector, or have a function `static auto fields(auto& self)` that
// ties its members.
#pragma once

#include <tuple>
#include <variant>

#include "parallel/stages.hpp"

namespace fadeout {

template <class T>
void encode(ByteWriter& out, const T& value) {
  if constexpr (requires { T::fields(value); }) {
    std::apply([&](const auto&... field) { (encode(out, field), ...); }, T::fields(value));
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    out.put(value);
  } else {
    out.put(std::uint64_t{value.size()});
    for (const auto& element : value) encode(out, element);
  }
}

template <class T>
void decode(ByteReader& in, T& value) {
  if constexpr (requires { T::fields(value); }) {
    std::apply([&](auto&... field) { (decode(in, field), ...); }, T::fields(value));
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    value = in.get<T>();
  } else {
    const auto size = in.get<std::uint64_t>();
    ByteReader::expect(size <= in.rest().size());
    value.resize(size);
    for (auto& element : value) decode(in, element);
  }
}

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
    for (const Bytes& bytes : stages.map(std::move(inputs), share_after)) {
      ByteReader in(bytes);
      decode(in, results.emplace_back());
    }
    return results;
  }

  std::span<const std::byte> run(const Task& task) override {
    constexpr std::array runners{&TypedWorker::run_as<Tasks>...};
    ByteReader in(task.input);
    result_.clear();
    (this->*runners.at(in.get<std::size_t>()))(in);
    return result_;
  }

 private:
  template <class One>
  void run_as(ByteReader& in) {
    One task{};
    decode(in, task);
    ByteWriter out(result_);
    encode(out, task.run(context_));
  }

  Context context_;
  Bytes result_;
};

}  // namespace fadeout
