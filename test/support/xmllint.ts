import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { writeFiles, writeFolder } from './project.ts';

const LOOP = 'while read -r _; do "$0" --nocdata --shell a.xml <commands; printf "\\nexit %s\\n" $?; done';

/**
 * Gives a function that runs commands on a document in a new xmllint shell, and returns the output.
 * One `sh` starts them all, since a fork of the large test process costs several times as much as xmllint does.
 */
export function startXmllint(xmllint) {
  const cwd = writeFolder();
  const shell = spawn('sh', ['-c', LOOP, xmllint], { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => void shell.kill());
  // A shell that has ended is reported below, where its output ends.
  shell.stdin.on('error', () => {});
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  return async (xml, commands) => {
    writeFiles(cwd, { 'a.xml': xml, commands });
    shell.stdin.write('\n');
    let output = '';
    for (;;) {
      const { done, value } = await lines.next();
      if (value === 'exit 0') return output;
      if (done || /^exit \d+$/.test(value)) throw new Error(`xmllint failed (${value}): ${output}`);
      output += `${value}\n`;
    }
  };
}
