import * as vscode from "vscode";
import { Graph } from "./graph";
import { Library } from "./library";
import { Server } from "./server";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const { commands, window, workspace } = vscode;
  const log = window.createOutputChannel("Odin", { log: true });
  const library = new Library(context);
  const graph = new Graph(context);
  const server = new Server(context, log, (file, found) => library.offerIfMissing(file, found));
  running = server;
  context.subscriptions.push(
    log,
    commands.registerCommand("odin.restart", () => server.restart()),
    commands.registerCommand("odin.pull", () => library.pullForWorkspace()),
    // The button in an editor's title names its file, which need not be the active one.
    commands.registerCommand("odin.showGraph", async (file?: vscode.Uri) =>
      graph.show(file ? await workspace.openTextDocument(file) : window.activeTextEditor?.document),
    ),
    window.onDidChangeActiveTextEditor((editor) => graph.follow(editor?.document)),
    workspace.onDidSaveTextDocument(() => graph.redraw()),
    workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("odin.path")) server.restart();
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
