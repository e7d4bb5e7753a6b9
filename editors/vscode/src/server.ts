import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  type ErrorHandler,
  LanguageClient,
} from "vscode-languageclient/node";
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
    // Until the server has started, the client's retries and errors would bury the message below.
    let onceStarted: ErrorHandler | undefined;
    const client = new LanguageClient(
      "odin",
      "Odin",
      { command, args: ["server"] },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "eo" })),
        outputChannel: this.log,
        initializationFailedHandler: (): boolean => false,
        errorHandler: {
          error: (...failure) =>
            onceStarted?.error(...failure) ?? { action: ErrorAction.Continue, handled: true },
          closed: () =>
            onceStarted?.closed() ?? { action: CloseAction.DoNotRestart, handled: true },
        },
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
      onceStarted = client.createDefaultErrorHandler();
      this.client = client;
    } catch {
      vscode.window.showErrorMessage(`Cannot start ${command}. Check the setting odin.path.`);
    }
  }
}
