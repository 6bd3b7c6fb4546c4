// What both baselines need to put a job to OMPL.
#pragma once

#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/geometric/PathSimplifier.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <ctime>

#include "bench/peer/world.hpp"

namespace ob = ompl::base;
namespace og = ompl::geometric;
using SE2 = ob::SE2StateSpace::StateType;

static Pose pose(const ob::State *s) {
    return {{s->as<SE2>()->getX(), s->as<SE2>()->getY()}, s->as<SE2>()->getYaw()};
}

static Json toJson(const Pose &p) {
    return {{"x", p.at.x()}, {"y", p.at.y()}, {"theta", std::remainder(p.theta, 2 * M_PI)}};
}

static double cpu() {
    return double(std::clock()) / CLOCKS_PER_SEC;
}

template <class Validator>
static ob::SpaceInformationPtr setUp(const std::shared_ptr<ob::SE2StateSpace> &space,
                                     const World &world) {
    ob::RealVectorBounds bounds(2);
    for (int i : {0, 1})
        bounds.setLow(i, world.bounds.min()[i]), bounds.setHigh(i, world.bounds.max()[i]);
    space->setBounds(bounds);
    auto si = std::make_shared<ob::SpaceInformation>(space);
    si->setStateValidityChecker([&](const ob::State *s) { return world.poseFree(pose(s)); });
    si->setMotionValidator(std::make_shared<Validator>(si, world));
    si->setup();
    return si;
}

static ob::ProblemDefinitionPtr define(const ob::SpaceInformationPtr &si, const Json &job) {
    auto state = [&](const Json &p) {
        ob::ScopedState<ob::SE2StateSpace> s(si->getStateSpace());
        s->setXY(p.at("x"), p.at("y"));
        s->setYaw(p.at("theta"));
        s.enforceBounds();
        return s;
    };
    auto problem = std::make_shared<ob::ProblemDefinition>(si);
    problem->setStartAndGoalStates(state(job.at("start")), state(job.at("goal")));
    return problem;
}
