// Runs in the page. Lays out seeded random graphs, and gives what is wrong with the pictures.
async (count) => {
  const { layOut } = await import("./web/graph/layout.js");
  let seed = 1;
  const below = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
  const faults = [];
  for (let number = 0; number < count; number++) {
    const sizes = Array.from({ length: 1 + below(40) }, () => ({
      width: 114 + 2 * below(100),
      height: 22 + below(180),
    }));
    const links = sizes.flatMap((_, from) => {
      const sort = ["jump", "jump", "case", "exception"][below(4)];
      const targets = Array.from({ length: below(sort === "case" ? 7 : 3) }, () => below(sizes.length));
      const own = [...new Set(targets)].map((to) => ({ from, to, sort, fansOut: sort === "case", pull: 1 }));
      return from + 1 < sizes.length && below(4)
        ? [...own, { from, to: from + 1, sort: "jump", fansOut: false, pull: 1 }]
        : own;
    });
    const { width, height, corners, lines } = layOut(sizes, links);
    const check = (holds, what) => holds || faults.push(`graph ${number}: ${what}`);
    const boxes = corners.map(({ x, y }, index) => [x, y, x + sizes[index].width, y + sizes[index].height]);
    const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    const isInside = (a) => a[0] >= 0 && a[1] >= 0 && a[2] <= width && a[3] <= height;
    boxes.forEach((box, index) => {
      check(isInside(box), "a box is outside the picture");
      check(!boxes.slice(index + 1).some((other) => overlap(box, other)), "two boxes overlap");
    });
    lines.forEach((points, index) => {
      const [start, end, from, to] = [points[0], points.at(-1), boxes[links[index].from], boxes[links[index].to]];
      check(start.y === from[3] && from[0] < start.x && start.x < from[2], "a line misses its source");
      check(end.y === to[1] && to[0] < end.x && end.x < to[2], "a line misses its target");
      points.slice(1).forEach((b, at) => {
        const a = points[at];
        const stretch = [Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y)];
        check(a.x === b.x || a.y === b.y, "a line is slanted");
        check(isInside(stretch), "a line is outside the picture");
        check(!boxes.some((box) => overlap(box, stretch)), "a line runs through a box");
      });
    });
  }
  return faults;
};
