// A new level, from the menu of examples, from an edited formula, or from a chosen or dropped file.

import { byId } from "../dom.js";
import { ask } from "./server.js";

export function connectOpener(mostBytes) {
  const dialog = byId("opener");
  async function go(path, content, complaint) {
    complaint.textContent = "Building the level…";
    complaint.classList.remove("bad");
    try {
      if (content.size > mostBytes)
        throw new Error(
          `${content.name ?? "The text"}: holds more than ${mostBytes / 2 ** 20} MiB, the limit here`,
        );
      const { table } = await ask(path, content);
      location.assign(`/tables/${table}${location.search}`);
    } catch (error) {
      complaint.textContent = error.message.replace(/^<text>[:,] /, "");
      complaint.classList.add("bad");
    }
  }
  function open(content, name) {
    if (!dialog.open) dialog.showModal();
    go(`/tables?name=${encodeURIComponent(name)}`, content, byId("open-error"));
  }
  const rebuild = () =>
    go(
      byId("chance").value === "chance" ? "/tables?chance" : "/tables",
      new Blob([byId("typed").value]),
      byId("typed-error"),
    );
  const offerChance = () => {
    byId("chance").hidden = !/∀|forall/i.test(byId("typed").value);
  };
  offerChance();
  byId("typed").addEventListener("input", offerChance);
  byId("typed").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    rebuild();
  });
  byId("edit").addEventListener("click", () => {
    byId("editor").scrollIntoView({ block: "nearest" });
    byId("typed").focus();
  });
  byId("rebuild").addEventListener("click", rebuild);
  for (const button of byId("examples").querySelectorAll("button"))
    button.addEventListener("click", () => go(`/examples/${button.value}`, {}, byId("open-error")));
  const openFile = (file) => file && open(file, file.name);

  byId("open").addEventListener("click", () => dialog.showModal());
  byId("cancel").addEventListener("click", () => dialog.close());
  byId("build").addEventListener("click", () => open(new Blob([byId("source").value]), ""));
  byId("file").addEventListener("change", (event) => {
    openFile(event.target.files[0]);
    event.target.value = "";
  });
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openFile(event.dataTransfer.files[0]);
  });
}
