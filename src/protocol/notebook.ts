// A notebook as plain data: nbformat 4.5, with every multi-line string joined. Fields that are not listed here may be
// present, and are written back as they were read.
import type { Json } from './encoding.ts';

export type Metadata = { [key: string]: Json };

/** By MIME type. JSON types hold any value, text types a string, and other types a string in base64. */
export type MimeData = { [mimeType: string]: Json };

export type NotebookOutput =
  | { output_type: 'stream'; name: string; text: string }
  | { output_type: 'display_data'; data: MimeData; metadata: Metadata }
  | { output_type: 'execute_result'; data: MimeData; metadata: Metadata; execution_count: number | null }
  /** From our kernel, `traceback` is the heading `ename: evalue` and then one line for each of the user's frames. */
  | { output_type: 'error'; ename: string; evalue: string; traceback: string[] };

/** An output of a kind that this version does not know. */
export type ForeignOutput = { output_type: string; [field: string]: Json };

export interface NotebookCell {
  /** Unique in the notebook. Writing supplies one where it is absent, malformed or repeated. */
  id?: string;
  /** 'code', 'markdown', 'raw', or a kind that this version does not know. */
  cell_type: string;
  /** `karush.method`, as `{ karush: { method } }`, is the method for the cell's solves that name none. */
  metadata: Metadata;
  source: string;
  /** Of code cells. */
  outputs?: (NotebookOutput | ForeignOutput)[];
  /** Of code cells. */
  execution_count?: number | null;
  /** Of markdown and raw cells, by file name. */
  attachments?: { [name: string]: MimeData };
}

export interface Notebook {
  cells: NotebookCell[];
  metadata: Metadata;
  nbformat: number;
  nbformat_minor: number;
}
