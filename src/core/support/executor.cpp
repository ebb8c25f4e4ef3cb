#include "core/support/executor.h"

#include <algorithm>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

namespace lineclust {
namespace {

constexpr std::chrono::milliseconds kPollInterval{50};

/// Unwinds a task because another one failed.
struct Cancelled : std::exception {};

}  // namespace

Executor::Executor(int threads, std::function<void()> poll)
    : threads_(std::max(threads, 1)), poll_(std::move(poll)) {}

void Executor::checkpoint() const {
  if (cancelled_) throw Cancelled();
  if (!poll_ || std::this_thread::get_id() != owner_) return;
  const Clock::time_point now = Clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_();
}

void Executor::for_each(Index count, const Task& task) const {
  if (threads_ == 1 || count <= 1 || running_.exchange(true)) {
    for (Index i = 0; i < count; ++i) {
      checkpoint();
      task(i, 0);
    }
    return;
  }

  std::atomic<Index> next{0};
  std::mutex failure_lock;
  std::exception_ptr failure;
  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      const std::lock_guard<std::mutex> guard(failure_lock);
      if (!failure) failure = std::current_exception();
      cancelled_ = true;
    }
  };
  const auto work = [&](int worker) {
    guarded([&] {
      for (Index i = next++; i < count; i = next++) {
        checkpoint();
        task(i, worker);
      }
    });
  };

  std::vector<std::future<void>> workers;
  workers.reserve(threads_);
  for (int worker = 1; worker < std::min<Index>(threads_, count); ++worker) {
    try {
      workers.push_back(std::async(std::launch::async, work, worker));
    } catch (const std::system_error&) {
      break;  // The system has no thread to spare: those already started take every task.
    }
  }
  work(0);
  for (const auto& worker : workers) {
    while (worker.wait_for(kPollInterval) != std::future_status::ready) {
      guarded([&] { checkpoint(); });
    }
  }
  running_ = false;
  cancelled_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace lineclust
