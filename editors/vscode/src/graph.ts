import * as path from "node:path";
import * as vscode from "vscode";
import { findBinary, folderOf, type Output, run } from "./binary";

/** One panel with the graph of the current EO file, as it was last saved. */
export class Graph {
  private panel: vscode.WebviewPanel | undefined;
  private file: vscode.Uri | undefined;
  private drawing = new AbortController();

  constructor(private readonly context: vscode.ExtensionContext) {}

  async show(document: vscode.TextDocument | undefined): Promise<void> {
    if (!isSavedEo(document)) {
      vscode.window.showErrorMessage("Odin draws the graph of an EO file that is saved on disk.");
      return;
    }
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    if (!this.panel) {
      this.panel = vscode.window.createWebviewPanel("odin.graph", "Graph", place, {
        localResourceRoots: [],
      });
      this.panel.onDidDispose(() => {
        this.panel = undefined;
        this.drawing.abort();
      });
    }
    this.panel.reveal(this.panel.viewColumn, true);
    await this.follow(document);
  }

  /** Turns an open panel to this document, if it has a graph. */
  async follow(document: vscode.TextDocument | undefined): Promise<void> {
    if (!isSavedEo(document)) return;
    this.file = document.uri;
    await this.redraw();
  }

  async redraw(): Promise<void> {
    const { panel, file } = this;
    if (!panel || !file) return;
    this.drawing.abort();
    this.drawing = new AbortController();
    const { signal } = this.drawing;
    const folder = folderOf(file);
    const args = ["graph", "--format=svg", "--", path.relative(folder, file.fsPath)];
    const output = await run(findBinary(this.context), args, folder, signal);
    if (signal.aborted) return;
    panel.title = `Graph of ${path.basename(file.fsPath)}`;
    panel.webview.html = page(panel.title, output);
  }
}

function isSavedEo(document: vscode.TextDocument | undefined): document is vscode.TextDocument {
  return document?.languageId === "eo" && document.uri.scheme === "file";
}

/** As an image the picture can run and load nothing, whatever names the file holds. */
function page(title: string, { succeeded, stdout, stderr }: Output): string {
  const source = `data:image/svg+xml;base64,${Buffer.from(stdout).toString("base64")}`;
  return `<!DOCTYPE html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>body { padding-top: 1em } img { max-height: none } pre { white-space: pre-wrap }</style>
${succeeded ? "" : `<pre>${escaped(stderr)}</pre>`}
${stdout ? `<img alt="${escaped(title)}" src="${source}">` : ""}`;
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
