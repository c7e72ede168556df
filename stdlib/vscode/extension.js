// Starts `dtac lsp` for VS Code. Everything but the colouring comes from that server.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
function activate() {
  const command = workspace.getConfiguration("dtac").get("path", "dtac");
  const documentSelector = [{ language: "dta" }, { language: "xta" }];
  client = new LanguageClient("dtac", { command, args: ["lsp"] }, { documentSelector });
  return client.start();
}

/** @returns {Promise<void> | undefined} */
function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
