#include "bindings/python/background.hpp"

#include <future>
#include <mutex>

#include "parallel/threads.hpp"
#include "scenario/text.hpp"

namespace nb = nanobind;

namespace fadeout::python {
namespace {

/// What the work has said since it was last asked.
class News {
 public:
  void attach(RunOptions& options) {
    options.on_message = [this](const std::string& text) {
      const std::scoped_lock lock(mutex_);
      messages_.push_back(text);
    };
    options.on_progress = [this](const Progress& progress) {
      const std::scoped_lock lock(mutex_);
      progress_ = progress;
    };
  }

  void tell(const nb::callable& listener) {
    std::unique_lock lock(mutex_);
    const std::vector<std::string> messages = std::exchange(messages_, {});
    const Progress progress = progress_;
    lock.unlock();
    nb::list texts;
    for (const std::string& text : messages) texts.append(text_for(text));
    listener(texts, progress.runs, progress.share);
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> messages_;
  Progress progress_;
};

}  // namespace

nb::str text_for(const std::string& text) {
  const std::string valid = as_utf8(text);
  return nb::str(valid.data(), valid.size());
}

void in_background(int threads, const nb::callable& listener,
                   const std::function<void(const RunOptions&)>& work) {
  std::atomic<bool> stop = false;
  RunOptions options{.threads = threads, .stop = &stop};
  News news;
  news.attach(options);
  std::packaged_task<void()> task([&] { work(options); });
  std::future<void> ending = task.get_future();
  std::jthread thread = start_thread(std::move(task));
  try {
    for (bool has_ended = false; !has_ended;) {
      {
        const nb::gil_scoped_release release;
        has_ended = ending.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
        if (has_ended) thread.join();
      }
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      news.tell(listener);
    }
  } catch (const nb::python_error&) {
    stop = true;
    const nb::gil_scoped_release release;
    if (thread.joinable()) thread.join();
    throw;
  }
  ending.get();
}

}  // namespace fadeout::python
