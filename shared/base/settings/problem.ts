import { relative } from 'node:path';

export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface Problem extends Place {
  readonly message: string;
}

/** Everything that is wrong with a project's files. */
export class ConfigError extends Error {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    // An inherited profile entry is checked once for each heir.
    const distinct = new Map(problems.map((problem) => [describeProblem(problem), problem]));
    const sorted = [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
    super(sorted.map(describeProblem).join('\n'));
    this.name = 'ConfigError';
    this.problems = sorted;
  }
}

export function describePlace({ file, line }: Place): string {
  if (/^https?:\/\//.test(file)) return `${file}:${line}`;
  const near = relative(process.cwd(), file);
  return `${near.startsWith('..') ? file : near}:${line}`;
}

export function describeProblem(problem: Problem): string {
  return `${describePlace(problem)}: ${problem.message}`;
}

/** Collects problems, so that they are all reported together. */
export class Findings {
  readonly problems: Problem[] = [];
  /** Faults that fail only the requests which meet them. `check` refuses them, but the service starts. */
  readonly flaws: Problem[] = [];
  /** Worth telling the operator, but no reason to stop. */
  readonly warnings: Problem[] = [];

  problem({ file, line }: Place, message: string): void {
    this.problems.push({ file, line, message });
  }

  flaw({ file, line }: Place, message: string): void {
    this.flaws.push({ file, line, message });
  }

  warning({ file, line }: Place, message: string): void {
    this.warnings.push({ file, line, message });
  }
}
