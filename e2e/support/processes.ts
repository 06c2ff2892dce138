import { execFileSync } from 'node:child_process';

function processTable() {
  const lines = String(execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args=']))
    .trim()
    .split('\n');
  return lines
    .map((line) => line.trim().split(/\s+/))
    .map(([pid, parent, state, ...args]) => ({
      pid: Number(pid),
      parent: Number(parent),
      state,
      command: args.join(' '),
    }))
    .filter(({ state }) => !state.startsWith('Z'));
}

/** The id of the child of `program` whose command line matches. */
export function childOf(program, pattern) {
  const child = processTable().find(
    ({ parent, command }) => parent === program.child.pid && pattern.test(command),
  );
  expect(child).toBeDefined();
  return child.pid;
}

export const isAlive = (pid) => processTable().some((entry) => entry.pid === pid);
