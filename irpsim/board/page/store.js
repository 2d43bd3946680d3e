// What the page shows. A module watches the fields that it draws from.

export const state = {
  scene: null, // the instance
  plan: null,
  levels: null, // by step and tank
  courses: {}, // of legs along the roads, by "from to"
  search: null, // its progress
  view: "plan",
  rows: "driver",
  minute: 0, // of the replay
  playing: false,
  shift: null, // the number of the chosen one
  point: null, // the chosen site, whose panel covers the shift's
};

const watchers = [];

export function watch(fields, draw) {
  watchers.push({ fields, draw });
}

/** For what is slow to draw, and must not hold up the verdict. */
export function watchLater(fields, draw) {
  let isDue = false;
  watch(fields, async () => {
    if (isDue) return;
    isDue = true;
    await painted();
    isDue = false;
    draw();
  });
}

/** The timeline draws one frame after the rest. */
export const painted = () =>
  new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(resolve))));

export function update(changes) {
  const changed = Object.keys(changes).filter((field) => state[field] !== changes[field]);
  Object.assign(state, changes);
  if (!state.plan) return;
  for (const { fields, draw } of watchers) {
    if (fields.some((field) => changed.includes(field))) draw(changed);
  }
}

export const chosenShift = () => state.plan.shifts[state.shift] ?? null;
export const firstMinute = () => state.scene.now ?? 0;
export const violations = () => state.plan.findings.filter((finding) => finding.kind === "violation");

/** The simulator gives a level at each step's end. In between, it is drawn as a straight line. */
export function levelOf(point, minute) {
  const { levels, scene } = state;
  if (!levels) return null;
  const steps = Math.max(0, Math.min(minute, scene.end)) / scene.step;
  const at = (step) => levels[step * scene.tankCount + scene.points[point].column];
  const before = at(Math.floor(steps));
  return before + (at(Math.ceil(steps)) - before) * (steps % 1);
}
