// The view model: data that can be drawn without knowledge of terms or sorts. Every string is plain text.

export interface Cell {
  readonly text: string;
  /** The symbol whose declaration a click on the cell reveals. */
  readonly symbol?: string;
  /** True if the step changed this value. */
  readonly changed?: boolean;
  /** True if this value violates the claim. */
  readonly isFalse?: boolean;
  /** True if the cell is a subformula of the clause in a preceding row. */
  readonly isPart?: boolean;
  readonly isHeading?: boolean;
  /** True if the cell is a formula, which wraps instead of pushing the next column off the screen. */
  readonly wraps?: boolean;
}

export interface Table {
  readonly head: readonly Cell[];
  readonly rows: readonly (readonly Cell[])[];
  /** The number of rows that were truncated. */
  readonly omitted: number;
}

export type Coordinates = readonly [x: number, y: number];

export interface Plot {
  readonly kind: 'plot';
  readonly series: readonly {
    readonly name: Cell;
    /** The continuous segments of the curve. A partial model has none. */
    readonly strokes: readonly (readonly Coordinates[])[];
    /** The points that the problem mentions. */
    readonly points: readonly { readonly position: Coordinates; readonly label: string; readonly title: string }[];
  }[];
  /** The names that denote argument values in the source. */
  readonly marks: readonly { readonly x: number; readonly names: readonly Cell[] }[];
  readonly domain: readonly [number, number];
}

export interface ArrayCell extends Cell {
  readonly height?: number;
  /** True if the problem mentions this cell. Other cells only complete the model. */
  readonly mentioned: boolean;
}

export interface Arrays {
  readonly kind: 'arrays';
  /** `afterGap` is true if indices are omitted before this one. */
  readonly indices: readonly { readonly text: string; readonly names: readonly Cell[]; readonly afterGap: boolean }[];
  readonly rows: readonly { readonly name: Cell; readonly cells: readonly ArrayCell[] }[];
}

export interface GraphNode {
  readonly name: Cell;
  /** Other constants that denote this element. */
  readonly aliases: readonly Cell[];
  /** The values of the fields that are not drawn as edges. */
  readonly fields: readonly Cell[];
  readonly isNull?: boolean;
}

export interface GraphEdge {
  /** `from` and `to` are indices into `nodes`. */
  readonly from: number;
  readonly to: number;
  /** The name of the function. An edge without a label is a covering pair of the order. */
  readonly label?: Cell;
  readonly series: number;
  /** True if the next step removes this edge. */
  readonly isRemoved?: boolean;
}

export interface Graph {
  readonly kind: 'graph' | 'hasse';
  /** One state, or the states before and after a step. All have the same elements in the same order. */
  readonly states: readonly {
    readonly title?: string;
    readonly nodes: readonly GraphNode[];
    readonly edges: readonly GraphEdge[];
  }[];
}

export type Picture = Plot | Arrays | Graph;

export interface Panel {
  readonly title: readonly Cell[];
  readonly picture?: Picture;
  readonly table: Table;
  /** The total definitions of the functions. */
  readonly definitions?: readonly string[];
}

/** A model, or one state of a run. */
export interface Frame {
  /** The name of the step that produced this state. */
  readonly step?: string;
  readonly panels: readonly Panel[];
  /** The model as clauses. */
  readonly text: readonly string[];
}

export interface Scene {
  readonly task: string;
  /** All the tasks of the file that have a model. */
  readonly tasks: readonly string[];
  /** The kind of model, such as "Counter-model". */
  readonly heading: string;
  readonly isFailure: boolean;
  readonly notes: readonly string[];
  readonly frames: readonly Frame[];
  /** For a run, the values of its constants, with a column for each frame. */
  readonly run?: Table;
}
