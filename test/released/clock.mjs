// Loaded into a command with --import. It sets the process's clock to CLOCK, and lets it run on from there.
const offset = Date.parse(process.env.CLOCK) - Date.now();

globalThis.Date = class extends Date {
  constructor(...parts) {
    super(...(parts.length === 0 ? [Date.now()] : parts));
  }

  static now() {
    // biome-ignore lint/complexity/noThisInStatic: the name Date now means this class.
    return super.now() + offset;
  }
};
