// The shortest translation that an OMPL planner finds for a robot that can slide. An optimising
// planner (RRTstar, BITstar) gets 90 % of the time, and the simplifier the rest.
#pragma once

#include <ompl/geometric/planners/informedtrees/BITstar.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <atomic>
#include <chrono>

#include "bench/peer/common.hpp"

namespace holonomic {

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
    space->setSubspaceWeight(1, 0.25 * world.radius);
    auto si = setUp<Validator>(space, world);
    auto problem = define(si, job);
    auto objective =
        std::make_shared<Translation>(si, Vec(double(job["goal"]["x"]), double(job["goal"]["y"])));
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

    Json out{{"cost", nullptr}, {"cpu_s", cpu() - t0}, {"path", Json::array()}};
    if (!best) return out;
    out["cost"] = length(*best);
    for (const ob::State *s : best->getStates()) out["path"].push_back(toJson(pose(s)));
    return out;
}

} // namespace holonomic
