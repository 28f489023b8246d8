/** Bytes in memory. They are copied when the work is asked for. */
export type Bytes = ArrayBuffer | ArrayBufferView;

/** A `Uint8Array` on memory that is not shared, spelt so that every version of TypeScript reads it. */
export type Output = ReturnType<Uint8Array["slice"]>;

/** A string is a URL. A `Blob` or a URL is read by ranges, as far as the work needs. Node also takes a `file:` URL. */
export type Source = Bytes | Blob | URL | string;

export interface Options {
  /** Stops the work at once, which then fails with the signal's reason. */
  signal?: AbortSignal;
  /** Told now and then where in the source the work is. Work that reads it twice starts again from 0. */
  onProgress?: (position: number, size: number) => void;
  /** Told what is amiss in an input that still has an answer. The default is `console.warn`. */
  onWarning?: (message: string) => void;
  /** In bytes. Work that needs more fails with a `LimitError`. */
  memoryLimit?: number;
  /** A file that `xwrt --train` wrote. Reading also takes a list of them. */
  model?: Source | readonly Source[];
  /** The base of a patch, or a list of them, oldest first. */
  patchFrom?: Source | readonly Source[];
  /** Sent with each request for a URL. */
  headers?: Record<string, string>;
}

export interface PackOptions extends Options {
  /** From 0 to 14. The default is 6. */
  level?: number;
  /** The most bytes in a block. */
  blockSize?: number;
}

export interface ReadOptions extends Options {
  /** The most bytes to decode. Set this and `memoryLimit` for archives from strangers. */
  outputLimit?: number;
}

export interface OpenOptions extends ReadOptions {
  /** Only this member of a tar or zip file, by its `name` or its `number`. */
  member?: string | number;
}

export interface DocumentOptions extends OpenOptions {
  /** Declarations to use in place of a document's external DTD. */
  dtd?: Source | readonly Source[];
  /** Makes each warning about the XML an error. */
  strict?: boolean;
}

export interface ExpressionOptions extends DocumentOptions {
  /** URIs by their prefixes. */
  namespaces?: Record<string, string>;
  /** The values of `$name`. */
  variables?: Record<string, string | number>;
  /** The most matches or rows. */
  limit?: number;
}

export interface QueryOptions extends ExpressionOptions {
  /** Gives only the string value of each match, which decodes less. */
  text?: boolean;
  /** Adds to each element's `xml` the namespace declarations that it inherits. */
  standalone?: boolean;
}

export interface TableOptions extends ExpressionOptions {
  /** Names with their expressions, or a list of paths. The default is every attribute and value in a row. */
  columns?: Record<string, string> | readonly string[];
  /** Names with their types, such as `integer` or `date:%d/%m/%Y`. */
  types?: Record<string, string>;
  /** Makes an object of each child that has attributes or children. */
  nested?: boolean;
  /** Strips white space around values. */
  trim?: boolean;
  /** Makes every value a string. */
  allText?: boolean;
  /** Leaves out, with a warning, each document that cannot be read. */
  skipBroken?: boolean;
}

export interface Match {
  /** The names from the root down, as in `/shop/item/@id`. */
  path: string;
  /** Where it starts in the original bytes of its document. */
  offset: number;
  /** Its string value. */
  text: string;
  /** Its markup as written. */
  xml: string;
  /** The name of its document in a tar or zip file. */
  member: string | null;
}

export type Scalar = number | string | boolean;

export interface Member {
  /** Its place in the collection, from 0. */
  number: number;
  /** It comes from strangers: make no path of it. */
  name: string;
  kind: "file" | "folder" | "symlink" | "hardlink" | "other";
  size: number;
  modified: Date;
  mode: number;
  /** The name that a link leads to. */
  link: string | null;
}

export interface PathCount {
  path: string;
  count: number;
}

/** The bytes of one container of values, or of a shared part, whose name is in brackets. */
export interface Usage {
  name: string;
  codec: string;
  backend: string;
  original: number;
  packed: number;
}

export interface Listing {
  original: number;
  packed: number;
  blocks: number;
  levels: number[];
  /** Largest first. It is empty unless it was asked for. */
  usage: Usage[];
}

/** An integer that a `number` cannot hold is a `bigint`. Dates, timestamps, `NaN` and `INF` are strings. */
export type Cell = null | boolean | number | bigint | string | Cell[] | { [name: string]: Cell };

export type Row = Record<string, Cell>;

/** A table reads its source each time that it is used. */
export interface Table extends AsyncIterable<Row> {
  /** The columns' names and types. */
  types(): Promise<Record<string, string>>;
  /** What the command would write in this format. */
  stream(format: "csv" | "tsv" | "jsonl"): ReadableStream<Output>;
}

/** For `pipeThrough`. */
export interface Transform {
  readonly readable: ReadableStream<Output>;
  readonly writable: WritableStream<Bytes>;
}

/** Its `name` is the kind of fault, such as `ArchiveError` or `QueryError`. */
export class XwrtError extends Error {
  constructor(name: string, message: string, options?: { cause?: unknown });
}

/** Packs any bytes. The archive is the one that the command writes. */
export function compress(source: Exclude<Source, string>, options?: PackOptions): Promise<Output>;

/** Unpacks an archive. */
export function decompress(source: Source, options?: ReadOptions): Promise<Output>;

/** Packs a stream, holding one block at a time. */
export function compressStream(options?: PackOptions): Transform;

/** Unpacks a stream, holding one block at a time. */
export function decompressStream(options?: ReadOptions): Transform;

/** The original bytes of an archive, or those of one member of a tar or zip file. */
export function open(source: Source, options?: OpenOptions): ReadableStream<Output>;

/** Evaluates XPath 1.0. Without `member`, a tar or zip file gives a scalar for each of its documents, by name. */
export function query(
  source: Source,
  expression: string,
  options: QueryOptions & { text: true },
): Promise<Scalar | string[] | Record<string, Scalar>>;
export function query(
  source: Source,
  expression: string,
  options?: QueryOptions & { text?: false },
): Promise<Scalar | Match[] | Record<string, Scalar>>;
export function query(
  source: Source,
  expression: string,
  options?: QueryOptions,
): Promise<Scalar | Match[] | string[] | Record<string, Scalar>>;

/** The matches as they are found. Leaving the loop ends the work. */
export function matches(
  source: Source,
  expression: string,
  options: QueryOptions & { text: true },
): AsyncGenerator<string, void>;
export function matches(
  source: Source,
  expression: string,
  options?: QueryOptions & { text?: false },
): AsyncGenerator<Match, void>;
export function matches(
  source: Source,
  expression: string,
  options?: QueryOptions,
): AsyncGenerator<Match | string, void>;

/** A table with a row for each node that `rows` finds. */
export function readTable(source: Source, rows: string, options?: TableOptions): Table;

/** The members of a tar or zip file, packed or not. Anything else has none. */
export function members(source: Source, options?: ReadOptions): Promise<Member[]>;

/** Each path of an element or an attribute, in the order of first appearance. */
export function paths(source: Source, options?: DocumentOptions): Promise<PathCount[]>;

/** What an archive's headers say. With `usage`, all of it is read, a block at a time, to see where its bytes go. */
export function list(source: Source, options?: ReadOptions & { usage?: boolean }): Promise<Listing>;

/** Whether the source starts as an archive does. */
export function isArchive(source: Source, options?: Options): Promise<boolean>;
