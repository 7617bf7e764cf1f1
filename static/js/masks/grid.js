// Grids of cells, row by row, and the shapes that are painted on them. A point is [x, y] in cells.

/** From value, length, value, length, … */
export function fromRuns(runs, size) {
  const cells = new Uint16Array(size);
  for (let at = 0, index = 0; index < runs.length; at += runs[index + 1], index += 2) {
    cells.fill(runs[index], at, at + runs[index + 1]);
  }
  return cells;
}

export function toRuns(cells) {
  const runs = [];
  for (let start = 0, at = 1; at <= cells.length; at++) {
    if (cells[at] !== cells[start]) {
      runs.push(cells[start], at - start);
      start = at;
    }
  }
  return runs;
}

/** The cells that `points` and a `margin` round them may touch. */
function boxAround(points, margin, { width, height }) {
  const xs = points.map((point) => point[0]);
  const ys = points.map((point) => point[1]);
  return {
    left: Math.max(0, Math.floor(Math.min(...xs) - margin)),
    top: Math.max(0, Math.floor(Math.min(...ys) - margin)),
    right: Math.min(width, Math.ceil(Math.max(...xs) + margin)),
    bottom: Math.min(height, Math.ceil(Math.max(...ys) + margin)),
  };
}

/** Calls `paint` with the index of each cell whose middle is within `radius` of the stroke. Returns its box. */
export function stroke(from, to, radius, shape, paint) {
  const box = boxAround([from, to], radius, shape);
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const square = dx * dx + dy * dy || 1;
  for (let y = box.top; y < box.bottom; y++) {
    for (let x = box.left; x < box.right; x++) {
      const px = x + 0.5 - from[0];
      const py = y + 0.5 - from[1];
      const along = Math.max(0, Math.min(1, (px * dx + py * dy) / square));
      if ((px - along * dx) ** 2 + (py - along * dy) ** 2 <= radius * radius) paint(y * shape.width + x);
    }
  }
  return box;
}

/** The same for each cell whose middle is inside the polygon. */
export function polygon(corners, shape, paint) {
  const box = boxAround(corners, 0, shape);
  for (let y = box.top; y < box.bottom; y++) {
    const crossings = [];
    corners.forEach(([x0, y0], index) => {
      const [x1, y1] = corners[(index + 1) % corners.length];
      if (y0 <= y + 0.5 !== y1 <= y + 0.5) crossings.push(x0 + ((y + 0.5 - y0) / (y1 - y0)) * (x1 - x0));
    });
    crossings.sort((a, b) => a - b);
    for (let index = 0; index < crossings.length; index += 2) {
      const end = Math.min(shape.width, Math.round(crossings[index + 1]));
      for (let x = Math.max(0, Math.round(crossings[index])); x < end; x++) paint(y * shape.width + x);
    }
  }
  return box;
}
