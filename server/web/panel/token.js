// Asks for the token when the daemon wants one.

import {element, find, input} from "../dom.js";
import {onTokenNeeded} from "../service/client.js";

export function startTokenDialog() {
  const dialog = find("#token-dialog", HTMLDialogElement);
  const field = input("token");
  onTokenNeeded((wasRefused) => new Promise((resolve) => {
    element("token-refused").hidden = !wasRefused;
    field.value = "";
    dialog.returnValue = "";
    dialog.addEventListener("close",
      () => resolve(dialog.returnValue ? field.value.trim() : null), {once: true});
    dialog.showModal();
  }));
}
