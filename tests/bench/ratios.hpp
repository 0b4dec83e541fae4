// Prints each figure as a ratio of two benchmarks of the same run, beside its target.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace mda::bench {

struct Ratio {
  std::string what;
  std::string numerator;
  std::string denominator;
  std::string target;
};

class RatioReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      has_failed = has_failed || run.error_occurred;
      if (run.error_occurred)
        std::printf("%s: %s\n", run.benchmark_name().c_str(), run.error_message.c_str());
      if (run.run_type != Run::RT_Iteration || run.error_occurred) continue;
      seconds_[run.run_name.function_name].push_back(run.real_accumulated_time /
                                                     static_cast<double>(run.iterations));
    }
  }

  /// Each time is the median of its repetitions.
  void print(const std::vector<Ratio>& ratios) {
    std::printf("\n%-58s %8s  %-8s %s\n", "", "ratio", "target", "milliseconds");
    for (const Ratio& ratio : ratios) {
      if (!seconds_.contains(ratio.numerator) || !seconds_.contains(ratio.denominator)) continue;
      const double above = median(seconds_[ratio.numerator]);
      const double below = median(seconds_[ratio.denominator]);
      std::printf("%-58s %8.2f  %-8s %.3f / %.3f\n", ratio.what.c_str(), above / below,
                  ratio.target.c_str(), 1000 * above, 1000 * below);
    }
  }

  bool has_failed = false;

 private:
  static double median(std::vector<double>& values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
  }

  std::map<std::string, std::vector<double>> seconds_;
};

}  // namespace mda::bench
