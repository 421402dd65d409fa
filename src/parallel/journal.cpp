#include "parallel/journal.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

using namespace std::chrono_literals;

using Magic = std::array<char, 16>;
constexpr std::array magics{Magic{"fadeout journal"}, Magic{"fadeout records"}};  // by Naming

struct Header {
  Magic magic{};
  Identity identity;
  std::array<char, 24> version{FADEOUT_VERSION};
  std::array<char, 176> source{};
  std::uint64_t sum = 0;  // the checksum of the fields above

  [[nodiscard]] Naming naming() const {
    return magic == magics[1] ? Naming::by_content : Naming::by_position;
  }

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

std::optional<Journal::Opening> Journal::opening_of(const std::filesystem::path& output) {
  std::error_code ignored;
  if (!is_regular_file(path_of(output), ignored)) return std::nullopt;
  Header header;
  std::ifstream in(path_of(output), std::ios::binary);
  in.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!in || header.sum != header.own_sum()) return std::nullopt;
  return Opening{header.identity, header.naming()};
}

Journal::Journal(const std::filesystem::path& output, const Opening& opening, StopSource& stop)
    : file_(path_of(output), output),
      reader_{
          [this](std::uint64_t offset, std::span<std::byte> bytes) { file_.read(offset, bytes); },
          seed_of(opening.naming, opening.identity),
          file_.path().string() + " was damaged during the run; run again to mend it", true},
      intact_{{sizeof(Header), 0}} {
  if (file_.size() > 0) recover(opening, stop);
  for (const Record& record : found_) {
    if (record.offset != intact_.back().end()) intact_.push_back({record.offset, 0});
    intact_.back().count = record.end() - intact_.back().first;
  }
  if (file_.size() > intact_.back().end()) file_.truncate(intact_.back().end());

  Header header{magics.at(static_cast<std::size_t>(opening.naming)), opening.identity};
  std::filesystem::path(opening.source)
      .filename()
      .string()
      .copy(header.source.data(), header.source.size());
  header.sum = header.own_sum();
  file_.write(0, std::as_bytes(std::span(&header, 1)));
  syncer_.emplace(4s, stop, [this] { sync(); });
}

void Journal::recover(const Opening& opening, const StopSource& stop) {
  const std::uint64_t size = file_.size();
  const Where where{file_.path().string()};
  Header header;
  file_.read(0, std::as_writable_bytes(std::span(&header, 1)).first(std::min(size, sizeof header)));
  const bool sound = size >= sizeof header && header.sum == header.own_sum();
  const std::string why = sound ? objection(header, opening.identity) : "";
  if (opening.force && (!why.empty() || (sound && header.naming() != opening.naming))) return;
  const bool is_of_use = header.naming() == Naming::by_content &&
                         opening.naming == Naming::by_content &&
                         header.identity.revision == opening.identity.revision &&
                         header.identity.shard == opening.identity.shard && opening.may_take_over;

  Scan scan = why.empty() || is_of_use ? reader_.scan(sizeof header, size, stop) : Scan{};
  found_ = std::move(scan.records);
  const auto may_take = [&](const Record& record) {
    return opening.may_take_over(record.head.block);
  };
  const bool is_taken_over = !why.empty() && is_of_use && std::ranges::all_of(found_, may_take);
  if (!why.empty() && !is_taken_over) {
    reject(where,
           "this journal {}; finish that run, choose another output, {}or discard it with --force",
           why,
           is_of_use && opening.identity.shard.count == 0 ? "keep what still holds with --extend, "
                                                          : "");
  }
  // A crash of the machine can leave zeros where data was to be.
  const auto is_begun = [&](const Magic& magic) {
    return header.magic == Magic{} ||
           std::memcmp(&magic, &header.magic, std::min(size, sizeof magic)) == 0;
  };
  if (found_.empty() && std::ranges::none_of(magics, is_begun) && !opening.force) {
    reject(where, "this is not a journal of this run; move it, or discard it with --force");
  }
  if (const std::size_t damaged = scan.damaged + (sound ? 0 : 1); damaged > 0) {
    warnings_.push_back(fmt::format(
        "{}: the journal is torn or damaged in {} place{}; what was there is computed again",
        where.source, damaged, damaged == 1 ? "" : "s"));
  }
}

std::vector<Stored> Journal::take_found() {
  std::vector<Stored> all;
  all.reserve(found_.size());
  for (const Record& record : std::exchange(found_, {})) all.push_back({record, &reader_});
  return all;
}

std::uint64_t Journal::append(std::span<const std::byte> records) {
  const std::scoped_lock lock(mutex_);
  const std::uint64_t end = intact_.back().end();
  try {
    file_.write(end, records);
  } catch (const std::system_error&) {
    file_.truncate(end);
    throw;
  }
  intact_.back().count += records.size();
  return end;
}

void Journal::for_each(const std::function<void(const Record&)>& visit) {
  std::unique_lock lock(mutex_);
  const std::vector<Range> stretches = intact_;
  lock.unlock();
  for (const Range& stretch : stretches) {
    for (Record record{{}, stretch.first}; record.offset < stretch.end();
         record.offset = record.end()) {
      file_.read(record.offset, std::as_writable_bytes(std::span(&record.head, 1)));
      if (record.head.size > stretch.end() - record.offset)
        throw std::runtime_error(reader_.damage);
      visit(record);
    }
  }
}

void Journal::remove() const { std::filesystem::remove(file_.path()); }

}  // namespace fadeout
