#include "common/threads.hpp"

#include <sched.h>

#include <algorithm>
#include <thread>

namespace mda {
namespace {

unsigned usable_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<unsigned>(CPU_COUNT(&allowed));
#endif
  return std::thread::hardware_concurrency();
}

}  // namespace

unsigned default_threads() {
  // One thread reads the input and cannot feed more than these, and each holds some frames.
  constexpr unsigned most = 8;
  return std::clamp(usable_cores(), 1U, most);
}

void add_threads_option(CommandLine& line, unsigned& threads) {
  threads = default_threads();
  line.option("--threads", "N",
              "Work on N threads. By default one for each core, up to 8. The output is the same.",
              [&threads](const std::string& text) { threads = whole_argument(text, 1, 256); });
}

}  // namespace mda
