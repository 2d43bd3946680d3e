// Files in and out: the menu, and dropping files anywhere on the page.

import { $, button, redraw } from "./dom.js";
import { download, upload } from "./server.js";
import { state, watch } from "./store.js";
import { typedDay } from "./words.js";

const FORMATS = { xml: "XML", json: "JSON", xlsx: "a workbook" };

watch(["scene"], () => {
  const { downloads, morning } = state.plan;
  const entry = (text, action) => button(text, action, { popovertarget: "file-menu" });
  const name = () => (morning ? `plan-${typedDay(state.scene.now)}` : `${state.plan.name}.edited`);
  redraw(
    $("file-menu"),
    entry(morning ? "Add exports…" : "Open a program…", () => $("file-input").click()),
    downloads.map((ending) => entry(`Download as ${FORMATS[ending]}`, () => download(ending, name()))),
  );
  $("file-input").multiple = Boolean(morning);
});

$("drop-zone").addEventListener("click", () => $("file-input").click());
$("file-input").addEventListener("change", ({ target }) => {
  upload([...target.files]);
  target.value = "";
});

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("receiving");
});
addEventListener("dragleave", () => document.body.classList.remove("receiving"));
addEventListener("drop", (event) => {
  document.body.classList.remove("receiving");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  upload([...event.dataTransfer.files]);
});
