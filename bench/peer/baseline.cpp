// The shortest translation that an OMPL planner finds for a polygonal robot.
//
// Reads one job from standard input:
//   {"environment", "footprint", "start", "goal", "planner", "seconds", "runs"}
// and prints {"length", "cpu_s", "path"} for each run, on a line; length is null without a path.
// "seconds" is CPU time: an optimising planner gets 90 % of it and the simplifier the rest.
// RRTConnect stops after one path and one simplifyMax. RRTConnectRestarts does that over and over.
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/geometric/PathSimplifier.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <atomic>
#include <chrono>
#include <ctime>
#include <iostream>

#include "bench/peer/world.hpp"

namespace ob = ompl::base;
namespace og = ompl::geometric;
using SE2 = ob::SE2StateSpace::StateType;

static Pose pose(const ob::State *s) {
    return {{s->as<SE2>()->getX(), s->as<SE2>()->getY()}, s->as<SE2>()->getYaw()};
}

struct Validator : ob::MotionValidator {
    const World &world;
    Validator(const ob::SpaceInformationPtr &si, const World &w) : MotionValidator(si), world(w) {}
    bool checkMotion(const ob::State *a, const ob::State *b) const override {
        bool free = world.motionFree(pose(a), pose(b));
        ++(free ? valid_ : invalid_);
        return free;
    }
    bool checkMotion(const ob::State *a, const ob::State *b,
                     std::pair<ob::State *, double> &last) const override {
        if (checkMotion(a, b)) return true;
        ob::ScopedState<> probe(si_->getStateSpace());
        last.second = 0;
        for (double step = 0.5; step > 0.01; step /= 2) {
            si_->getStateSpace()->interpolate(a, b, last.second + step, probe.get());
            if (world.motionFree(pose(a), pose(probe.get()))) last.second += step;
        }
        if (last.first) si_->getStateSpace()->interpolate(a, b, last.second, last.first);
        return false;
    }
};

// Rotation is free in the cost and in both heuristics. The inherited informed sampler already
// works on x and y alone. Rotation keeps its weight in the nearest-neighbour metric.
struct Translation : ob::PathLengthOptimizationObjective {
    Translation(const ob::SpaceInformationPtr &si, Vec goal) : PathLengthOptimizationObjective(si) {
        setCostToGoHeuristic([goal](const ob::State *s, const ob::Goal *) {
            return ob::Cost((pose(s).at - goal).norm());
        });
    }
    ob::Cost motionCost(const ob::State *a, const ob::State *b) const override {
        return ob::Cost((pose(a).at - pose(b).at).norm());
    }
    ob::Cost motionCostHeuristic(const ob::State *a, const ob::State *b) const override {
        return motionCost(a, b);
    }
};

static double cpu() {
    return double(std::clock()) / CLOCKS_PER_SEC;
}

// Fires at a CPU time. That clock costs a system call, so it is read at most every 0.5 ms.
static ob::PlannerTerminationCondition until(double deadline) {
    return {[=, over = std::make_shared<std::atomic<bool>>(false)] {
        thread_local std::chrono::steady_clock::time_point next;
        if (auto now = std::chrono::steady_clock::now(); now >= next) {
            next = now + std::chrono::microseconds(500);
            *over = cpu() >= deadline;
        }
        return over->load();
    }};
}

// Settings here and the rotation weight in run() come from a short sweep on four of the paper's
// maps.
static ob::PlannerPtr makePlanner(const std::string &name, const ob::SpaceInformationPtr &si,
                                  double radius) {
    auto with = [](ob::PlannerPtr planner, const std::map<std::string, std::string> &settings) {
        if (!planner->params().setParams(settings))
            throw std::runtime_error("OMPL refused a setting");
        return planner;
    };
    if (name == "RRTConnect") return std::make_shared<og::RRTConnect>(si);
    if (name == "RRTConnectRestarts")
        return with(std::make_shared<og::RRTConnect>(si), {{"range", std::to_string(radius)}});
    if (name == "RRTstar")
        return with(std::make_shared<og::RRTstar>(si),
                    {{"informed_sampling", "1"}, {"rewire_factor", "0.5"}, {"goal_bias", "0.005"}});
    if (name == "BITstar")
        return with(std::make_shared<og::BITstar>(si),
                    {{"samples_per_batch", "500"}, {"rewire_factor", "2"}});
    throw std::runtime_error("unknown planner " + name);
}

static Json run(const World &world, const Json &job) {
    std::string name = job.at("planner");
    double seconds = job.at("seconds");
    auto space = std::make_shared<ob::SE2StateSpace>();
    ob::RealVectorBounds bounds(2);
    for (int i : {0, 1})
        bounds.setLow(i, world.bounds.min()[i]), bounds.setHigh(i, world.bounds.max()[i]);
    space->setBounds(bounds);
    space->setSubspaceWeight(1, 0.25 * world.radius);
    auto si = std::make_shared<ob::SpaceInformation>(space);
    si->setStateValidityChecker([&](const ob::State *s) { return world.poseFree(pose(s)); });
    si->setMotionValidator(std::make_shared<Validator>(si, world));
    si->setup();

    auto state = [&](const Json &p) {
        ob::ScopedState<ob::SE2StateSpace> s(space);
        s->setXY(p.at("x"), p.at("y"));
        s->setYaw(p.at("theta"));
        s.enforceBounds();
        return s;
    };
    auto start = state(job.at("start")), goal = state(job.at("goal"));
    auto objective = std::make_shared<Translation>(si, pose(goal.get()).at);
    auto problem = std::make_shared<ob::ProblemDefinition>(si);
    problem->setStartAndGoalStates(start, goal);
    problem->setOptimizationObjective(objective);
    ob::PlannerPtr planner = makePlanner(name, si, world.radius);
    planner->setProblemDefinition(problem);
    planner->setup();
    og::PathSimplifier simplifier(si, nullptr, objective);

    double t0 = cpu();
    std::optional<og::PathGeometric> best;
    auto length = [&](const og::PathGeometric &p) { return p.cost(objective).value(); };
    auto keep = [&](const og::PathGeometric &p) {
        if ((!best || length(p) < length(*best)) && p.check()) best = p;
    };

    double planUntil = t0 + 0.9 * seconds;
    while (true) {
        planner->solve(until(planUntil));
        if (!problem->hasExactSolution()) break;
        og::PathGeometric path = *problem->getSolutionPath()->as<og::PathGeometric>();
        keep(path);
        simplifier.simplifyMax(path);
        keep(path);
        if (name != "RRTConnectRestarts" || cpu() >= planUntil) break;
        planner->clear();
        problem->clearSolutionPaths();
    }
    while (best && name != "RRTConnect" && cpu() < t0 + seconds) {
        og::PathGeometric path = *best;
        simplifier.perturbPath(path, world.radius / 4, 50, 50, 1e-5);
        simplifier.shortcutPath(path, 50, 50, 0.33, 1e-5);
        simplifier.reduceVertices(path);
        keep(path);
    }

    Json out{{"length", nullptr}, {"cpu_s", cpu() - t0}, {"path", Json::array()}};
    if (!best) return out;
    out["length"] = length(*best);
    for (const ob::State *s : best->getStates()) {
        Pose p = pose(s);
        out["path"].push_back({{"x", p.at.x()}, {"y", p.at.y()}, {"theta", p.theta}});
    }
    return out;
}

int main() try {
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(1);
    Json job = Json::parse(std::cin);
    World world(job.at("environment"), job.at("footprint"));
    for (int i = 0; i < job.at("runs"); i++) std::cout << run(world, job) << '\n';
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
