import * as vscode from "vscode";
import { findBinary, folderOf, run } from "./binary";

const PULL = "Pull";

/** Fetches EO's standard library. The server notices it by itself. */
export class Library {
  private readonly offeredFolders = new Set<string>();

  constructor(private readonly context: vscode.ExtensionContext) {}

  /** Asks once for each folder in which the server says that the library is missing. */
  async offerIfMissing(file: vscode.Uri, diagnostics: vscode.Diagnostic[]): Promise<void> {
    const isMissing = diagnostics.some(
      (it) => it.code === "notice" && it.message.includes("`odin pull`"),
    );
    if (!isMissing || file.scheme !== "file" || !vscode.workspace.isTrusted) return;
    const folder = folderOf(file);
    if (this.offeredFolders.has(folder)) return;
    this.offeredFolders.add(folder);
    const question = "Odin needs EO's standard library to judge some recursions. Pull it with git?";
    if ((await vscode.window.showInformationMessage(question, PULL)) === PULL) {
      await this.pull(folder);
    }
  }

  async pullForWorkspace(): Promise<void> {
    // git obeys the settings of the repository around it, and some of those name commands.
    if (!vscode.workspace.isTrusted) {
      vscode.window.showErrorMessage("Trust this workspace before Odin runs git in it.");
      return;
    }
    const open = vscode.window.activeTextEditor?.document.uri;
    const folders =
      vscode.workspace.workspaceFolders?.map((it) => it.uri.fsPath) ??
      (open?.scheme === "file" ? [folderOf(open)] : []);
    if (folders.length === 0) vscode.window.showErrorMessage("Open an EO project first.");
    for (const folder of folders) await this.pull(folder);
  }

  private async pull(folder: string): Promise<void> {
    const mirror = vscode.workspace.getConfiguration("odin").get<string>("pullFrom");
    const args = mirror ? ["pull", `--from=${mirror}`] : ["pull"];
    const cancellation = new AbortController();
    const title = "Pulling EO's standard library";
    const { succeeded, stderr } = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title, cancellable: true },
      (_, token) => {
        token.onCancellationRequested(() => cancellation.abort());
        return run(findBinary(this.context), args, folder, cancellation.signal);
      },
    );
    if (cancellation.signal.aborted) return;
    const lines = stderr.split("\n");
    if (succeeded) vscode.window.showInformationMessage(lines.at(-1) ?? "");
    else vscode.window.showErrorMessage(lines.find((it) => it.startsWith("error")) ?? stderr);
  }
}
