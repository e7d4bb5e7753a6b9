import { execFile } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";

/** Room for the picture of a very large file. */
const MAX_OUTPUT_BYTES = 256 << 20;

export interface Output {
  succeeded: boolean;
  stdout: string;
  stderr: string;
}

/** The `odin` that the settings name, or else the bundled one. */
export function findBinary(context: vscode.ExtensionContext): string {
  const bundled = context.asAbsolutePath(`bin/odin${process.platform === "win32" ? ".exe" : ""}`);
  const settings = vscode.workspace.getConfiguration("odin");
  if (!vscode.workspace.isTrusted) {
    // Even the user's own setting could lead into the workspace, unless it is absolute.
    const own = settings.inspect<string>("path")?.globalValue;
    return typeof own === "string" && path.isAbsolute(own) ? own : bundled;
  }
  const named = settings.get<unknown>("path");
  if (typeof named !== "string" || named === "") return bundled;
  const isCommand = path.basename(named) === named;
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "";
  return isCommand ? named : path.resolve(folder, named);
}

/** The folder whose `odin.toml` applies to the file. */
export function folderOf(file: vscode.Uri): string {
  return vscode.workspace.getWorkspaceFolder(file)?.uri.fsPath ?? path.dirname(file.fsPath);
}

export function run(
  binary: string,
  args: string[],
  cwd: string,
  signal: AbortSignal,
): Promise<Output> {
  return new Promise((resolve) => {
    const options = { cwd, signal, maxBuffer: MAX_OUTPUT_BYTES };
    execFile(binary, args, options, (error, stdout, stderr) => {
      resolve({ succeeded: !error, stdout, stderr: stderr.trim() || (error?.message ?? "") });
    });
  });
}
