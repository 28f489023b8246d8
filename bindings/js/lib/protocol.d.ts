// What a caller and its worker say to each other.

/** `archives.wasm` packs and unpacks, and `queries.wasm` looks inside. Each is loaded when it is first needed. */
export type ModuleName = "archives" | "queries";

export type Role = "input" | "model" | "patchFrom" | "dtd";

/** A file on a web server. `version` is its ETag or its date. */
export interface Remote {
  url: string;
  name: string;
  size: number;
  version: string | null;
  headers: Record<string, string>;
}

/** A source's bytes, or where they are. `null` stands for bytes that only the caller can read. */
export type Content = Uint8Array<ArrayBuffer> | Blob | Remote | null;

/** The fields that `src/request.rs` reads. */
export interface Request {
  job: string;
  sources: { role: Role; name: string; size: number }[];
  [option: string]: unknown;
}

export interface Start {
  type: "start";
  moduleName: ModuleName;
  module: WebAssembly.Module;
  request: Request;
  contents: Content[];
  /** Counts the outputs that were taken and the reads that were answered, where threads can share memory. */
  counters: Int32Array | undefined;
}

export type Order = Start | { type: "taken" } | { type: "bytes"; bytes: Uint8Array | null };

export type Report =
  | { type: "output"; bytes: Uint8Array<ArrayBuffer> | Blob }
  | { type: "warning"; message: string }
  | { type: "progress"; position: number; size: number }
  | { type: "starved" }
  | { type: "read"; source: number; offset: number; length: number }
  | { type: "end"; bytes?: Uint8Array<ArrayBuffer>; error?: { name: string; message: string }; isBroken?: boolean };

/** A worker's view of its caller. */
export interface Port {
  post(report: Report, transfer?: ArrayBuffer[]): void;
  /** Blocks until it has the bytes. */
  read(start: Start, source: number, offset: number, length: number): Uint8Array;
}

/** A caller's view of its worker. */
export interface Thread {
  post(order: Order, transfer?: ArrayBuffer[]): void;
  /** Whether it keeps Node from exiting. */
  hold(isHeld: boolean): void;
  terminate(): void;
}

/** A source that is ready to be read. It has `read` if it has no `content`. */
export interface Opened {
  size: number;
  content: Content;
  read?(offset: number, length: number): Promise<Uint8Array>;
  close?(): Promise<void>;
}

export interface Platform {
  cores: number;
  compile(url: URL): Promise<WebAssembly.Module>;
  spawn(onReport: (report: Report) => void, onError: (error: Error) => void): Thread;
  open(source: Blob | URL, name: string, headers: Record<string, string>, signal: AbortSignal): Promise<Opened>;
}
