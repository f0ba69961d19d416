/**
 * Works on up to `lanes` items at a time, and gives the results in their order. After a failure it
 * starts no more, and waits for those in hand, so that nothing runs on once it has rejected.
 */
export async function inLanes<Item, Result>(
  items: Item[],
  lanes: number,
  work: (item: Item, place: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures: unknown[] = [];
  const waiting = items.entries();
  async function runLane(): Promise<void> {
    for (const [place, item] of waiting) {
      if (failures.length > 0) return;
      results[place] = await work(item, place);
    }
  }
  const running = Array.from({ length: lanes }, () =>
    runLane().catch((error: unknown) => failures.push(error)),
  );
  await Promise.all(running);
  if (failures.length > 0) throw failures[0];
  return results;
}
