// All talk with the server. Requests go one at a time, each with the revision of the plan that is shown.

import { $ } from "./dom.js";
import { clearMessages, complain } from "./messages.js";
import { chosenShift, painted, state, update } from "./store.js";

const PULSE_MILLISECONDS = { idle: 1000, searching: 200 };
const GONE =
  "The board does not answer. If `irpsim board` was closed, start it again and open its new address.";

let queue = Promise.resolve();
let isGone = false;

class Refusal extends Error {}

async function ask(path, options = {}) {
  const headers = { "Board-Revision": state.plan?.revision ?? 0, ...options.headers };
  const response = await fetch(`api/${path}`, { ...options, headers }).catch(() => {
    throw new Refusal(GONE);
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: GONE }));
  throw Object.assign(new Refusal(refusal.error), { isConflict: response.status === 409 });
}

const askJson = async (path, options) => (await ask(path, options)).json();

/** Resolves to whether the task succeeded. */
function inTurn(task) {
  queue = queue.then(async () => {
    $("verdict").setAttribute("aria-busy", true);
    try {
      await task();
      return true;
    } catch (error) {
      complain(error.message);
      if (!(error instanceof Refusal)) reportError(error);
      if (error.isConflict) await refresh().catch(() => {});
      return false;
    } finally {
      $("verdict").removeAttribute("aria-busy");
    }
  });
  return queue;
}

/** `fields` may be a function, which is called once the requests before it are answered. */
export function act(action, fields = {}) {
  clearMessages();
  const meant = state.plan;
  return inTurn(async () => {
    const isLate = typeof fields === "function";
    if (!isLate && !stillApplies(action, meant, state.plan)) {
      throw new Refusal("The plan changed before that could be done. Please look, and do it again.");
    }
    const body = JSON.stringify(isLate ? fields() : fields);
    await show(await askJson(action, { method: "POST", body }), action === "edit");
  });
}

export const edit = (kind, fields) => act("edit", { kind, ...fields });
export const stopSearch = () => inTurn(() => ask("stop", { method: "POST" }));

export function upload(files) {
  clearMessages();
  for (const file of files) {
    const options = {
      method: "POST",
      body: file,
      headers: { "Board-File-Name": encodeURIComponent(file.name) },
    };
    inTurn(async () => {
      if (file.size > state.scene.largestFile) throw new Refusal(`${file.name}: ${state.scene.tooLarge}`);
      await show(await askJson("upload", options));
    });
  }
}

export function download(ending, name) {
  return inTurn(async () => {
    const href = URL.createObjectURL(await (await ask(`download/${ending}`)).blob());
    Object.assign(document.createElement("a"), { href, download: `${name}.${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

export async function connect() {
  await inTurn(refresh);
  for (;;) {
    await new Promise((wake) => setTimeout(wake, PULSE_MILLISECONDS[state.search ? "searching" : "idle"]));
    await feelPulse();
  }
}

/** Follows a search, and what other tabs do. */
async function feelPulse() {
  const pulse = await askJson("pulse").catch(() => null);
  if (Boolean(pulse) === isGone) {
    isGone = !pulse;
    clearMessages();
    if (isGone) complain(GONE);
  }
  if (!pulse) return;
  await queue;
  if (!state.plan || pulse.revision > state.plan.revision) await inTurn(refresh);
  else if (pulse.revision === state.plan.revision) update({ search: pulse.search });
}

async function refresh() {
  await show(await askJson("state"));
}

async function show(plan, followsEdit = false) {
  for (const [number, shift] of plan.shifts.entries()) shift.number = number;
  const changes = { plan, search: plan.search, shift: state.plan && likeChosen(plan) };
  if (followsEdit) Object.assign(changes, { shift: plan.step.focus, point: null });
  if (plan.ground !== state.scene?.key) {
    const scene = await askJson("scene");
    if (scene.key !== plan.ground) return refresh();
    const tanks = scene.points.filter((point) => point.kind === "tank");
    for (const [column, tank] of tanks.entries()) tank.column = column;
    scene.tankCount = tanks.length;
    Object.assign(changes, { scene, levels: null, courses: {}, point: null, minute: scene.now ?? 0 });
  }
  if (!state.plan) changes.view = plan.morning ? "morning" : "plan";
  update(changes);
  if (plan.failure) complain(plan.failure);
  fetchLater("levels", async (response) => new Float32Array(await response.arrayBuffer()));
  if (state.scene.credit) fetchLater("courses", (response) => response.json());
}

/** What the verdict does not wait for. If the plan has moved on meanwhile, a newer request is under way. */
async function fetchLater(field, read) {
  const { plan } = state;
  if (state.levels) await painted();
  const value = await ask(field).then(read, () => null);
  if (value && plan === state.plan) update({ [field]: value });
}

/** Shifts are numbered by start, so a number may mean another shift in another plan. */
function likeChosen(plan) {
  const chosen = chosenShift();
  if (!chosen) return null;
  const shared = (shift) => shift.points.filter((point) => chosen.points.includes(point)).length;
  const likeness = (shift) =>
    shared(shift) + (shift.driver === chosen.driver ? 1 : 0) - Math.abs(shift.start - chosen.start) / 240;
  const alike = plan.shifts.filter((shift) => likeness(shift) > 0);
  return alike.sort((one, other) => likeness(other) - likeness(one))[0]?.number ?? null;
}

/** Only a plan that was seen is accepted, and an edit needs its numbers to mean what they meant. */
function stillApplies(action, seen, plan) {
  if (seen.revision === plan.revision) return true;
  const outline = ({ shifts }) => JSON.stringify(shifts.map((shift) => shift.points));
  if (action === "edit" || action === "pin") return outline(seen) === outline(plan);
  return action !== "accept";
}
