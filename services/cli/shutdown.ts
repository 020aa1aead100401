/** Runs `stop` on the first SIGTERM or SIGINT. A later one ends the process at once. */
export function onShutdown(stop: (signal: NodeJS.Signals) => Promise<void>): void {
  let since: number | undefined;
  const handle = (signal: NodeJS.Signals): void => {
    if (since === undefined) {
      since = Date.now();
      void stop(signal).then(() => process.exit());
    } else if (Date.now() - since > 500) {
      // Under npm one Ctrl+C arrives twice: from the terminal, and from npm.
      process.exit(1);
    }
  };
  process.on('SIGTERM', handle).on('SIGINT', handle);
}
