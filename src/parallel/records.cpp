#include "parallel/records.hpp"

#include <algorithm>
#include <array>

namespace fadeout {
namespace {

constexpr std::uint64_t record_magic = 0x6B63'6F6C'62F0'9FFAULL;

std::uint64_t head_sum(const RecordHead& head, std::uint64_t seed) {
  return checksum(std::as_bytes(std::span(&head, 1)).first(offsetof(RecordHead, head_sum)), seed);
}

/// Returns the first offset from `from` at which a record could start, or `end`.
std::uint64_t next_magic(const RecordReader& reader, std::uint64_t from, std::uint64_t end) {
  const auto magic = std::as_bytes(std::span(&record_magic, 1));
  Bytes window;
  for (; end - from >= sizeof(RecordHead); from += window.size() - magic.size()) {
    window.resize(std::min<std::uint64_t>(end - from, 1 << 16));
    reader.read(from, window);
    const auto found = std::ranges::search(window, magic);
    if (!found.empty()) return from + static_cast<std::uint64_t>(found.begin() - window.begin());
  }
  return end;
}

}  // namespace

// Each step is one-to-one in the state and in the word, so no change within one word goes unseen.
// Eight chains run side by side, since a table-driven CRC would be slower than the disk.
std::uint64_t checksum(std::span<const std::byte> bytes, std::uint64_t seed) {
  const auto mix = [](std::uint64_t state, std::uint64_t word) {
    state = (state ^ word) * 0x9E37'79B9'7F4A'7C15ULL;
    return (state ^ (state >> 32)) * 0xD6E8'FEB8'6659'FD93ULL;
  };
  using Words = std::array<std::uint64_t, 8>;
  Words states{1, 2, 3, 4, 5, 6, 7, 8};
  const auto absorb = [&](const std::byte* from, std::size_t size) {
    Words words{};
    std::memcpy(words.data(), from, size);
    for (std::size_t i = 0; i < words.size(); ++i) states[i] = mix(states[i], words[i]);
  };
  std::size_t at = 0;
  for (; bytes.size() - at >= sizeof(Words); at += sizeof(Words)) absorb(&bytes[at], sizeof(Words));
  if (at < bytes.size()) absorb(&bytes[at], bytes.size() - at);
  std::uint64_t sum = mix(seed, bytes.size());
  for (const std::uint64_t state : states) sum = mix(sum, state);
  return sum;
}

RecordHead RecordHead::of(const Block& block, std::span<const std::byte> result,
                          std::uint64_t seed) {
  RecordHead head{record_magic, block, result.size(), checksum(result, seed), 0};
  head.head_sum = fadeout::head_sum(head, seed);
  return head;
}

std::vector<Record> records_in(std::span<const std::byte> bytes) {
  std::vector<Record> records;
  for (std::uint64_t at = 0; at < bytes.size(); at = records.back().end()) {
    records.push_back({ByteReader(bytes.subspan(at)).get<RecordHead>(), at});
    ByteReader::expect(records.back().end() <= bytes.size());
  }
  return records;
}

std::span<const std::byte> Stored::load(Bytes& buffer) const {
  if (result) return {result.get(), record.head.size};
  if (!file->fetch(record, buffer)) throw std::runtime_error(file->damage);
  return buffer;
}

bool RecordReader::fetch(const Record& record, Bytes& result) const {
  result.resize(record.head.size);
  read(record.offset + sizeof record.head, result);
  return checksum(result, seed) == record.head.result_sum;
}

Scan RecordReader::scan(std::uint64_t begin, std::uint64_t end, const StopSource& stop) const {
  Scan scan;
  Bytes result;
  const auto is_sound = [&](Record& record) {
    if (end - record.offset < sizeof record.head) return false;
    read(record.offset, std::as_writable_bytes(std::span(&record.head, 1)));
    return record.head.head_sum == head_sum(record.head, seed) &&
           record.head.size <= end - record.offset - sizeof record.head && fetch(record, result);
  };
  bool in_damage = false;
  for (std::uint64_t at = begin; at < end; stop.poll()) {
    Record record{{}, at};
    const bool sound = is_sound(record);
    if (sound) scan.records.push_back(record);
    if (!sound && !in_damage) ++scan.damaged;
    in_damage = !sound;
    at = sound ? record.end() : next_magic(*this, at + 1, end);
  }
  return scan;
}

Stored Stored::for_any_thread() const {
  if (result || file->is_thread_safe) return *this;
  const auto bytes = std::make_shared<Bytes>();
  return {record, file, {bytes, load(*bytes).data()}};
}

}  // namespace fadeout
