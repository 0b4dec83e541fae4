#include "support/pipeline.hpp"

#include <system_error>
#include <utility>

namespace mda {

Pipeline::Pipeline(unsigned threads, Step work, Step deliver)
    : work_(std::move(work)),
      deliver_(std::move(deliver)),
      is_worked_(threads > 1 ? std::size_t{threads} + 2 : 1),
      helpers_wanted_(threads > 1 ? threads - 1 : 0) {
  helpers_.reserve(helpers_wanted_);
}

/// One for each task, so that a short job pays for few.
void Pipeline::add_helper() {
  if (helpers_.size() >= helpers_wanted_) return;
  try {
    helpers_.emplace_back([this] {
      Lock lock(mutex_);
      help_until([this] { return is_stopping_; }, lock);
    });
  } catch (const std::system_error&) {
    // The result is the same with as many threads as the system allows.
    helpers_wanted_ = helpers_.size();
  }
}

Pipeline::~Pipeline() {
  const Lock lock(mutex_);
  is_stopping_ = true;
  changed_.notify_all();
}

std::size_t Pipeline::free_slot() {
  help_until_fewer_than(slot_count());
  return submitted_ % slot_count();
}

void Pipeline::submit() {
  {
    const Lock lock(mutex_);
    ++submitted_;
  }
  changed_.notify_one();
  add_helper();
  // With one slot, the task is done before this returns, and so may view what is only lent.
  if (slot_count() == 1) finish();
}

void Pipeline::finish() {
  help_until_fewer_than(1);
}

void Pipeline::help_until_fewer_than(std::size_t tasks) {
  Lock lock(mutex_);
  help_until([&] { return submitted_ - delivered_ < tasks; }, lock);
  if (failure_) std::rethrow_exception(failure_);
}

void Pipeline::help_until(const std::function<bool()>& is_satisfied, Lock& lock) {
  while (!failure_ && !is_satisfied()) {
    if (!take_a_step(lock)) changed_.wait(lock);
  }
}

/// Delivering comes first, since it frees a slot.
bool Pipeline::take_a_step(Lock& lock) {
  if (const std::size_t next = delivered_ % slot_count(); is_worked_[next] && !is_delivering_) {
    is_delivering_ = true;
    run_unlocked(deliver_, next, lock);
    is_delivering_ = false;
    is_worked_[next] = false;
    ++delivered_;
  } else if (started_ < submitted_) {
    const std::size_t slot = started_++ % slot_count();
    run_unlocked(work_, slot, lock);
    is_worked_[slot] = true;
  } else {
    return false;
  }
  changed_.notify_all();
  return true;
}

void Pipeline::run_unlocked(const Step& step, std::size_t slot, Lock& lock) {
  lock.unlock();
  try {
    step(slot);
    lock.lock();
  } catch (...) {
    lock.lock();
    if (!failure_) failure_ = std::current_exception();
  }
}

}  // namespace mda
