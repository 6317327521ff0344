/** Holds at most one pending timer per key. The timers do not keep the process alive. */
export class Timers<Key> {
  private readonly pending = new Map<Key, NodeJS.Timeout>();

  /** Schedules `action` after `milliseconds`, unless a timer for `key` is already pending. */
  start(key: Key, milliseconds: number, action: () => void): void {
    if (!this.pending.has(key)) this.restart(key, milliseconds, action);
  }

  restart(key: Key, milliseconds: number, action: () => void): void {
    this.stop(key);
    const runAction = (): void => {
      this.pending.delete(key);
      action();
    };
    this.pending.set(key, setTimeout(runAction, milliseconds).unref());
  }

  stop(key: Key): void {
    clearTimeout(this.pending.get(key));
    this.pending.delete(key);
  }
}
