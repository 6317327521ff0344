/** Maps each key to one object through a weak reference, so that a long-running server does not leak memory. */
export class Interner<T extends object> {
  private readonly entries = new Map<string, WeakRef<T>>();
  private readonly registry = new FinalizationRegistry<string>((key) => {
    if (!this.entries.get(key)?.deref()) this.entries.delete(key);
  });
  private createdCount = 0;

  intern(key: string, create: (id: number) => T): T {
    const existing = this.entries.get(key)?.deref();
    if (existing) return existing;
    const value = create(++this.createdCount);
    this.entries.set(key, new WeakRef(value));
    this.registry.register(value, key);
    return value;
  }
}
