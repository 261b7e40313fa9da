"""A search played out in continuous space and time, with none of the game's cells or geometry.

Only the raw coastline comes from the package. Positions are in km, on the azimuthal equidistant
map about the datum, and times are in hours since the target was seen. That map never shortens a
distance, so a path within the speed limit on it is within the limit at sea, and what is detected
on it is detected at sea.

A path is an array with rows (hour, x, y). The target goes straight from each row to the next, and
stays at the last.
"""

from datetime import datetime

import numpy as np
import pyproj
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from scipy.stats import binom

from sagmodel.geo.lattice import Window
from sagmodel.geo.shorelines import shores_within

START = "2030-05-01T06:00Z"
KNOT = 1.852
TINY = 1e-9
OFFSHORE_KM = 0.002
"""How near to the shore a target that hugs it goes."""


def heading(angle):
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def lengths(points):
    return np.hypot(*np.diff(points, axis=0).T)


def land_within(window):
    """Return the land in degrees. Large outlines go first, since lakes may have islands."""
    shores = shores_within(window, 0.001)
    rings = np.split(shores.points, np.flatnonzero(np.diff(shores.ring)) + 1)
    outlines = [shapely.Polygon(ring) for ring in rings if len(ring) > 3]
    land = shapely.Polygon()
    for outline in sorted(outlines, key=lambda outline: -outline.area):
        inside = shapely.make_valid(outline, method="structure", keep_collapsed=False)
        land = land.union(inside) if outline.exterior.is_ccw else land.difference(inside)
    return land


class Sea:
    """The water about a search, which is given by the arguments of `plan_search`."""

    def __init__(self, search):
        self.search = search
        self.speed = search["knots"] * KNOT
        self.error = search.get("error_km", 0.0)
        self.delay, self.hours = search["delay_hours"], search["hours"]
        latitude, longitude = search["latitude"], search["longitude"]
        self.map = pyproj.Proj(
            proj="aeqd", lat_0=latitude, lon_0=longitude, ellps="WGS84", units="km"
        )
        high = (self.reach(self.hours) + 3 * search["range_km"] + 10) / 110
        south, north = max(latitude - high, -90), min(latitude + high, 90)
        wide = min(high / np.cos(np.radians(max(-south, north))), 180)
        land = land_within(Window(longitude - wide, south, longitude + wide, north))
        self.land = shapely.transform(shapely.segmentize(land, 0.005), self.map, interleaved=False)
        shapely.prepare(self.land)

    def reach(self, hour):
        return self.error + self.speed * hour

    def is_ashore(self, points):
        return shapely.intersects_xy(self.land, *points.T)

    def is_clear(self, starts, ends):
        """Return whether each straight leg stays on the water."""
        legs = shapely.linestrings(np.stack(np.broadcast_arrays(starts, ends), axis=1))
        return ~shapely.intersects(self.land, legs)

    def allows(self, path):
        hours, points = path[:, 0], path[:, 1:]
        return bool(
            hours[0] == 0
            and np.hypot(*points[0]) <= self.error + TINY
            and (lengths(points) <= self.speed * np.diff(hours) + TINY).all()
            and not self.is_ashore(points).any()
            and self.is_clear(points[:-1], points[1:]).all()
        )

    def path(self, points, slack=0.0):
        """Time a line of points, taking `slack` hours more over each leg than top speed needs."""
        hours = np.cumsum(lengths(points) / self.speed + slack)
        return np.column_stack([np.r_[0, hours], points])

    def nearest_start(self, points):
        away = np.maximum(np.hypot(*points.T), TINY)
        return points * np.minimum(1, self.error / away)[..., None]


class Draws:
    """The buoys of many draws of a plan: where and when each goes in, and its draw."""

    def __init__(self, sea, plan, seeds):
        self.sea, self.size = sea, len(seeds)
        start, parts = datetime.fromisoformat(START), []
        for number, seed in enumerate(seeds):
            drops = plan.drops(seed)
            clocks = drops["clock"].tolist()
            hour = {
                c: (datetime.fromisoformat(c) - start).total_seconds() / 3600 for c in set(clocks)
            }
            rows = np.column_stack(
                [
                    np.full(len(drops), number),
                    [hour[clock] for clock in clocks],
                    drops["longitude"].to_numpy(float),
                    drops["latitude"].to_numpy(float),
                ]
            )
            parts.append(np.repeat(rows, drops["count"].to_numpy(int), axis=0))
        draw, self.dropped, longitude, latitude = np.concatenate(parts).T
        self.draw = draw.astype(int)
        self.points = np.column_stack(sea.map(longitude, latitude))
        self.tree = KDTree(self.points)
        self.range_km = sea.search["range_km"]
        self.dead = np.minimum(self.dropped + sea.search["life_hours"], sea.hours)

    def times(self):
        """Return each draw's times of dropping, in order."""
        return [np.sort(t) for t in np.split(self.dropped, np.flatnonzero(np.diff(self.draw)) + 1)]

    def age_crowded_buoys(self, step_hours):
        """Take a step off the life of buoys that are listed with more than can go in at once.

        They may have gone in up to a step sooner. This counts only the time for which they work
        whenever they went in.
        """
        search = self.sea.search
        if search.get("per_hour"):
            key = np.column_stack([self.draw, self.dropped])
            _, group, count = np.unique(key, axis=0, return_inverse=True, return_counts=True)
            sooner = step_hours * (count[group.ravel()] > search.get("at_once", 1))
            first = np.maximum(self.dropped - sooner, self.sea.delay)
            self.dead = np.minimum(first + search["life_hours"], self.sea.hours)

    def detections(self, path):
        """Return how many draws detect a path, from its exact closest approach to each buoy."""
        first, last = self.dropped.min(), self.dead.max() + TINY
        # Short pieces let the tree pick out the few buoys that are near each.
        piece = 2 * self.range_km
        run = np.r_[0, np.cumsum(lengths(path[:, 1:]))]
        cuts = np.interp(np.arange(0, run[-1], piece), run, path[:, 0])
        hours = np.unique(np.clip(np.r_[first, cuts, path[:, 0], last], first, last))
        points = position(path, hours)
        near = KDTree((points[:-1] + points[1:]) / 2).sparse_distance_matrix(
            self.tree, self.range_km + lengths(points).max() / 2 + TINY, output_type="ndarray"
        )
        leg, buoy = near["i"], near["j"]
        since = np.maximum(hours[leg], self.dropped[buoy]) - hours[leg]
        until = np.minimum(hours[leg + 1], self.dead[buoy]) - hours[leg]
        live = since <= until + TINY
        leg, buoy, since, until = leg[live], buoy[live], since[live], until[live]
        u, v = (np.diff(points, axis=0) / np.diff(hours)[:, None])[leg].T
        x, y = (self.points[buoy] - points[leg]).T
        when = np.clip((x * u + y * v) / np.maximum(u * u + v * v, TINY**2), since, until)
        is_hit = np.hypot(x - u * when, y - v * when) <= self.range_km
        return np.count_nonzero(np.bincount(self.draw[buoy[is_hit]]))


def position(path, hours):
    return np.stack([np.interp(hours, path[:, 0], path[:, axis]) for axis in (1, 2)], axis=-1)


class Routes:
    """Short ways by water from the start to scattered points, and to points all along the shore."""

    def __init__(self, sea, rng, size=1500):
        self.sea = sea
        reach = sea.reach(sea.hours)
        radii = np.r_[reach * rng.random(size), sea.error * rng.random(100 * (sea.error > 0)), 0]
        scattered = radii[:, None] * heading(rng.uniform(0, 2 * np.pi, len(radii)))
        edge = sea.land.buffer(OFFSHORE_KM, join_style="mitre", mitre_limit=2)
        shore = shapely.get_coordinates(shapely.segmentize(edge, reach / 50))
        points = np.concatenate([scattered, shore])
        is_kept = (np.hypot(*points.T) <= reach) & ~sea.is_ashore(points)
        self.points = points = points[is_kept]
        count = len(points)
        _, near = KDTree(points).query(points, min(13, count))
        pairs = np.column_stack([np.repeat(np.arange(count), near.shape[1]), near.ravel()])
        pairs = np.concatenate([pairs, np.arange(count - 1)[:, None] + np.arange(2)])
        a, b = np.unique(np.sort(pairs), axis=0).T
        is_clear = sea.is_clear(points[a], points[b])
        a, b = a[is_clear], b[is_clear]
        # One more node stands for the start, and is joined to each point that can be seen from it.
        starts = sea.nearest_start(points)
        seen = np.flatnonzero(sea.is_clear(starts, points))
        km = np.r_[np.hypot(*(points[a] - points[b]).T), np.hypot(*(points - starts)[seen].T)]
        ends = np.r_[a, np.full(len(seen), count)], np.r_[b, seen]
        graph = coo_array((km + TINY, ends), shape=(count + 1, count + 1)).tocsr()
        km, self.before = dijkstra(graph, directed=False, indices=count, return_predecessors=True)
        self.km = km[:-1]
        self.is_shore = (np.arange(len(is_kept)) >= len(scattered))[is_kept]

    def to(self, node):
        """Return the way to a point, pulled taut."""
        nodes = [node]
        while self.before[nodes[-1]] != len(self.points):
            nodes.append(self.before[nodes[-1]])
        points = self.points[nodes[::-1]]
        taut = [self.sea.nearest_start(points[0])]
        while len(points):
            furthest = np.flatnonzero(self.sea.is_clear(taut[-1], points))[-1]
            taut.append(points[furthest])
            points = points[furthest + 1 :]
        return np.array(taut)

    def pick(self, rng, hour, *, shore=False):
        """Return the way to a random point that can be reached by a time, at least nearly."""
        is_near = self.km <= 1.05 * self.sea.speed * hour + TINY
        on_shore = is_near & self.is_shore
        return self.to(
            rng.choice(np.flatnonzero(on_shore if shore and on_shore.any() else is_near))
        )


def evasions(sea, rng, each):
    """Return up to `each` random paths of every family, by name."""
    routes = Routes(sea, rng)
    range_km = sea.search["range_km"]

    def angle():
        return rng.uniform(0, 2 * np.pi)

    def hour():
        return rng.choice([sea.delay, rng.uniform(sea.delay, sea.hours)])

    def run_on(points, legs):
        """Add legs to a line, leaving out those that would cross land."""
        points = list(points)
        for leg in legs:
            if sea.is_clear(points[-1][None], points[-1] + leg)[0]:
                points.append(points[-1] + leg)
        return np.array(points)

    def ray(km):
        direction = heading(angle())
        return np.array([sea.error * direction, (sea.error + km) * direction])

    def flee():
        return sea.path(ray(sea.speed * sea.hours))

    def flee_by_water():
        return sea.path(routes.pick(rng, sea.hours))

    def creep():
        points = routes.pick(rng, sea.hours)
        return sea.path(points, lengths(points) / sea.speed * rng.exponential(1))

    def sit():
        return sea.path(routes.pick(rng, hour()))

    def sit_on_the_rim():
        return sea.path(ray(sea.speed * hour()))

    def hide_by_the_shore():
        return sea.path(routes.pick(rng, hour(), shore=True))

    def hug_the_shore():
        first = rng.choice(np.flatnonzero(np.isfinite(routes.km)))
        shore = np.flatnonzero(routes.is_shore & (routes.km <= sea.speed * hour()))
        first = rng.choice(shore) if len(shore) else first
        along = routes.points[first :: rng.choice([-1, 1])][:80]
        is_clear = np.r_[sea.is_clear(along[:-1], along[1:]), False]
        return sea.path(np.concatenate([routes.to(first), along[1 : is_clear.argmin() + 1]]))

    def wait_then_run():
        points = routes.pick(rng, sea.hours)
        slack = np.r_[hour() * rng.random(), np.zeros(len(points) - 1)]
        return sea.path(np.concatenate([points[:1], points]), slack)

    def turn():
        legs = heading(rng.uniform(0, 2 * np.pi, 3)) * sea.speed * sea.hours / 3
        return sea.path(run_on(routes.pick(rng, hour()), legs))

    def zigzag():
        angles = angle() + rng.uniform(0, np.pi / 2) * (-1) ** np.arange(16)
        return sea.path(
            run_on(routes.pick(rng, hour()), heading(angles) * sea.speed * sea.hours / 16)
        )

    def circle():
        angles = angle() + rng.normal(0, 0.5) * np.arange(16)
        return sea.path(
            run_on(routes.pick(rng, hour()), heading(angles) * sea.speed * sea.hours / 16)
        )

    def dash_and_stop():
        legs = heading(angle() + rng.normal(0, 1, 8)) * range_km * rng.uniform(0.3, 3)
        way = routes.pick(rng, hour())
        points = np.concatenate([way, np.repeat(run_on(way[-1:], legs), 2, axis=0)[1:]])
        stops = (lengths(points) == 0) * rng.exponential(
            (sea.hours - sea.delay) / 8, len(points) - 1
        )
        return sea.path(points, stops)

    families = [flee, flee_by_water, creep, sit, sit_on_the_rim, wait_then_run]
    families += [turn, zigzag, circle, dash_and_stop]
    if routes.is_shore.any():
        families += [hide_by_the_shore, hug_the_shore]
    paths = {f.__name__: [p for _ in range(each) if sea.allows(p := f())] for f in families}
    return {name: found for name, found in paths.items() if found}


def vary(sea, rng, path):
    """Return a path near another. It keeps to the speed limit, but may cross land."""
    points = path[:, 1:].copy()
    slack = np.maximum(np.diff(path[:, 0]) - lengths(points) / sea.speed, 0)
    at = rng.integers(1, len(points))
    size = 10 ** rng.uniform(-1.5, 0.7)
    shift = rng.normal(0, size * sea.search["range_km"], 2)
    match rng.integers(7):
        case 0:
            points[at] += shift
        case 1:
            points[at:] += shift
        case 2:
            share = rng.random()
            corner = points[at - 1] + share * (points[at] - points[at - 1])
            points = np.insert(points, at, corner + shift, axis=0)
            slack = np.insert(slack, at - 1, share * slack[at - 1])
            slack[at] *= 1 - share
        case 3 if len(points) > 2:
            points, slack = np.delete(points, at, axis=0), np.delete(slack, at - 1)
        case 4:
            slack[at - 1] = max(slack[at - 1] + rng.normal(0, size * sea.hours / 20), 0)
        case 5:
            points, slack = np.r_[points, [points[-1] + shift]], np.r_[slack, 0]
        case _:
            angle = rng.normal(0, size / 10)
            points = points @ np.array([heading(angle), heading(angle + np.pi / 2)])
            points[0] = sea.nearest_start(points[0] + shift)
    return sea.path(points, slack)


def best_evasions(draws, rng, each, steps):
    """Return the least detected path of each family, and what a local search makes of it."""
    sea, best = draws.sea, {}
    for name, paths in evasions(sea, rng, each).items():
        best[name] = path = min(paths, key=draws.detections)
        least = draws.detections(path)
        for _ in range(steps):
            trial = vary(sea, rng, path)
            if sea.allows(trial) and (count := draws.detections(trial)) <= least:
                path, least = trial, count
        best[f"{name}, improved"] = path
    return best


def fewest_credible(size, probability, paths):
    """Return the count that any of so many paths falls below by chance once in 1,000 at most."""
    return binom.ppf(0.001 / paths, size, probability)


def broken_rules(draws):
    """Return the rules of dropping that any of the draws breaks."""
    search, broken = draws.sea.search, set()
    rate, at_once = search.get("per_hour"), search.get("at_once", 1)
    # Clocks are given to the second.
    second = 1 / 3600
    for times in draws.times():
        since = times - search["delay_hours"]
        rules = {
            "too many": len(times) > search["sensors"],
            "too soon": since[0] < -second,
            "too late": times[-1] > search["hours"] + second,
        }
        if rate:
            rules["too many in an hour"] = (times[rate:] - times[:-rate] < 1 - TINY).any()
            allowed = at_once + rate * (since + second)
            rules["too many so far"] = (np.arange(1, len(times) + 1) > allowed).any()
        broken |= {rule for rule, is_broken in rules.items() if is_broken}
    if draws.sea.is_ashore(draws.points).any():
        broken.add("on land")
    return broken
