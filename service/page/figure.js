// What a sketch is made of. A point is [z, x] in metres: the beam leaves to the right, and x is up.

export const radians = (degrees) => (degrees * Math.PI) / 180;
export const steps = (from, to, count = 32) => Array.from({ length: count + 1 }, (_, index) => from + ((to - from) * index) / count);
export const mirrored = (points) => points.map(([z, x]) => [z, -x]);
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
/** Angles run from +z towards +x. */
export const bearing = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]);
export const along = ([z, x], angle, length) => [z + length * Math.cos(angle), x + length * Math.sin(angle)];

/** `look` is a class in sketch.css. With `fields`, the line lights up while one of them is edited. */
export const line = (look, points, fields = []) => ({ look, points, fields });
export const both = (look, points, fields) => [line(look, points, fields), line(look, mirrored(points), fields)];
export const words = (text, at) => ({ text, at, points: [at] });

// A dimension has a `symbol`, which stands at `at`, and the pointers of the `fields` that set it.
export const spot = (symbol, fields, at) => ({ symbol, fields, at, points: [at] });

/** From `a` to `b`, drawn between `from` and `to`. */
export function span(symbol, fields, a, b, from = a, to = b) {
  return { symbol, fields, at: from.map((each, axis) => (each + to[axis]) / 2), points: [from, to], leaders: [[a, from], [b, to]] };
}

export const upright = (symbol, fields, a, b, z) => span(symbol, fields, a, b, [z, a[1]], [z, b[1]]);
export const level = (symbol, fields, a, b, x) => span(symbol, fields, a, b, [a[0], x], [b[0], x]);

export function angle(symbol, fields, apex, from, to, radius) {
  const points = steps(from, to, 12).map((each) => along(apex, each, radius));
  return { symbol, fields, at: points[6], points, leaders: [[apex, points[0]], [apex, points[12]]] };
}

/** Where `rising` crosses 0. NaN if it does not. */
export function root(rising, low, high) {
  if (!(rising(low) < 0 && rising(high) > 0)) return NaN;
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    [low, high] = rising(middle) < 0 ? [middle, high] : [low, middle];
  }
  return low;
}

/** The conic with these foci through a point, as its point at each bearing from the first focus. */
export function conic(first, second, through, isEllipse) {
  const major = distance(first, through) + (isEllipse ? 1 : -1) * distance(second, through);
  return conicOf(first, second, distance(first, second) / major);
}

export function conicOf(first, second, eccentricity) {
  const semiLatus = (distance(first, second) / (2 * eccentricity)) * (1 - eccentricity ** 2);
  return (towards) => along(first, towards, semiLatus / (1 - eccentricity * Math.cos(towards - bearing(first, second))));
}
