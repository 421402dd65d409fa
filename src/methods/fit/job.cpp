#include "methods/fit/job.hpp"

#include "methods/fit/tasks.hpp"
#include "methods/scenario_bytes.hpp"

namespace fadeout {
namespace {

/// A survey without its place in the user's file, which only rank 0 needs.
struct SentSurvey {
  int day;
  std::string site;
  std::vector<AgeGroup> ages;  // It has one group or none.
  double examined;
  double prevalence;
  int days_followed;
  bool is_before_rounds;

  static auto fields(auto& self) {
    return std::tie(self.day, self.site, self.ages, self.examined, self.prevalence,
                    self.days_followed, self.is_before_rounds);
  }
};

}  // namespace

void FitJob::write(ByteWriter& out) const {
  write_revision(out, problem_.scenario);
  write_fit_problem(out, problem_);
}

void write_fit_problem(ByteWriter& out, const FitProblem& problem) {
  std::vector<SentSurvey> surveys;
  for (const Survey& one : problem.observations.surveys) {
    surveys.push_back({one.day,
                       one.site,
                       {},
                       one.examined,
                       one.prevalence,
                       one.days_followed,
                       one.is_before_rounds});
    if (one.age) surveys.back().ages.push_back(*one.age);
  }
  write_scenario(out, problem.scenario);
  encode(out, surveys);
  encode(out, problem.observations.counts);
  encode(out, problem.base);
  encode(out, problem.kernel);
  encode(out, problem.replicates);
}

FitJob::FitJob(ByteReader& in) : problem_{read_scenario(in)} {
  std::vector<SentSurvey> surveys;
  decode(in, surveys);
  decode(in, problem_.observations.counts);
  decode(in, problem_.base);
  decode(in, problem_.kernel);
  decode(in, problem_.replicates);
  for (const SentSurvey& one : surveys) {
    Survey& survey = problem_.observations.surveys.emplace_back();
    survey.day = one.day;
    survey.site = one.site;
    if (!one.ages.empty()) survey.age = one.ages[0];
    survey.examined = one.examined;
    survey.prevalence = one.prevalence;
    survey.days_followed = one.days_followed;
    survey.is_before_rounds = one.is_before_rounds;
  }
}

std::unique_ptr<Worker> FitJob::make_worker(const StopSource& stop) const {
  return std::make_unique<FitWorker>(problem_, stop.flag());
}

}  // namespace fadeout
