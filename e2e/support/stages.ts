/**
 * One stage of a long story, which happens when a test or a later stage first awaits it. Tests then look at what it
 * left, so a failed assertion hides no other, and each test also runs alone. Write them in the order of their stages.
 */
export function stage<T>(act: () => Promise<T>): () => Promise<T> {
  let outcome: Promise<T> | undefined;
  return () => {
    outcome ??= act();
    return outcome;
  };
}
