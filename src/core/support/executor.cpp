#include "core/support/executor.h"

#include <algorithm>
#include <system_error>
#include <utility>

namespace lineclust {
namespace {

constexpr std::chrono::milliseconds kPollInterval{50};
/// A small fit runs many loops that are shorter than the time it takes to wake a sleeping thread.
constexpr std::chrono::microseconds kSpinTime{500};

/// Unwinds a task because another one failed.
struct Cancelled : std::exception {};

}  // namespace

Executor::Executor(int threads, std::function<void()> poll)
    : threads_(std::max(threads, 1)), poll_(std::move(poll)) {}

Executor::~Executor() {
  {
    const std::lock_guard<std::mutex> guard(lock_);
    closing_ = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void Executor::checkpoint() const {
  if (cancelled_) throw Cancelled();
  if (!poll_ || std::this_thread::get_id() != owner_) return;
  const Clock::time_point now = Clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_();
}

/// Waits for the condition for up to about kPollInterval, and says whether it came.
template <typename Condition>
bool Executor::wait_briefly(const Condition& condition) const {
  for (const Clock::time_point end = Clock::now() + kSpinTime; Clock::now() < end;) {
    if (condition()) return true;
    std::this_thread::yield();
  }
  std::unique_lock<std::mutex> guard(lock_);
  return changed_.wait_for(guard, kPollInterval, condition);
}

void Executor::hire(Index wanted) const {
  try {
    while (static_cast<Index>(workers_.size()) + 1 < std::min<Index>(threads_, wanted)) {
      workers_.emplace_back(&Executor::serve, this, static_cast<int>(workers_.size()) + 1);
    }
  } catch (const std::system_error&) {
    return;  // The system has no thread to spare: those already started take every task.
  }
}

void Executor::serve(int worker) const {
  for (std::uint64_t seen = 0; !closing_;) {
    if (!wait_briefly([&] { return closing_ || loops_opened_ != seen; })) continue;
    std::unique_lock<std::mutex> guard(lock_);
    seen = loops_opened_;
    Loop* loop = open_loop_;
    if (loop == nullptr) continue;
    ++busy_;
    guard.unlock();
    work_on(*loop, worker);
    guard.lock();
    --busy_;
    changed_.notify_all();
  }
}

/// Call it from a handler: it keeps the exception, if it is the first.
void Executor::fail(Loop& loop) const {
  const std::lock_guard<std::mutex> guard(lock_);
  if (!loop.failure) loop.failure = std::current_exception();
  cancelled_ = true;
}

void Executor::work_on(Loop& loop, int worker) const {
  try {
    for (Index i = loop.next++; i < loop.count; i = loop.next++) {
      checkpoint();
      loop.task(i, worker);
    }
  } catch (...) {
    fail(loop);
  }
}

void Executor::for_each(Index count, const Task& task) const {
  if (threads_ == 1 || count <= 1 || running_.exchange(true)) {
    for (Index i = 0; i < count; ++i) {
      checkpoint();
      task(i, 0);
    }
    return;
  }

  hire(count);
  Loop loop{count, task};
  const auto set_open = [&](Loop* open) {
    const std::lock_guard<std::mutex> guard(lock_);
    open_loop_ = open;
    loops_opened_ += open != nullptr;
  };
  set_open(&loop);
  changed_.notify_all();
  work_on(loop, 0);
  set_open(nullptr);
  while (!wait_briefly([&] { return busy_ == 0; })) {
    try {
      checkpoint();
    } catch (...) {
      fail(loop);
    }
  }
  running_ = false;
  cancelled_ = false;
  if (loop.failure) std::rethrow_exception(loop.failure);
}

}  // namespace lineclust
