#include "methods/ensemble/tasks.hpp"

namespace fadeout {
namespace {

template <std::size_t Kind = 0>
StudyTask read_task_of_kind(ByteReader& in, std::size_t kind) {
  if constexpr (Kind + 1 < std::variant_size_v<StudyTask>) {
    if (kind != Kind) return read_task_of_kind<Kind + 1>(in, kind);
  }
  return decoded<std::variant_alternative_t<Kind, StudyTask>>(in);
}

}  // namespace

Bytes input_of(const StudyTask& task) {
  Bytes bytes;
  if (const auto* summary = std::get_if<SummaryTask>(&task)) {
    std::size_t size = 64;
    for (const SummaryTask::Part& part : summary->tallies) size += 16 + part.record.size();
    bytes.reserve(size);
  }
  ByteWriter out(bytes);
  out.put(static_cast<std::uint8_t>(task.index()));
  std::visit([&](const auto& own) { encode(out, own); }, task);
  return bytes;
}

StudyTask read_task(ByteReader& in) {
  const auto kind = in.get<std::uint8_t>();
  return read_task_of_kind(in, kind);
}

}  // namespace fadeout
