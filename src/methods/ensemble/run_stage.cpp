#include "methods/ensemble/run_stage.hpp"

#include <algorithm>

namespace fadeout {
namespace {

constexpr std::uint64_t max_tally_bytes = 1 << 25;
constexpr std::size_t max_tallies = 1 << 12;

std::vector<Patch> gaps_among(const Cover& cover, std::span<const Patch> patches) {
  std::vector<Patch> gaps;
  for (const Patch& patch : patches)
    std::ranges::copy(cover.gaps_in(patch), std::back_inserter(gaps));
  return gaps;
}

}  // namespace

RunStage::RunStage(Pipeline& pipeline, Share share, std::span<const Cost> costs)
    : pipeline_(pipeline),
      experiment_(pipeline.experiment),
      share_(std::move(share)),
      costs_(costs),
      sizes_(BlockSizes::for_threads(experiment_, costs, survey(), pipeline.scheduler.threads())) {}

double RunStage::survey() {
  double left = 0;
  double done = 0;
  std::uint64_t runs_done = 0;
  for (std::size_t point = 0; point < experiment_.design.points(); ++point) {
    pipeline_.stop.poll();
    const std::vector<Patch> patches = share_(point);
    if (patches.empty()) continue;
    std::uint64_t missing = runs_in(patches);
    std::uint64_t covered = 0;
    if (pipeline_.holdings.has_runs()) {
      const PointRecords found = pipeline_.holdings.select(experiment_, point);
      covered = missing - runs_in(gaps_among(found.cover, patches));
      missing = found.summary ? 0 : missing - covered;
    }
    left += work_of(point, missing);
    done += work_of(point, covered);
    runs_done += covered;
  }
  pipeline_.meter.expect(left + done);
  pipeline_.meter.advance(done, runs_done);
  at_start_ = {runs_done, left > 0 ? done / (left + done) : 1};
  return left;
}

// Every run of a point counts the same, so that the parts add up to the whole however it is cut.
double RunStage::work_of(std::size_t point, std::uint64_t runs) const {
  return costs_[point].of(experiment_.all_runs()) * static_cast<double>(runs) /
         static_cast<double>(experiment_.max_runs_per_point());
}

void RunStage::run(PointListener& listener) {
  listener_ = &listener;
  pipeline_.scheduler.wait_for_all([this] { refill(); });
}

void RunStage::refill() {
  const std::size_t most_open = (1 << 14) + 512 * pipeline_.scheduler.threads();
  for (;; pipeline_.stop.poll()) {
    // Threads come first, since writing a summary can take a while.
    if (!backlog_.empty() && pipeline_.scheduler.wants_tasks()) {
      submit_block();
    } else if (!open_.empty() && open_[0].is_done && listener_->is_ready()) {
      if (const std::optional<Named>& summary = open_[0].summary)
        listener_->take_summary(open_[0].point, *summary);
      open_.pop_front();
    } else if (!pipeline_.scheduler.wants_tasks()) {
      return;
    } else if (next_point_ < experiment_.design.points() && open_.size() < most_open) {
      open_next();
    } else {
      if (members_.empty()) return;
      close_group();
    }
  }
}

void RunStage::open_next() {
  const std::size_t point = next_point_++;
  std::vector<Patch> patches = share_(point);
  if (patches.empty()) return;
  OpenPoint& own =
      open_.emplace_back(OpenPoint{point, runs_in(patches) == experiment_.max_runs_per_point()});
  PointRecords found = pipeline_.holdings.select(experiment_, point);
  for (const Named& runs : found.runs) listener_->take_runs(point, runs);
  if (found.summary) {
    own.summary = std::move(found.summary);
    own.is_done = true;
    return;
  }
  for (Named& tally : found.tallies) keep(own, std::move(tally));
  // A wave is begun only if those before it left the point too imprecise.
  own.wave = found.wave;
  if (own.is_whole) patches = {experiment_.runs_up_to(own.wave)};
  std::vector<Patch> gaps = gaps_among(found.cover, patches);
  own.awaited = runs_in(gaps);
  gaps.empty() ? summarise(own) : join_group(own, std::move(gaps));
}

void RunStage::join_group(OpenPoint& own, std::vector<Patch> gaps) {
  double work = 0;
  for (const Patch& gap : gaps) work += costs_[own.point].of(gap);
  if (!members_.empty() && (gaps != gaps_ || !sizes_.admits(group_, own.point, work)))
    close_group();
  group_.points.push_back(own.point);
  group_.work += work;
  members_.push_back(&own);
  gaps_ = std::move(gaps);
}

void RunStage::form_company(std::span<OpenPoint* const> members) const {
  if (!experiment_.is_sequential()) return;
  const auto company = std::make_shared<Company>();
  for (OpenPoint* own : members) {
    own->company = company;
    company->undecided += own->is_whole ? 1 : 0;
  }
}

void RunStage::close_group() {
  form_company(members_);
  for (const Patch& gap : gaps_) backlog_.push_back({members_, sizes_.cut(group_.points, gap)});
  group_ = {};
  members_.clear();
}

void RunStage::submit_block() {
  Backlog& first = backlog_.front();
  RunBlock block{{}, first.cut.part(first.next++)};
  for (const OpenPoint* own : first.members) block.points.push_back(own->point);
  pipeline_.submit(
      block, [this, members = first.members, patch = block.patch](std::vector<Stored> records) {
        take_block(members, patch, std::move(records));
      });
  if (first.next == first.cut.parts()) backlog_.pop_front();
}

void RunStage::take_block(std::span<OpenPoint* const> members, const Patch& patch,
                          std::vector<Stored> records) {
  const std::size_t each = records.size() / members.size();
  double work = 0;
  for (std::size_t i = 0; OpenPoint * own : members) {
    own->awaited -= patch.runs();
    work += work_of(own->point, patch.runs());
    bool is_summarised = false;
    for (Stored& stored : std::span(records).subspan(each * i++, each)) {
      Named record = Named::of(std::move(stored));
      is_summarised = record.name.content == Content::summary;
      if (record.name.content == Content::runs)
        listener_->take_runs(own->point, record);
      else if (is_summarised)
        take_summary(*own, std::move(record));
      else
        keep(*own, std::move(record));
    }
    if (own->awaited == 0 && !is_summarised) summarise(*own);
  }
  pipeline_.meter.advance(work, members.size() * patch.runs());
}

void RunStage::keep(OpenPoint& own, Named tally) {
  if (!own.is_whole) return;
  own.tally_bytes += tally.stored.record.head.size;
  own.tallies.push_back(std::move(tally));
  if (own.sum || own.tally_bytes > max_tally_bytes || own.tallies.size() > max_tallies) add_up(own);
}

void RunStage::add_up(OpenPoint& own) {
  if (!own.sum) own.sum = std::make_unique<Sum>(experiment_, own.point);
  Bytes buffer;
  for (const auto& [name, stored] : std::exchange(own.tallies, {}))
    own.sum->tally.add(name.content, stored.load(buffer));
}

void RunStage::summarise(OpenPoint& own) {
  if (!own.is_whole) {
    own.is_done = true;
    return;
  }
  Bytes sum;
  if (own.sum) {
    ByteWriter out(sum);
    own.sum->tally.write(out);
  }
  std::size_t size = sum.size();
  std::vector<Named> tallies;
  for (const auto& [name, stored] : own.tallies) {
    tallies.push_back({name, stored.for_any_thread()});
    size += stored.record.head.size;
  }
  auto input = [point = own.point, sum = std::move(sum), tallies = std::move(tallies)] {
    SummaryTask task{point};
    if (!sum.empty()) task.tallies.push_back({Content::tally, sum});
    std::deque<Bytes> buffers;
    for (const auto& [name, stored] : tallies)
      task.tallies.push_back({name.content, stored.load(buffers.emplace_back())});
    return input_of(std::move(task));
  };
  pipeline_.scheduler.submit(
      std::move(input), size,
      [this, &own](std::vector<Stored> records) {
        take_summary(own, Named::of(std::move(records.at(0))));
      },
      Scheduler::Turn::first);
}

void RunStage::take_summary(OpenPoint& own, Named summary) {
  const Patch done = summary.name.patch;
  const std::shared_ptr<Company> company = own.company;
  if (is_final(experiment_, summary.name)) {
    pipeline_.meter.expect(-work_of(own.point, experiment_.max_runs_per_point() - done.runs()));
    if (done != experiment_.all_runs()) pipeline_.meter.advance(0);
    own = {.point = own.point, .is_whole = true, .summary = std::move(summary), .is_done = true};
  } else {
    company ? company->going_on.push_back(&own) : begin_next_wave({&own});
  }
  if (company && --company->undecided == 0 && !company->going_on.empty())
    begin_next_wave(std::move(company->going_on));
}

void RunStage::begin_next_wave(std::vector<OpenPoint*> members) {
  std::ranges::sort(members, {}, &OpenPoint::point);
  const Patch done = experiment_.runs_up_to(members[0]->wave);
  const Patch next{
      done.samples,
      {done.replicates.end(), experiment_.waves()[members[0]->wave + 1] - done.replicates.end()}};
  std::vector<std::uint64_t> points;
  for (OpenPoint* own : members) {
    ++own->wave;
    own->awaited = next.runs();
    points.push_back(own->point);
  }
  form_company(members);
  backlog_.push_front({std::move(members), sizes_.cut(points, next)});
}

}  // namespace fadeout
