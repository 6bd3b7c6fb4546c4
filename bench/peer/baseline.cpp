// The OMPL baselines. Reads one job from standard input:
//   {"environment", "footprint", "drive", "beta", "start", "goal", "planner", "seconds", "runs"}
// and prints {"cost", "cpu_s", "path"} for each run, on a line; cost is null without a path.
// "drive" is null for a holonomic robot, and "seconds" is CPU time. RRTConnect stops after one path
// and the simplifier. RRTConnectRestarts does that over and over, and then works on the best.
#include <iostream>

#include "bench/peer/driven.hpp"
#include "bench/peer/holonomic.hpp"

int main() try {
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(1);
    Json job = Json::parse(std::cin);
    World world(job.at("environment"), job.at("footprint"));
    auto run = job.at("drive").is_null() ? holonomic::run : driven::run;
    for (int i = 0; i < job.at("runs"); i++) std::cout << run(world, job) << '\n';
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
