#include "study/study_output.hpp"

#include "results/hdf5/startup.hpp"
#include "study/compression.hpp"
#include "study/shard_file.hpp"

namespace fadeout {

bool StudyOutput::run(Journal& journal, const std::function<void(Ensemble&)>& method) {
  journal_ = &journal;
  if (const auto text = file_.lock().warning()) executor_.say("warning: " + *text);
  for (const std::string& text : journal.warnings()) executor_.say("warning: " + text);
  try {
    if (!Ensemble::run(experiment_, executor_, &journal, method)) {
      journal.sync();
      return false;
    }
  } catch (const InputError&) {
    if (!holds_work()) journal.remove();
    throw;
  }
  file_.publish();
  journal.remove();
  return true;
}

bool StudyOutput::holds_work() const {
  bool has_runs = false;
  bool has_factors = false;
  std::size_t calibrations = 0;
  journal_->for_each([&](const Record& record) {
    const std::optional<RecordName> name = RecordName::unpacked(record.head.block);
    has_runs = has_runs || !name || name->is_of_runs();
    if (!name || name->content != Content::calibration) return;
    ++calibrations;
    has_factors =
        has_factors || value_in<Calibrated>({record, &journal_->reader()}).failure.empty();
  });
  return has_runs ||
         (has_factors && (calibrations > 1 || calibrates_by_simulation(experiment_.scenario)));
}

void StudyOutput::write(Ensemble& ensemble,
                        const std::function<Provenance(std::vector<std::string>)>& provenance) {
  const bool is_shard = shard_.count > 0;
  // HDF5 then takes the same flock itself, and fails if this process still holds it.
  if (are_hdf5_locks_forced()) file_.file().unlock();
  Compression compression =
      compression_of(experiment_.scenario.output, executor_.threads(), executor_.stop());
  // Starting the writes to disk early leaves little for the final sync to wait for.
  compression.on_stored = [this, unsent = std::size_t{0}](std::size_t bytes) mutable {
    unsent += bytes;
    if (unsent < (1 << 22)) return;
    file_.file().start_sync();
    unsent = 0;
  };
  // A shard is not compressed, since all of that work would come after its last block.
  Hdf5Writer file(file_.file().path(), is_shard ? Compression{} : compression);
  std::vector<std::string> late;
  std::set<std::uint64_t> summarised;
  if (is_shard) {
    summarised = ensemble.complete();
  } else {
    late = ensemble.assemble(file);
  }
  const Provenance origin = provenance(std::move(late));
  if (is_shard)
    write_shard(file, identity_of(text_, origin.revision, shard_), *journal_, summarised,
                executor_.stop());
  describe(file, experiment_.scenario, text_, origin);
  file.close();
}

}  // namespace fadeout
