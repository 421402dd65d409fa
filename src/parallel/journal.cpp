#include "parallel/journal.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

using namespace std::chrono_literals;

constexpr std::array<char, 16> journal_magic{"fadeout journal"};

struct Header {
  std::array<char, 16> magic = journal_magic;
  Identity identity;
  std::array<char, 24> version{FADEOUT_VERSION};
  std::array<char, 176> source{};
  std::uint64_t sum = 0;  // the checksum of the fields above

  [[nodiscard]] std::uint64_t own_sum() const {
    return checksum(std::as_bytes(std::span(this, 1)).first(offsetof(Header, sum)), 0);
  }
};

template <std::size_t N>
std::string text_of(const std::array<char, N>& field) {
  return {field.begin(), std::ranges::find(field, '\0')};
}

std::string shard_text(const Shard& shard) {
  return shard.count == 0 ? "the whole study"
                          : fmt::format("shard {}/{}", shard.index, shard.count);
}

/// Returns why a journal with an intact header does not belong to this run, or "" if it does.
std::string objection(const Header& header, const Identity& own) {
  const Identity& other = header.identity;
  if (other.scenario_sum != own.scenario_sum) {
    return fmt::format("is from another scenario ('{}' as it was then, with its --set options)",
                       text_of(header.source));
  }
  if (other.revision != own.revision) {
    return fmt::format(
        "is from a build whose results differ (fadeout {}, results revision {}; this "
        "run has revision {})",
        text_of(header.version), other.revision, own.revision);
  }
  if (other.shard == own.shard) return "";
  return fmt::format("is for {}, not {}", shard_text(other.shard), shard_text(own.shard));
}

}  // namespace

Identity Identity::of(std::string_view resolved_text, int revision, Shard shard) {
  return {checksum(std::as_bytes(std::span(resolved_text)), 0),
          static_cast<std::uint64_t>(revision), shard};
}

std::uint64_t Identity::fingerprint() const {
  return checksum(std::as_bytes(std::span(this, 1)), 0);
}

std::optional<Identity> Journal::identity_of(const std::filesystem::path& output) {
  std::error_code ignored;
  if (!is_regular_file(path_of(output), ignored)) return std::nullopt;
  Header header;
  std::ifstream in(path_of(output), std::ios::binary);
  in.read(reinterpret_cast<char*>(&header), sizeof header);
  return in && header.sum == header.own_sum() ? std::optional(header.identity) : std::nullopt;
}

Journal::Journal(const std::filesystem::path& output, const Identity& identity,
                 const std::string& source, bool force, StopSource& stop)
    : file_(path_of(output), output),
      reader_{
          [this](std::uint64_t offset, std::span<std::byte> bytes) { file_.read(offset, bytes); },
          identity.fingerprint()} {
  if (file_.size() > 0) recover(identity, force, stop);
  end_ = found_.empty() ? sizeof(Header) : found_.back().end();
  if (file_.size() > end_) file_.truncate(end_);

  Header header{.identity = identity};
  std::filesystem::path(source).filename().string().copy(header.source.data(),
                                                         header.source.size());
  header.sum = header.own_sum();
  file_.write(0, std::as_bytes(std::span(&header, 1)));
  syncer_.emplace(4s, stop, [this] { sync(); });
}

void Journal::recover(const Identity& identity, bool force, const StopSource& stop) {
  const std::uint64_t size = file_.size();
  const Where where{file_.path().string()};
  constexpr std::string_view remedy =
      "finish that run, choose another output, or discard it with --force";
  Header header;
  file_.read(0, std::as_writable_bytes(std::span(&header, 1)).first(std::min(size, sizeof header)));
  const bool sound = size >= sizeof header && header.sum == header.own_sum();
  if (const std::string why = sound ? objection(header, identity) : ""; !why.empty()) {
    if (force) return;
    reject(where, "this journal {}; {}", why, remedy);
  }

  Scan scan = reader_.scan(sizeof header, size, stop);
  found_ = std::move(scan.records);
  // A crash of the machine can leave zeros where data was to be.
  if (found_.empty() && header.magic != journal_magic && header.magic != decltype(header.magic){} &&
      !force) {
    reject(where, "this is not a journal of this run; move it, or discard it with --force");
  }
  if (const std::size_t damaged = scan.damaged + (sound ? 0 : 1); damaged > 0) {
    warnings_.push_back(fmt::format(
        "{}: the journal is torn or damaged in {} place{}; what was there is computed again",
        where.source, damaged, damaged == 1 ? "" : "s"));
  }
}

Record Journal::append(const Block& block, std::span<const std::byte> result) {
  Record record{RecordHead::of(block, result, reader_.fingerprint), 0};
  const std::scoped_lock lock(mutex_);
  record.offset = end_;
  try {
    file_.write(end_, std::as_bytes(std::span(&record.head, 1)));
    file_.write(end_ + sizeof record.head, result);
  } catch (const std::system_error&) {
    file_.truncate(end_);
    throw;
  }
  end_ = record.end();
  return record;
}

void Journal::fetch(const Record& record, Bytes& result) const {
  if (reader_.fetch(record, result)) return;
  throw std::runtime_error(
      fmt::format("{} was damaged during the run; run again to mend it", file_.path().string()));
}

void Journal::remove() const { std::filesystem::remove(file_.path()); }

}  // namespace fadeout
