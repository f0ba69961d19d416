import { getOrInsert } from "./maps.js";

type Listener = (detail: never) => void;

/**
 * Typed events. A listener that throws stops neither the other listeners nor the emitter's caller.
 */
export class Emitter<Events> {
  private readonly listeners = new Map<keyof Events, Set<{ listener: Listener }>>();

  constructor(private readonly onThrow: (event: keyof Events, error: unknown) => void) {}

  on<Name extends keyof Events>(event: Name, listener: (detail: Events[Name]) => void): () => void {
    const subscriptions = getOrInsert(this.listeners, event, () => new Set());
    const subscription = { listener };
    subscriptions.add(subscription);
    return () => void subscriptions.delete(subscription);
  }

  has(event: keyof Events): boolean {
    return Boolean(this.listeners.get(event)?.size);
  }

  emit<Name extends keyof Events>(event: Name, detail: Events[Name]): void {
    for (const { listener } of [...(this.listeners.get(event) ?? [])]) {
      try {
        const outcome: unknown = listener(detail as never);
        if (outcome instanceof Promise) outcome.catch((error) => this.onThrow(event, error));
      } catch (error) {
        this.onThrow(event, error);
      }
    }
  }

  clear(): void {
    this.listeners.clear();
  }
}
