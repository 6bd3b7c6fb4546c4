// A continuous collision check for OMPL, written for speed so that the peer is a strong one.
#pragma once

#include <Eigen/Geometry>
#include <nlohmann/json.hpp>
#include <optional>
#include <vector>

using Json = nlohmann::ordered_json;
using Vec = Eigen::Vector2d;
using Box = Eigen::AlignedBox2d;

struct Edge {
    Vec a, b;
};
struct Pose {
    Vec at;
    double theta;
};

static double cross(const Vec &u, const Vec &v) {
    return u.x() * v.y() - u.y() * v.x();
}
static double turn(double from, double to) {
    return std::remainder(to - from, 2 * M_PI);
}
static Eigen::Matrix2d rotation(double theta) {
    return Eigen::Rotation2Dd(theta).matrix();
}

// The pose after an arc of signed length forward.
static Pose drive(const Pose &a, double forward, double angle) {
    double chord = angle == 0 ? forward : forward * std::sin(angle / 2) / (angle / 2);
    return {a.at + rotation(a.theta + angle / 2) * Vec(chord, 0), a.theta + angle};
}

static double squaredDistance(const Vec &p, const Edge &e) {
    Vec d = e.b - e.a;
    return (e.a + std::clamp(d.dot(p - e.a) / d.dot(d), 0.0, 1.0) * d - p).squaredNorm();
}

// +1 if p->q crosses e onto its left side, -1 if onto its right, 0 if it does not cross.
static int crossing(const Vec &p, const Vec &q, const Edge &e) {
    int side = (cross(e.b - e.a, q - e.a) > 0) - (cross(e.b - e.a, p - e.a) > 0);
    return side && (cross(q - p, e.a - p) > 0) != (cross(q - p, e.b - p) > 0) ? side : 0;
}

// Does trace(t), running from p at t0 to q at t1 with |trace''| <= bend, touch e?
// Halves the trace until its chord is provably clear of e, or is exact to 1e-7.
template <class Trace>
static bool touches(const Trace &trace, double bend, double t0, const Vec &p, double t1,
                    const Vec &q, const Edge &e) {
    double error = bend * (t1 - t0) * (t1 - t0) / 8;
    auto beside = [error](const Vec &a, const Vec &b, const Vec &u, const Vec &v) {
        double su = cross(b - a, u - a), sv = cross(b - a, v - a);
        return su * sv > 0 && std::min(su * su, sv * sv) > error * error * (b - a).squaredNorm();
    };
    if (beside(e.a, e.b, p, q) || beside(p, q, e.a, e.b)) return false;
    Vec gap = (p.cwiseMin(q) - e.a.cwiseMax(e.b)).cwiseMax(e.a.cwiseMin(e.b) - p.cwiseMax(q));
    if (gap.maxCoeff() > error) return false;
    if (error < 1e-7) return true;
    double t = (t0 + t1) / 2;
    Vec m = trace(t);
    return touches(trace, bend, t0, p, t, m, e) || touches(trace, bend, t, m, t1, q, e);
}

static std::vector<Edge> ring(const Json &points, bool counterClockwise) {
    std::vector<Edge> edges;
    double area = 0;
    for (size_t i = 0; i < points.size(); i++) {
        const Json &a = points[i], &b = points[(i + 1) % points.size()];
        if (a == b) continue;
        edges.push_back({{double(a[0]), double(a[1])}, {double(b[0]), double(b[1])}});
        area += cross(edges.back().a, edges.back().b);
    }
    if ((area > 0) != counterClockwise)
        for (Edge &e : edges) std::swap(e.a, e.b);
    return edges;
}

// A grid whose cells list every wall that a robot centred in the cell could reach.
class World {
  public:
    Box bounds;
    double radius = 0;

    World(const Json &map, const Json &footprint) : body(ring(footprint, true)) {
        std::vector<Edge> walls = ring(map.at("boundary"), false); // solid is on a wall's left
        for (const Edge &e : walls) bounds.extend(e.a);
        for (const Json &obstacle : map.value("obstacles", Json::array())) {
            bool plain = obstacle.is_array();
            for (const Edge &e : ring(plain ? obstacle : obstacle.at("polygon"), true))
                walls.push_back(e);
            if (plain) continue;
            for (const Json &hole : obstacle.value("holes", Json::array()))
                for (const Edge &e : ring(hole, false)) walls.push_back(e);
        }
        for (const Edge &e : body) radius = std::max(radius, e.a.norm());
        for (const Edge &e : body) core = std::min(core, std::sqrt(squaredDistance({0, 0}, e)));
        if (core == 0 ||
            !inBody({0, 0})) { // the origin may then be over a solid, or out of the room
            core = 0;
            anchor = (body[0].a + body[0].b) / 2;
            bounds = Box(bounds.min() - Vec(radius, radius), bounds.max() + Vec(radius, radius));
        }

        size = std::max(radius / 2, bounds.sizes().maxCoeff() / 512);
        origin = bounds.min() - size * Vec(1.0137, 1.0291); // keeps centres off round numbers
        columns = bounds.sizes().x() / size + 3;
        rows = bounds.sizes().y() / size + 3;
        cells.resize(columns * rows);
        double reach = 1.5 * radius + size;
        for (const Edge &e : walls) {
            int low = index(e.a.cwiseMin(e.b) - Vec(reach, reach));
            int high = index(e.a.cwiseMax(e.b) + Vec(reach, reach));
            for (int y = low / columns; y <= high / columns; y++)
                for (int i = y * columns + low % columns; i <= y * columns + high % columns; i++)
                    if (squaredDistance(centre(i), e) <= reach * reach) cells[i].walls.push_back(e);
        }
        for (int i = 0; i < columns * rows; i++)
            if (i % columns)
                cells[i].depth = depth(i - 1, centre(i));
            else
                for (const Edge &e : walls)
                    cells[i].depth += crossing(origin - Vec(1e6, 0), centre(i), e);
    }

    bool poseFree(const Pose &p) const {
        int i = index(p.at);
        Vec probe = anchor ? Vec(p.at + rotation(p.theta) * *anchor) : p.at;
        if (!bounds.contains(p.at) || !bounds.contains(probe)) return false;
        if (depth(anchor ? index(probe) : i, probe) > 0) return false;
        std::optional<Eigen::Matrix2d> toBody;
        for (const Edge &wall : cells[i].walls) {
            double d2 = squaredDistance(p.at, wall);
            if (d2 > radius * radius) continue;
            if (d2 < core * core) return false;
            if (!toBody) toBody = rotation(-p.theta);
            Edge local{*toBody * (wall.a - p.at), *toBody * (wall.b - p.at)};
            for (const Edge &side : body)
                if (crossing(side.a, side.b, local)) return false;
            if (inBody(local.a)) return false;
        }
        return true;
    }

    // From free pose a to b, linear in x, y and theta. Coarse samples reject, the sweep proves.
    bool motionFree(const Pose &a, const Pose &b) const {
        Vec move = b.at - a.at;
        double angle = turn(a.theta, b.theta);
        int n = 1 + std::max(move.norm() / radius, std::abs(angle));
        auto at = [&](double i) { return Pose{a.at + i / n * move, a.theta + i / n * angle}; };
        if (!poseFree(b)) return false;
        for (int stride = 1 << std::ilogb(n); stride; stride /= 2)
            for (int i = stride; i < n; i += 2 * stride)
                if (!poseFree(at(i))) return false;
        for (int i = 0; i < n; i++)
            if (!sweepFree(at(i), move / n, angle / n)) return false;
        return true;
    }

    // From free pose a along an arc; forward is its signed length.
    bool arcFree(const Pose &a, double forward, double angle) const {
        int n = 1 + std::max(std::abs(forward) / radius, std::abs(angle));
        auto at = [&](double i) { return drive(a, forward * i / n, angle * i / n); };
        for (int stride = 1 << std::ilogb(n); stride; stride /= 2)
            for (int i = stride; i <= n; i += 2 * stride)
                if (!poseFree(at(i))) return false;
        for (int i = 0; i < n; i++)
            if (Pose p = at(i); !sweepFree(p, at(i + 1).at - p.at, angle / n, angle != 0))
                return false;
        return true;
    }

  private:
    struct Cell {
        std::vector<Edge> walls;
        int depth = 1;
    }; // depth: solids over its centre
    std::vector<Edge> body;
    std::vector<Cell> cells;
    std::optional<Vec> anchor; // a point of the footprint, where its origin is not one
    Vec origin;
    double size, core = INFINITY; // cell size; radius of the circle inside the footprint
    int columns, rows;

    Vec centre(int i) const {
        return origin + size * Vec(i % columns + 0.5, i / columns + 0.5);
    }
    int index(const Vec &p) const {
        Vec g = (p - origin) / size;
        return std::clamp(int(g.y()), 0, rows - 1) * columns +
               std::clamp(int(g.x()), 0, columns - 1);
    }
    int depth(int i, const Vec &p) const {
        int d = cells[i].depth;
        Vec from = centre(i);
        for (const Edge &e : cells[i].walls) d += crossing(from, p, e);
        return d;
    }
    bool inBody(const Vec &p) const {
        int winding = 0;
        for (const Edge &side : body) winding += crossing(radius * Vec(1.37, 0.91), p, side);
        return winding;
    }

    // Polygons first meet where a vertex of one touches an edge of the other. |move| <= radius.
    bool sweepFree(const Pose &a, const Vec &move, double angle, bool arc = false) const {
        Vec middle = a.at + move / 2;
        double length = move.norm(), reach = radius + length / 2;
        double sideBend = radius * angle * angle + arc * 1.1 * length * std::abs(angle);
        auto shift = [&](double t) -> Vec {
            if (!arc) return t * move;
            return rotation((t - 1) * angle / 2) * move * std::sin(t * angle / 2) /
                   std::sin(angle / 2);
        };
        double cornerBend = (radius + length) * angle * angle + 2 * std::abs(angle) * length;
        std::optional<Eigen::Matrix2d> r0, r1;
        for (const Edge &wall : cells[index(middle)].walls) {
            if (squaredDistance(middle, wall) > reach * reach) continue;
            if (!r0) r0 = rotation(a.theta), r1 = rotation(a.theta + angle);
            bool cornerNear = (wall.a - middle).squaredNorm() <= reach * reach;
            Vec c0 = r0->transpose() * (wall.a - a.at),
                c1 = r1->transpose() * (wall.a - a.at - move);
            auto corner = [&](double t) -> Vec {
                return rotation(-a.theta - t * angle) * (wall.a - a.at - shift(t));
            };
            for (const Edge &side : body) {
                auto vertex = [&](double t) -> Vec {
                    return a.at + shift(t) + rotation(a.theta + t * angle) * side.a;
                };
                if (touches(vertex, sideBend, 0, a.at + *r0 * side.a, 1, a.at + move + *r1 * side.a,
                            wall) ||
                    (cornerNear && touches(corner, cornerBend, 0, c0, 1, c1, side)))
                    return false;
            }
        }
        return true;
    }
};
