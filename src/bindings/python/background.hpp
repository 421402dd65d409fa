// Runs the library's work on a thread of its own, while the calling thread stays with Python.
//
// That thread can then show progress and notice Ctrl-C. And OpenMP's threads belong to the new
// thread and end with it, so a process that forks later inherits none to wait for.
#pragma once

#include <nanobind/nanobind.h>

#include <functional>

#include "fadeout/study/study.hpp"

namespace fadeout::python {

/// Calls work(options) without the GIL. Meanwhile, and once at the end, it calls
/// listener(messages, runs, share). If that raises an exception, or a signal's handler does, the
/// work is stopped and the exception goes on.
void in_background(int threads, const nanobind::callable& listener,
                   const std::function<void(const RunOptions&)>& work);

/// Returns a text for Python. Bytes that are not UTF-8, as a file's name may hold, are replaced.
nanobind::str text_for(const std::string& text);

}  // namespace fadeout::python
