#include "harness/timing/stopwatch.h"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <string>
#include <vector>

namespace {

// Keeps the time of each repetition, and prints nothing.
class Collector : public benchmark::BenchmarkReporter {
  public:
    std::vector<double> seconds;

    bool ReportContext(const Context &) override {
        return true;
    }

    void ReportRuns(const std::vector<Run> &runs) override {
        for (const Run &run : runs)
            if (run.run_type == Run::RT_Iteration) seconds.push_back(run.real_accumulated_time);
    }
};

} // namespace

void stopwatch_prepare(void) {
    // The library took its defaults from BENCHMARK_* variables before main began. Flags overrule them, and a
    // version of the library that lacks one of these flags ignores it.
    static std::string flags[] = {"bitfloor",
                                  "--benchmark_filter=all",
                                  "--benchmark_list_tests=false",
                                  "--benchmark_dry_run=false",
                                  "--benchmark_min_warmup_time=0",
                                  "--benchmark_out=",
                                  "--benchmark_format=console",
                                  "--benchmark_out_format=json",
                                  "--benchmark_color=false",
                                  "--benchmark_time_unit=ns",
                                  "--benchmark_perf_counters=",
                                  "--benchmark_report_aggregates_only=false",
                                  "--benchmark_display_aggregates_only=false",
                                  "--benchmark_enable_random_interleaving=false",
                                  "--v=0"};
    std::vector<char *> words;
    for (std::string &flag : flags) words.push_back(flag.data());
    int count = static_cast<int>(words.size());
    benchmark::Initialize(&count, words.data());
    benchmark::CPUInfo::Get(); // this is slow, so it is done once and the children inherit it
}

bool stopwatch_measure(stopwatch_task task, int count, double *seconds) {
    auto sample = [=](benchmark::State &state) {
        task.before(task.context);
        for ([[maybe_unused]] auto call : state) task.work(task.context);
    };
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what it registers
    benchmark::RegisterBenchmark("sample", sample)->Iterations(task.calls)->Repetitions(count)->UseRealTime();
    Collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector);
    benchmark::ClearRegisteredBenchmarks();
    if (collector.seconds.size() != static_cast<size_t>(count)) return false;
    std::copy(collector.seconds.begin(), collector.seconds.end(), seconds);
    return true;
}
