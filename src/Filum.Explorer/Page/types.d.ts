// What the server sends. Descriptions.cs makes it.

type Value = string | number | boolean | null | Value[];
type Values = Record<string, Value | undefined>;

/** A step as a recipe holds it. */
type Step = Values & { run: string };

interface Parameter {
  name: string; help: string; form: string; default: string | null; required: boolean; common: boolean; choices: string[];
  min: number | null; max: number | null; excludesMin: boolean;
  kind: 'image' | 'picture' | 'file' | 'flag' | 'choice' | 'level' | 'integer' | 'number' | 'text';
}

interface Operation {
  name: string; group: string; groupSummary: string; summary: string; details: string;
  output: 'none' | 'image' | 'table' | 'folder'; start: Record<string, string>; parameters: Parameter[];
  facts: { name: string; kind: string; meaning: string }[];
}

interface OpenFile { id: string; name: string; format: string; frames: number; needsChannel: boolean; steps: Step[] }

interface Start {
  version: string; operations: Operation[]; samples: { name: string; title: string }[]; maxUpload: number;
  file: OpenFile | null; recipe: { steps: Step[] } | null; forInput: Record<string, string>;
}

interface Picture {
  key: string; output: string | null; name: string | null; size: number[]; spacing: number[]; unit: string | null;
  type: 'uint8' | 'uint16' | 'int16' | 'float32'; channels: number; color: boolean; min: number; max: number;
}

interface Table { columns: string[]; count: number; rows: Value[][] }

interface StepResult { key: string; cached: boolean; seconds: number; notes: string[]; used: Values; facts: Values; images: Picture[]; table: Table | null }

interface Fault { step: number | null; option: string | null; message: string }

interface Run { input: Picture | null; steps: StepResult[]; error: Fault | null }

// What the page's parts tell one another.

type Samples = Uint8Array | Uint16Array | Int16Array | Float32Array;

/** A place in the input's plane, where a pixel is 1 wide. */
interface Point { x: number; y: number }

/** Something drawn over each pane. */
type Mark = (context: CanvasRenderingContext2D, pane: import('./viewport.js').Pane) => void;

/** A tool of the viewer. */
interface Tool {
  /** The panel beneath the viewer. */
  element: HTMLElement;
  /** Follows the steps, the slice and its own options. */
  update(signal: AbortSignal): Promise<void>;
  click?(point: Point): void;
  mark: Mark;
}
