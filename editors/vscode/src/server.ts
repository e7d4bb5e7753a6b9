import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findBinary } from "./binary";

type Observer = (file: vscode.Uri, diagnostics: vscode.Diagnostic[]) => void;

/** Keeps one `odin server` running. */
export class Server {
  private client: LanguageClient | undefined;
  /** Restarts wait for each other, so that none leaves a second server behind. */
  private pending: Promise<void> = Promise.resolve();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
    private readonly observe: Observer,
  ) {}

  restart(): Promise<void> {
    this.stop();
    this.pending = this.pending.then(() => this.start());
    return this.pending;
  }

  stop(): Promise<void> {
    this.pending = this.pending.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
    });
    return this.pending;
  }

  private async start(): Promise<void> {
    const command = findBinary(this.context);
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      "odin",
      "Odin",
      { command, args: ["server"] },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "eo" })),
        outputChannel: this.log,
        middleware: {
          handleDiagnostics: (file, diagnostics, next): void => {
            next(file, diagnostics);
            this.observe(file, diagnostics);
          },
        },
      },
    );
    try {
      await client.start();
      this.client = client;
    } catch {
      vscode.window.showErrorMessage(`Cannot start ${command}. Check the setting odin.path.`);
    }
  }
}
