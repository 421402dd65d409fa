#include "study/shard_file.hpp"

#include <algorithm>

#include "methods/ensemble/record_name.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "study/output.hpp"

namespace fadeout {
namespace {

const std::string blocks_name = "blocks";

std::uint64_t whole_number(std::string_view text) {
  return static_cast<std::uint64_t>(std::clamp(parse_number(text).value_or(0), 0.0, 1e9));
}

Identity stored_identity(const Hdf5Reader& file) {
  const std::string label = file.find_attribute("shard").value_or("");
  const std::size_t slash = label.find('/');
  if (slash == std::string::npos) reject({file.path()}, "this is a whole result, not a shard");
  return identity_of(file.attribute("scenario"), whole_attribute(file, "results_revision"),
                     {whole_number(label.substr(0, slash)), whole_number(label.substr(slash + 1))});
}

}  // namespace

Identity identity_of(const std::string& text, int revision, Shard shard) {
  return Identity::of(without_compression(text), revision, shard);
}

int whole_attribute(const ResultSource& file, const std::string& name) {
  return static_cast<int>(whole_number(file.attribute(name)));
}

int run_revision_of(const ResultSource& file) {
  return whole_attribute(file,
                         file.find_attribute("run_revision") ? "run_revision" : "results_revision");
}

void write_shard(Hdf5Writer& file, const Identity& identity, Journal& journal,
                 const std::set<std::uint64_t>& summarised, const StopSource& stop) {
  const auto for_each_of_use = [&](const auto& visit) {
    journal.for_each([&](const Record& record) {
      stop.poll();
      const std::optional<RecordName> name = RecordName::unpacked(record.head.block);
      if (name && name->content != Content::calibration_run &&
          (name->content != Content::tally || !summarised.contains(name->key)))
        visit(record);
    });
  };
  std::uint64_t count = 0;
  std::uint64_t size = 0;
  for_each_of_use([&](const Record& record) {
    ++count;
    size += record.end() - record.offset;
  });
  file.set_attribute("shard", shard_label(identity.shard));
  file.set_attribute("shard_blocks", std::to_string(count));
  if (size == 0) return;
  const Hdf5Writer::Id id =
      file.add_dimension({blocks_name, {}, "blocks for fadeout merge", Element::byte}, size);
  Bytes buffer;
  std::uint64_t at = 0;
  for_each_of_use([&](const Record& record) {
    const std::span<const std::byte> result = Stored{record, &journal.reader()}.load(buffer);
    const RecordHead head = RecordHead::of(record.head.block, result, identity.fingerprint());
    file.write(id, at, std::as_bytes(std::span(&head, 1)));
    file.write(id, at + sizeof head, result);
    at += sizeof head + result.size();
  });
}

ShardFile::ShardFile(const std::filesystem::path& path)
    : file_(path),
      identity_(stored_identity(file_)),
      reader_{[this](std::uint64_t offset, std::span<std::byte> bytes) {
                file_.read_bytes(blocks_name, offset, bytes);
              },
              identity_.fingerprint(),
              fmt::format("{}: shard {} is damaged; run it again with --force", file_.path(),
                          shard_label(identity_.shard))} {}

std::vector<Stored> ShardFile::records(const StopSource& stop) const {
  const Scan scan = reader_.scan(0, file_.length(blocks_name), stop);
  if (scan.damaged > 0 || std::to_string(scan.records.size()) != file_.attribute("shard_blocks"))
    throw InputError(reader_.damage);
  std::vector<Stored> all;
  all.reserve(scan.records.size());
  for (const Record& record : scan.records) all.push_back({record, &reader_});
  return all;
}

std::optional<Identity> identity_of_shard(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) return std::nullopt;
  try {
    const ShardFile shard(path);
    Identity identity = shard.identity();
    identity.revision = static_cast<std::uint64_t>(run_revision_of(shard.file()));
    return identity;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace fadeout
