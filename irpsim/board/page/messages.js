// What went wrong stays on the page until it is dismissed, or the user does the next thing.

import { $, button, element } from "./dom.js";

export function complain(text) {
  const dismiss = button("×", () => message.remove(), { "aria-label": "Dismiss" });
  const message = element("p", {}, element("span", {}, text), dismiss);
  $("messages").append(message);
}

export function clearMessages() {
  $("messages").replaceChildren();
}
