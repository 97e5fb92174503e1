// Spells the commands that go on from an event, for a POSIX shell.

const shellWord = (word) => (/^[\p{L}\p{N}_%+,./:@-][\p{L}\p{N}_%+,./:@=-]*$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

// The page is not told its result's name, and takes it to be like its own.
function likelyResult() {
  try {
    const [, stem] = decodeURIComponent(location.pathname).match(/([^/]+)\.html?$/i);
    return `${stem}.json`;
  } catch {
    return "result.json";
  }
}

function showCommands(commands) {
  const file = byId("file");
  const codes = commands.map(() => element("code", {}));
  file.oninput = () => {
    const path = (file.value || "RESULT").replace(/^-/, "./-");
    // A word has an element of its own, so that no line breaks at its hyphens.
    commands.forEach(({ verb, words }, i) => codes[i].replaceChildren("contin", ...[verb, path, ...words].flatMap((word) => [" ", element("span", {}, shellWord(word))])));
  };
  file.oninput();
  byId("next").hidden = commands.length === 0;
  byId("commands").replaceChildren(...commands.flatMap(({ purpose, verb, words }, i) => [
    ...(purpose === commands[i - 1]?.purpose ? [] : [remark(purpose)]),
    element("div", { class: "command" }, codes[i], element("button", { "aria-label": `Copy ${verb} ${words.join(" ")}`, click: (e) => copy(codes[i], e.target) }, "Copy")),
  ]));
}

// Where the browser withholds the clipboard, the text is left selected.
async function copy(code, button) {
  getSelection().selectAllChildren(code);
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected";
  }
  byId("spoken").textContent = button.textContent;
}
