// OMPL's RRTConnect for robots that cannot slide: Reeds-Shepp, Dubins, or turn-drive-turn. Cost is
// length + beta * rotation; reversing and cusps cost nothing extra.
#pragma once

#include <ompl/base/spaces/ReedsSheppStateSpace.h>

#include <array>

#include "bench/peer/common.hpp"

namespace driven {

struct Arc {
    double forward = 0, angle = 0;
};
using Arcs = std::array<Arc, 5>;

// Two states are joined by the drive's own shortest way in open space.
struct DrivenSpace : ob::SE2StateSpace {
    double radius, beta;
    bool reverse;
    ob::ReedsSheppStateSpace reedsShepp;

    DrivenSpace(const Json &drive, double beta)
        : radius(drive.value("turning_radius", 0.0)), beta(beta),
          reverse(drive.value("reverse", true)), reedsShepp(radius) {}

    Arcs steer(const ob::State *from, const ob::State *to) const {
        Arcs arcs;
        if (radius == 0) {
            Pose a = pose(from), b = pose(to);
            Vec move = b.at - a.at;
            double ahead = move.norm() < 1e-9 ? a.theta : std::atan2(move.y(), move.x());
            auto way = [&](double heading, double forward) {
                return Arcs{
                    {{0, turn(a.theta, heading)}, {forward, 0}, {0, turn(heading, b.theta)}}};
            };
            Arcs on = way(ahead, move.norm()), back = way(ahead + M_PI, -move.norm());
            return reverse && cost(back) < cost(on) ? back : on;
        }
        if (!reverse) return dubins(pose(from), pose(to));
        auto path = reedsShepp.reedsShepp(from, to);
        for (int i = 0; i < 5; i++) {
            int side =
                (path.type_[i] == reedsShepp.RS_LEFT) - (path.type_[i] == reedsShepp.RS_RIGHT);
            arcs[i] = {radius * path.length_[i], side * path.length_[i]};
        }
        return arcs;
    }
    // Debian's build of OMPL's own aborts on an assertion when an arc is nearly empty.
    Arcs dubins(const Pose &a, const Pose &b) const {
        auto bend = [&](int side, double from, double to) {
            double angle = turn(0, side * (to - from));
            angle = angle < -1e-9 ? angle + 2 * M_PI : std::max(angle, 0.0);
            return Arc{radius * angle, side * angle};
        };
        auto centre = [&](const Pose &p, int side) -> Vec {
            return p.at + side * radius * Vec(-std::sin(p.theta), std::cos(p.theta));
        };
        Arcs best{{{INFINITY, 0}}};
        auto keep = [&](const Arcs &arcs) { best = cost(arcs) < cost(best) ? arcs : best; };
        for (int first : {1, -1})
            for (int last : {1, -1}) {
                Vec gap = centre(b, last) - centre(a, first);
                double apart = gap.norm(),
                       toward = apart < 1e-9 ? a.theta : std::atan2(gap.y(), gap.x());
                double offset = (first - last) * radius;
                if (apart >= std::abs(offset)) {
                    double straight = std::sqrt(apart * apart - offset * offset);
                    double heading = toward + std::atan2(offset, straight);
                    keep({{bend(first, a.theta, heading),
                           {straight, 0},
                           bend(last, heading, b.theta)}});
                }
                if (first == last && apart < 4 * radius) {
                    double swing = first * (std::acos(apart / (4 * radius)) + M_PI / 2);
                    keep({{bend(first, a.theta, toward + swing),
                           bend(-first, toward + swing, toward - swing),
                           bend(last, toward - swing, b.theta)}});
                }
            }
        return best;
    }
    double cost(const Arc &arc) const {
        return std::abs(arc.forward) + beta * std::abs(arc.angle);
    }
    double cost(const Arcs &arcs) const {
        double sum = 0;
        for (const Arc &arc : arcs) sum += cost(arc);
        return sum;
    }
    double distance(const ob::State *a, const ob::State *b) const override {
        return cost(steer(a, b));
    }
    void interpolate(const ob::State *a, const ob::State *b, double t,
                     ob::State *out) const override {
        Arcs arcs = steer(a, b);
        Pose p = pose(a);
        double left = t * cost(arcs);
        for (const Arc &arc : arcs) {
            double share = cost(arc) > left ? left / cost(arc) : 1;
            p = drive(p, share * arc.forward, share * arc.angle);
            left -= share * cost(arc);
        }
        out->as<SE2>()->setXY(p.at.x(), p.at.y());
        out->as<SE2>()->setYaw(std::remainder(p.theta, 2 * M_PI));
    }
    bool isMetricSpace() const override {
        return reverse;
    }
    bool hasSymmetricDistance() const override {
        return reverse;
    }
    bool hasSymmetricInterpolate() const override {
        return reverse;
    }
};

struct Validator : ob::MotionValidator {
    const World &world;
    Validator(const ob::SpaceInformationPtr &si, const World &w) : MotionValidator(si), world(w) {}
    bool checkMotion(const ob::State *a, const ob::State *b) const override {
        if (!world.poseFree(pose(b))) return false;
        Pose p = pose(a);
        for (const Arc &arc : si_->getStateSpace()->as<DrivenSpace>()->steer(a, b)) {
            if ((arc.forward != 0 || arc.angle != 0) && !world.arcFree(p, arc.forward, arc.angle))
                return false;
            p = drive(p, arc.forward, arc.angle);
        }
        return true;
    }
    bool checkMotion(const ob::State *a, const ob::State *b,
                     std::pair<ob::State *, double> &last) const override {
        last.second = 0;
        if (last.first) si_->copyState(last.first, a);
        return checkMotion(a, b);
    }
};

static Json run(const World &world, const Json &job) {
    std::string name = job.at("planner");
    if (name.rfind("RRTConnect", 0) != 0) throw std::runtime_error("unknown planner " + name);
    double seconds = job.at("seconds");
    auto space = std::make_shared<DrivenSpace>(job.at("drive"), job.at("beta"));
    auto si = setUp<Validator>(space, world);
    auto problem = define(si, job);
    problem->setOptimizationObjective(std::make_shared<ob::PathLengthOptimizationObjective>(si));
    auto planner = std::make_shared<og::RRTConnect>(si);
    // In radii, the best of a sweep on a warehouse.
    planner->setRange(world.radius * (space->radius == 0 ? 6 : space->reverse ? 3 : 12));
    planner->setProblemDefinition(problem);
    planner->setup();
    og::PathSimplifier simplifier(si);

    double t0 = cpu(), planUntil = t0 + (name == "RRTConnect" ? 1 : 0.8) * seconds;
    std::optional<og::PathGeometric> best;
    auto keep = [&](const og::PathGeometric &p) {
        if ((!best || p.length() < best->length()) && p.check()) best = p;
    };
    auto simplify = [&](og::PathGeometric path) {
        keep(path);
        simplifier.reduceVertices(path);
        keep(path);
        for (int round = 0; round < 3; round++) {
            simplifier.shortcutPath(path, 30, 30, 0.5, 1e-4);
            simplifier.reduceVertices(path, 10, 10);
            keep(path);
        }
    };
    do {
        int polls = 0;
        planner->solve(ob::PlannerTerminationCondition(
            [&] { return ++polls % 16 == 0 && cpu() >= planUntil; }));
        if (!problem->hasExactSolution()) break;
        simplify(*problem->getSolutionPath()->as<og::PathGeometric>());
        planner->clear();
        problem->clearSolutionPaths();
    } while (name == "RRTConnectRestarts" && cpu() < planUntil);
    while (best && name != "RRTConnect" && cpu() < t0 + seconds) {
        og::PathGeometric path = *best;
        simplifier.perturbPath(path, world.radius / 4, 20, 20, 1e-4);
        simplify(path);
    }

    Json out{{"cost", nullptr}, {"cpu_s", cpu() - t0}, {"path", Json::array()}};
    if (!best) return out;
    auto print = [&](const Pose &p) { out["path"].push_back(toJson(p)); };
    Pose p = pose(best->getState(0));
    print(p);
    for (size_t i = 1; i < best->getStateCount(); i++)
        for (const Arc &arc : space->steer(best->getState(i - 1), best->getState(i))) {
            if (std::abs(arc.forward) + std::abs(arc.angle) < 1e-12) continue;
            int n = 1 + std::abs(arc.angle) / 1.5;
            for (int k = 0; k < n; k++) print(p = drive(p, arc.forward / n, arc.angle / n));
        }
    out["cost"] = best->length();
    return out;
}

} // namespace driven
